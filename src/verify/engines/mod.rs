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
pub use self::inputs::draws;
use self::question::{Answer, Question};
use self::size::Size;
use super::{Checked, Claim, Doubt, Facts, Judge, Record, cell};
use crate::format::Instance;
use crate::game::{MoveLimit, Value};
use crate::runtime::{Budget, Error, limits};

/// Each step of shrinking checks about as many positions as the board has squares.
const MOST_SQUARES_TO_SHRINK: usize = 256;

/// The check of the engines on one position. `auto` is always asked, and the others are set against it.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::verify::engines::{self, Engines};
///
/// let (check, budget) = (Engines::default().depth(1)?, Budget::default());
/// for instance in engines::draws(6, 1)?.take(3) {
///     assert!(check.verify(&instance, &budget).passed());
/// }
/// assert!(check.verify(&"expect: mate no\n#O.x".parse()?, &budget).failed());
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Engines {
    depth: u32,
    /// If there are none, the size decides.
    engines: Vec<Judge>,
}

impl Default for Engines {
    /// The engines that suit each question, and games to depth 2.
    fn default() -> Self {
        Self { depth: Self::DEPTH, engines: Vec::new() }
    }
}

impl Engines {
    pub(crate) const DEPTH: u32 = 2;

    /// Compares games to this depth; at 0, only mates.
    pub fn depth(self, depth: u32) -> Result<Self, Error> {
        limits::check_depth(depth).map(|()| Self { depth, ..self })
    }

    /// Asks these engines, whatever the size of the case.
    pub fn engines(self, engines: impl IntoIterator<Item = Judge>) -> Self {
        Self { engines: engines.into_iter().unique().collect(), ..self }
    }

    /// Checks one position.
    pub fn verify(&self, input: &Instance, budget: &Budget) -> Record<Answers> {
        self.check(input, budget)
    }

    /// If this position fails, the simplest one found that fails in the same way.
    pub fn smallest_failure(&self, input: &Instance, budget: &Budget) -> Option<Instance> {
        Claim::smallest_failure(self, input, budget)
    }
}

/// The questions that were asked of a position, each with its answer and who gave it. Serialise it to read them.
#[derive(Debug, Default, Serialize)]
pub struct Answers {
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
        let cause =
            "no second engine confirms that there is no mate; choose more engines, or add an `expect:` line";
        Err(Doubt::Unknown(cause.into()))
    }

    fn simpler(&self, instance: &Instance) -> impl Iterator<Item = Instance> {
        let is_small = instance.position.board().area() <= MOST_SQUARES_TO_SHRINK;
        is_small.then(|| inputs::simpler(instance)).into_iter().flatten()
    }
}
