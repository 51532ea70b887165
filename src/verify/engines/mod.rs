//! The engines agree: with each other, with brute force, with the laws of the game, and with the file.

mod contestants;
mod expectations;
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
pub use self::inputs::{RandomBoards, draws};
use self::question::{Answer, Question};
use self::size::{Effort, Size};
use super::judge::OutsideSolver;
use super::{Checked, Claim, Doubt, Facts, Judge, Record, cell};
use crate::backend::SolverCommand;
use crate::engine::Engine;
use crate::format::{Assertion, Instance};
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
    /// If there are none, each gets an allowance of work.
    engines: Vec<Judge>,
    solver: Option<SolverCommand>,
    effort: Effort,
}

impl Default for Engines {
    /// The engines that can answer within their allowances, and games to depth 2.
    fn default() -> Self {
        Self { depth: Self::DEPTH, engines: Vec::new(), solver: None, effort: Effort::Full }
    }
}

impl Engines {
    const DEPTH: u32 = 2;

    /// Compares games to this depth; at 0, only mates.
    pub fn depth(self, depth: u32) -> Result<Self, Error> {
        limits::check_depth(depth).map(|()| Self { depth, ..self })
    }

    /// Asks these engines, whatever the size of the case.
    pub fn engines(self, engines: impl IntoIterator<Item = Judge>) -> Self {
        Self { engines: engines.into_iter().unique().collect(), ..self }
    }

    /// Also asks this outside solver about mates: always within the position's own limit, and otherwise where `sat`
    /// or `ilp` has answered.
    ///
    /// It is given integer programs if it is `cbc`, `glpsol`, `highs` or `scip`, or if the chosen
    /// [engines](Self::engines) have `ilp` and not `sat`. Any other solver is given clauses.
    pub fn solver(self, solver: SolverCommand) -> Self {
        Self { solver: Some(solver), ..self }
    }

    /// Asks only what a position's file states, and leaves out the engines that take long.
    pub(crate) fn only_statements(self) -> Self {
        Self { effort: Effort::Statements, ..self }
    }

    /// What a position's file should state: its statements with the false ones put right, or new ones if it has none.
    /// Every answer that the file did not have is confirmed by independent engines, or by a certificate.
    pub(crate) fn true_statements(&self, instance: &Instance, budget: &Budget) -> Checked<Vec<Assertion>> {
        let outside = self.outside_solver();
        let contestants = &mut self.contestants(instance, outside.as_ref(), budget)?;
        if instance.expectations.is_empty() {
            return expectations::fresh(contestants, instance.move_limit(), self.depth);
        }
        expectations::corrected(contestants, instance)
    }

    fn outside_solver(&self) -> Option<OutsideSolver> {
        let command = self.solver.clone()?;
        let wants_ilp = self.engines.contains(&Judge::Ilp) && !self.engines.contains(&Judge::Sat);
        let engine = if command.is_ilp_solver() || wants_ilp { Engine::Ilp } else { Engine::Sat };
        Some(OutsideSolver { command, engine })
    }

    fn contestants<'a>(
        &'a self,
        instance: &'a Instance,
        outside: Option<&'a OutsideSolver>,
        budget: &'a Budget,
    ) -> Checked<Contestants<'a>> {
        Ok(Contestants {
            position: &instance.position,
            size: Size::of(&instance.position, self.effort, budget)?,
            chosen: &self.engines,
            outside: outside.map(|solver| (solver, instance.move_limit())),
            budget,
            agreements: Vec::new(),
            omitted: Default::default(),
            line: Vec::new(),
        })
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
        // Of several such questions, the table shows the one that the file answers, or else the last.
        let shown = |is_kind: fn(Question) -> bool| {
            self.checks.iter().filter(|check| is_kind(check.question)).max_by_key(|check| check.expected)
        };
        let fewest = shown(|question| matches!(question, Question::Fewest(_)));
        let game = shown(|question| matches!(question, Question::Solve(..)));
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
        let moves = instance.move_limit();
        record.facts.squares = instance.position.board().area();
        record.facts.moves = Some(moves);
        record.show(instance, None);
        let outside = self.outside_solver();
        let mut contestants = self.contestants(instance, outside.as_ref(), budget)?;
        let mut checked = expectations::check(&mut contestants, instance, &mut record.mismatches);
        if checked.is_ok() && self.effort == Effort::Full {
            checked = laws::check(&mut contestants, instance, self.depth);
        }
        record.show(instance, contestants.line);
        let is_shown =
            |check: &&Agreement| check.expected || (check.is_confirmed() && check.question.is_for(moves));
        record.omitted = contestants.omitted;
        record.confirmed_by(
            contestants.agreements.iter().filter(is_shown).flat_map(|check| check.engines.clone()),
        );
        record.facts.checks = contestants.agreements;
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
