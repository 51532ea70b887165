//! A position's `expect:` lines: whether they are true, and what they should say.

use itertools::Itertools;

use super::contestants::Contestants;
use super::question::{Answer, Question};
use crate::certificate::Statement;
use crate::format::{Assertion, Instance};
use crate::game::{MoveLimit, Value};
use crate::verify::mismatch::Mismatch;
use crate::verify::{Certification, Checked, Doubt, Judge};

/// The question that a statement answers.
fn question_of(statement: Assertion, moves: MoveLimit) -> Question {
    match statement {
        Assertion::Mate(_) => Question::Mate(moves),
        Assertion::Fewest(_) => Question::Fewest(MoveLimit::Unlimited),
        Assertion::Win(depth)
        | Assertion::Loss(depth)
        | Assertion::WinWithin(depth)
        | Assertion::LossWithin(depth)
        | Assertion::Undecided(depth) => Question::Solve(moves, Some(depth)),
        Assertion::Draw => Question::Solve(moves, None),
    }
}

/// Whether a statement is true, given the answer to its question.
fn holds(statement: Assertion, question: Question, answer: Answer) -> bool {
    match (statement, answer) {
        (Assertion::WinWithin(_), Answer::Value(value)) => matches!(value, Value::Win(_)),
        (Assertion::LossWithin(_), Answer::Value(value)) => matches!(value, Value::Loss(_)),
        _ => statement_of(question, answer) == Some(statement),
    }
}

/// The statement that gives an answer, unless none says just that.
fn statement_of(question: Question, answer: Answer) -> Option<Assertion> {
    match (question, answer) {
        (_, Answer::Mate(mates)) => Some(Assertion::Mate(mates)),
        (Question::Fewest(MoveLimit::AtMost(_)), Answer::Fewest(None)) => None,
        (_, Answer::Fewest(fewest)) => Some(Assertion::Fewest(fewest)),
        (Question::Solve(_, Some(depth)), Answer::Value(value)) => Some(Assertion::of_value(value, depth)),
        _ => (answer == Answer::Outcome(Value::Draw.name())).then_some(Assertion::Draw),
    }
}

/// Adds a mismatch for each false statement. The quick questions come first, so that a slow one cannot hide them.
pub(super) fn check(
    contestants: &mut Contestants,
    instance: &Instance,
    mismatches: &mut Vec<Mismatch>,
) -> Checked {
    let questions =
        instance.expectations.iter().map(|stated| (question_of(stated.claim, instance.move_limit()), stated));
    let slowness = |question| match question {
        Question::Mate(_) => 0,
        Question::Fewest(_) => 1,
        Question::Solve(_, depth) => 2 + u64::from(depth.unwrap_or(u32::MAX)),
    };
    for (question, stated) in questions.sorted_by_key(|&(question, _)| slowness(question)) {
        let agreement = contestants.ask(question)?;
        if holds(stated.claim, question, agreement.answer) {
            agreement.expected = true;
            continue;
        }
        mismatches.push(match statement_of(question, agreement.answer) {
            Some(found) => Mismatch::new(stated, found),
            None => Mismatch::new(stated, agreement.answer),
        });
    }
    Ok(())
}

/// The file's statements in their order, with each false one put right.
pub(super) fn corrected(contestants: &mut Contestants, instance: &Instance) -> Checked<Vec<Assertion>> {
    let moves = instance.move_limit();
    instance.expectations.iter().map(|stated| true_statement(contestants, stated.claim, moves)).collect()
}

fn true_statement(contestants: &mut Contestants, stated: Assertion, moves: MoveLimit) -> Checked<Assertion> {
    let question = question_of(stated, moves);
    let answer = contestants.ask(question)?.answer;
    if holds(stated, question, answer) {
        return Ok(stated);
    }
    // Whoever stated a win or a loss wants to know who wins, and may have been out by a turn.
    if let (Assertion::Win(depth) | Assertion::Loss(depth), Answer::Value(Value::Undecided)) =
        (stated, answer)
    {
        let deeper = contestants.size.deeper(moves, depth).map(|depth| Question::Solve(moves, depth));
        let found = deeper.map(|deeper| confirmed(contestants, deeper, moves)).transpose()?.flatten();
        if let Some(found) = found.filter(|found| !matches!(found, Assertion::Undecided(_))) {
            return Ok(found);
        }
    }
    confirmed(contestants, question, moves)?.ok_or_else(|| unconfirmed(question))
}

/// Statements for a file that has none: the mate, and the fewest moves and the game as far as they are quick to settle.
pub(super) fn fresh(contestants: &mut Contestants, moves: MoveLimit, depth: u32) -> Checked<Vec<Assertion>> {
    let mate = Question::Mate(moves);
    let mut statements = vec![confirmed(contestants, mate, moves)?.ok_or_else(|| unconfirmed(mate))?];
    let fewest = contestants.size.fewest_limit(moves).map(Question::Fewest);
    let depth = contestants.size.depth(moves, depth);
    let game = (depth > 0).then_some(Question::Solve(moves, Some(depth)));
    for question in fewest.into_iter().chain(game) {
        statements.extend(confirmed(contestants, question, moves)?);
    }
    Ok(statements)
}

fn unconfirmed(question: Question) -> Doubt {
    Doubt::Unknown(format!(
        "no second engine confirms the answer to `{question}`, and its certificate does not fit"
    ))
}

/// The answer as a statement, if independent engines or a certificate bear it out.
fn confirmed(
    contestants: &mut Contestants,
    question: Question,
    moves: MoveLimit,
) -> Checked<Option<Assertion>> {
    let position = contestants.position;
    let budget = contestants.budget;
    let agreement = contestants.ask(question)?;
    let Some(statement) = statement_of(question, agreement.answer) else {
        if !matches!(agreement.answer, Answer::Outcome(_)) {
            return Ok(None);
        }
        // Somebody wins. A statement needs the least depth, and a search without a limit only bounds that.
        let (value, _) = Judge::Auto.solve(position, moves, None, budget)?;
        return confirmed(contestants, Question::Solve(moves, value.depth()), moves);
    };
    if agreement.is_independent() {
        return Ok(Some(statement));
    }
    let mut certification = Certification::default();
    certification.attempt(Statement::new(position.clone(), moves, statement), None, budget)?;
    budget.check()?;
    Ok(matches!(certification, Certification::Checked(_)).then_some(statement))
}
