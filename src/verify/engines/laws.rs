//! The questions asked of a position, and how their answers must fit together.

use itertools::Itertools;

use super::panel::Panel;
use super::question::{Answer, Question};
use super::symmetry::Symmetry;
use crate::Value;
use crate::format::{Expectation, Instance};
use crate::game::MoveLimit;
use crate::verify::{Checked, Judge, require};

pub(super) fn check(panel: &mut Panel, instance: &Instance, depth: u32) -> Checked {
    let moves = instance.move_limit();
    let horizon = panel.size.horizon(moves);
    if let Some(horizon) = horizon {
        check_monotone(panel, moves, horizon)?;
    }
    let mates = panel.ask(Question::Mate(moves))?.answer == Answer::Mate(true);
    let depth = panel.size.depth(moves, depth);
    let game = (depth > 0).then_some(Question::Solve(moves, Some(depth)));
    if let Some(game) = game {
        let value = panel.ask(game)?.answer;
        require(!mates || value == Answer::Value(Value::Win(1)), || {
            format!("there is a mate, and yet `{game}` gives {value}")
        })?;
    }
    for &expectation in &instance.expectations {
        check_expectation(panel, moves, expectation)?;
    }
    let questions = [Some(Question::Mate(moves)), horizon.map(Question::Fewest), game];
    check_symmetries(panel, &questions.into_iter().flatten().collect_vec())
}

/// A mate exists from the fewest moves upwards and not below, and so also in the limit, where `classes` answers.
fn check_monotone(panel: &mut Panel, moves: MoveLimit, horizon: MoveLimit) -> Checked {
    let found = panel.ask(Question::Fewest(horizon))?.answer;
    let fewest = if let Answer::Fewest(Some(fewest)) = found { Some(u64::from(fewest)) } else { None };
    let near = fewest.into_iter().flat_map(|fewest| fewest.saturating_sub(1)..=fewest + 1);
    let limits = (0..=2).chain(near).map(MoveLimit::AtMost).chain([moves, MoveLimit::Unlimited]);
    for limit in limits.sorted().dedup().filter(|&limit| fewest.is_some() || limit <= horizon) {
        let mates = fewest.is_some_and(|fewest| MoveLimit::AtMost(fewest) <= limit);
        let answer = panel.ask(Question::Mate(limit))?.answer;
        require(answer == Answer::Mate(mates), || {
            format!("`{}` gives {answer}, and yet the fewest moves are {found}", Question::Mate(limit))
        })?;
    }
    Ok(())
}

fn check_expectation(panel: &mut Panel, moves: MoveLimit, expectation: Expectation) -> Checked {
    let within = |depth, value| (Question::Solve(moves, Some(depth)), Answer::Value(value));
    let (question, expected) = match expectation {
        Expectation::Mate(mates) => (Question::Mate(moves), Answer::Mate(mates)),
        Expectation::Fewest(fewest) => (Question::Fewest(MoveLimit::Unlimited), Answer::Fewest(fewest)),
        Expectation::Win(depth) => within(depth, Value::Win(depth)),
        Expectation::Loss(depth) => within(depth, Value::Loss(depth)),
        Expectation::Undecided(depth) => within(depth, Value::Undecided),
        Expectation::Draw => (Question::Solve(moves, None), Answer::Outcome(Value::Draw.name())),
    };
    let agreement = panel.ask(question)?;
    agreement.expected = agreement.answer == expected;
    require(agreement.expected, || {
        format!("the file expects `{expectation}`, but `{question}` gives {}", agreement.answer)
    })
}

fn check_symmetries(panel: &mut Panel, questions: &[Question]) -> Checked {
    for symmetry in Symmetry::ALL {
        let image = symmetry.apply(panel.position);
        for &question in questions {
            let place = format!("`{question}` after {symmetry}");
            let (after, _) =
                question.put(Judge::Auto, &image, panel.budget).map_err(|doubt| doubt.at(&place))?;
            let before = panel.ask(question)?.answer;
            require(after == before, || format!("{place}: {after}, where it was {before}"))?;
        }
    }
    Ok(())
}
