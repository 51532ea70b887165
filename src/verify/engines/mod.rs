//! The engines agree: with each other, with brute force, with the laws of the game, and with the file.

mod contestants;
pub(crate) mod inputs;
mod laws;
mod question;
mod size;
mod symmetry;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use serde::Serialize;

use self::contestants::{Agreement, Contestants};
use self::question::{Answer, Question};
use self::size::Size;
use super::{Checked, Claim, Doubt, Facts, Judge, Record, cell};
use crate::format::Instance;
use crate::game::{MoveLimit, Value};
use crate::runtime::Budget;

/// Each step of shrinking checks about as many positions as the board has squares.
const MOST_SQUARES_TO_SHRINK: usize = 256;

pub(crate) struct Engines {
    /// The depth to which games are compared.
    pub(crate) depth: u32,
    /// The engines to set against `auto`. If there are none, the size decides.
    pub(crate) engines: Vec<Judge>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Answers {
    squares: usize,
    #[serde(skip)]
    moves: Option<MoveLimit>,
    checks: Vec<Agreement>,
}

impl Answers {
    /// The answer to the file's own question: a mate within its moves.
    fn mate(&self) -> Option<&Agreement> {
        self.checks.iter().find(|check| Some(check.question) == self.moves.map(Question::Mate))
    }
}

impl Facts for Answers {
    const COLUMNS: &[&str] = &["squares", "moves", "mate", "fewest", "game"];

    fn cells(&self) -> Vec<String> {
        let fewest = self.checks.iter().rfind(|check| matches!(check.question, Question::Fewest(_)));
        let game = self.checks.iter().rfind(|check| matches!(check.question, Question::Solve(..)));
        let marked = |check: &Agreement| {
            let answer = match (check.question, check.answer) {
                (Question::Fewest(MoveLimit::AtMost(moves)), Answer::Fewest(None)) => format!("over {moves}"),
                (Question::Solve(_, Some(depth)), Answer::Value(Value::Undecided)) => {
                    format!("undecided {depth}")
                }
                (_, answer) => answer.to_string(),
            };
            answer + if check.is_confirmed() { "" } else { " (unconfirmed)" }
        };
        let answers = [self.mate(), fewest, game].map(|check| cell(check.map(marked)));
        [self.squares.to_string(), cell(self.moves)].into_iter().chain(answers).collect()
    }
}

impl Claim for Engines {
    type Input = Instance;
    type Facts = Answers;

    fn examine(&self, instance: &Instance, record: &mut Record<Answers>, budget: &Budget) -> Checked {
        let (position, moves, mut line) = (&instance.position, instance.move_limit(), Vec::new());
        (record.facts.squares, record.facts.moves) = (position.board().area(), Some(moves));
        record.show(instance, None);
        let (size, agreements) = (Size::of(position, budget)?, &mut record.facts.checks);
        let contestants =
            &mut Contestants { position, size, chosen: &self.engines, budget, agreements, line: &mut line };
        let checked = laws::check(contestants, instance, self.depth);
        record.show(instance, line);
        let checks = &record.facts.checks;
        let confirmed = checks.iter().filter(|check| check.is_confirmed() && check.question.is_for(moves));
        record.engines = confirmed.flat_map(|check| check.engines.clone()).sorted().dedup().collect();
        checked?;
        if record.facts.mate().is_some_and(Agreement::is_confirmed) || !instance.expectations.is_empty() {
            return Ok(());
        }
        let cause = "no second engine confirms that there is no mate; add engines with --engine, or an `expect:` line";
        Err(Doubt::Unknown(cause.into()))
    }

    fn simpler(&self, instance: &Instance) -> impl Iterator<Item = Instance> {
        let is_small = instance.position.board().area() <= MOST_SQUARES_TO_SHRINK;
        is_small.then(|| inputs::simpler(instance)).into_iter().flatten()
    }
}
