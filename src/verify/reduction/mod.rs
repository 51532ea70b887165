//! Checks anyone's reduction to Push Fight: its board must have the answer of its input.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::reduce::steiner;
//! use pushfight::verify::reduction::{Check, Goal, Input, Problem, Size};
//! use pushfight::verify::{Inputs, Plan, Settings, Status};
//!
//! // The paper's reduction, which is then given a move too many.
//! for (slip, status) in [(0, Status::Passed), (1, Status::Failed)] {
//!     let check = Check::of_function(Problem::Steiner, Goal::Mate, move |input| match input {
//!         Input::Steiner(points, bound) => Ok(Some(steiner::board(points, bound + slip)?.instance().clone())),
//!         _ => Ok(None),
//!     });
//!     let inputs = Inputs::Random { size: Size::default(), count: 4, seed: 1 };
//!     let report = Plan::reduction(check, inputs)?.run(&Settings::default(), &Budget::default())?;
//!     assert_eq!(report.status(), status);
//! }
//! # Ok::<(), pushfight::Error>(())
//! ```

mod input;
mod oracle;
mod pending;
mod solution;
mod sweeps;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

pub use self::input::{Input, Problem};
pub use self::oracle::Oracle;
pub(super) use self::pending::Pending;
pub use self::sweeps::Size;
use super::claim::{CensusEntry, Failure, Stage};
use super::comparison::Comparison;
pub use super::comparison::Goal;
use super::program::{Call, Job};
use super::{Certification, Checked, Claim, Doubt, Facts, Judge, Options, Program, Record, cell};
use crate::certificate::Statement;
use crate::format::{Instance, Source};
use crate::game::Turn;
use crate::runtime::{Budget, Error};

/// The time for a certificate that the user has not asked to keep, in a sweep of many cases.
const CERTIFICATE_TIME_IN_A_SWEEP: Duration = Duration::from_secs(5);

/// The problem that a reduction starts from. A [`Problem`] and an [`Oracle`] each convert into one.
#[derive(Clone)]
#[non_exhaustive]
pub enum SourceProblem {
    /// One that this library solves.
    BuiltIn(Problem),
    /// Any other.
    Own(Oracle),
}

impl From<Problem> for SourceProblem {
    fn from(problem: Problem) -> Self {
        Self::BuiltIn(problem)
    }
}

impl From<Oracle> for SourceProblem {
    fn from(oracle: Oracle) -> Self {
        Self::Own(oracle)
    }
}

/// A part of the check that the user supplies.
enum Supplied<F: ?Sized> {
    Program(Program),
    Function(Arc<F>),
}

impl<F: ?Sized> Clone for Supplied<F> {
    fn clone(&self) -> Self {
        match self {
            Self::Program(program) => Self::Program(program.clone()),
            Self::Function(function) => Self::Function(function.clone()),
        }
    }
}

type Build = dyn Fn(&Input) -> Result<Option<Instance>, Error> + Send + Sync;
type MapBack = dyn Fn(&Input, &Instance, &[Turn]) -> Result<String, Error> + Send + Sync;

/// The check of one reduction. [`Plan::reduction`](super::Plan::reduction) runs it on many inputs.
#[derive(Clone)]
pub struct Check {
    pub(super) source: SourceProblem,
    goal: Goal,
    build: Supplied<Build>,
    back: Option<Supplied<MapBack>>,
    options: Options,
    pub(super) is_sweep: bool,
}

impl Check {
    /// For a program that reads an input's text and prints a position. It skips an input with exit code 77.
    pub fn of_program(source: impl Into<SourceProblem>, goal: Goal, reduction: Program) -> Self {
        Self::new(source.into(), goal, Supplied::Program(reduction))
    }

    /// For a function that builds an input's board, or skips the input with `None`.
    pub fn of_function(
        source: impl Into<SourceProblem>,
        goal: Goal,
        build: impl Fn(&Input) -> Result<Option<Instance>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::new(source.into(), goal, Supplied::Function(Arc::new(build)))
    }

    fn new(source: SourceProblem, goal: Goal, build: Supplied<Build>) -> Self {
        Self { source, goal, build, back: None, options: Options::default(), is_sweep: false }
    }

    /// Checks a map of solutions too. The program reads a JSON object with the `input`, the `position` and a winning
    /// `line`, and prints a solution of the input.
    pub fn back(self, program: Program) -> Self {
        Self { back: Some(Supplied::Program(program)), ..self }
    }

    /// [`Self::back`], for a function that is given the same three things and returns the solution's text.
    pub fn back_with(
        self,
        map: impl Fn(&Input, &Instance, &[Turn]) -> Result<String, Error> + Send + Sync + 'static,
    ) -> Self {
        Self { back: Some(Supplied::Function(Arc::new(map))), ..self }
    }

    /// Asks these engines, whatever the size of the case.
    pub fn engines(self, engines: impl IntoIterator<Item = Judge>) -> Self {
        Self { options: self.options.engines(engines), ..self }
    }

    /// Keeps each case's certificate in this folder, which is made at once. A case then passes only with one.
    pub fn certificates(self, folder: impl Into<PathBuf>) -> Result<Self, Error> {
        Ok(Self { options: self.options.certificates(folder)?, ..self })
    }

    /// Checks one input.
    pub fn verify(&self, input: &Input, budget: &Budget) -> Record<Compared> {
        self.check(&input.clone().into(), budget)
    }

    /// If this input fails, the simplest one found that fails in the same way.
    pub fn smallest_failure(&self, input: &Input, budget: &Budget) -> Option<Input> {
        Claim::smallest_failure(self, &input.clone().into(), budget)?.made().cloned()
    }
}

/// What the check of one input found. A fact that it did not reach is `None`.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// The input's variables, points or vertices. For an oracle's input, its bytes.
    pub size: Option<usize>,
    /// The input's bound, if its problem has one.
    pub bound: Option<u64>,
    /// Whether the reduction passed over the input.
    #[serde(skip)]
    pub is_skipped: bool,
    /// The board's squares.
    pub squares: Option<usize>,
    /// The input's answer.
    pub source: Option<bool>,
    /// The board's answer.
    pub game: Option<bool>,
    /// Whether the map of solutions gave a solution for each winning line.
    pub back: Option<bool>,
    /// Whether a certificate confirms the answer for the board.
    #[serde(flatten)]
    pub certificate: Certification,
}

impl Facts for Compared {
    const COLUMNS: &[&str] = &["size", "bound", "squares", "source", "game", "back", "certificate"];

    fn cells(&self) -> Vec<String> {
        let word = |answer: Option<bool>, yes, no| cell(answer.map(|answer| if answer { yes } else { no }));
        vec![
            cell(self.size),
            cell(self.bound),
            cell(self.squares),
            word(self.source, "yes", "no"),
            word(self.game, "yes", "no"),
            word(self.back, "solves", "WRONG"),
            self.certificate.to_string(),
        ]
    }

    fn census_entry(&self) -> CensusEntry {
        CensusEntry { answer: self.source, board: self.size.zip(self.squares), is_skipped: self.is_skipped }
    }
}

/// What a program for [`Check::back`] reads.
#[derive(Serialize)]
struct Win<'a> {
    input: String,
    position: String,
    line: &'a [Turn],
}

impl Claim for Check {
    type Input = Pending;
    type Facts = Compared;

    fn examine(&self, pending: &Pending, record: &mut Record<Compared>, budget: &Budget) -> Checked {
        let case_start = Instant::now();
        let input = pending.make(budget).map_err(|doubt| doubt.at("input"))?;
        record.facts.size = Some(input.size());
        record.facts.bound = input.bound();
        let Some(board) = record.staged(self.board(input, case_start, budget))? else {
            record.facts.is_skipped = true;
            return Ok(());
        };
        record.facts.squares = Some(board.position.board().area());
        record.show(&board, None);
        let (is_yes, source) = match &self.source {
            SourceProblem::BuiltIn(_) => input.answer(budget).map_err(|doubt| doubt.at("input"))?,
            SourceProblem::Own(oracle) => record.staged(oracle.answer(input, case_start, budget))?,
        };
        record.facts.source = Some(is_yes);

        let mut lines = Vec::new();
        let judges = self.goal.judges(&self.options.engines, self.is_sweep);
        let comparison = Comparison { goal: self.goal, board: &board, is_yes, source };
        comparison.run(judges, record, budget, |judge, finding, facts| {
            facts.game = Some(finding.is_yes);
            // Brute force gives no line.
            if finding.is_yes && judge != Judge::Brute && !lines.contains(&finding.line) {
                lines.push(finding.line.clone());
            }
            Ok(())
        })?;
        let Some(back) = &self.back else { return Ok(()) };
        for line in lines {
            let solution = match back {
                Supplied::Function(map) => map(input, &board, &line)
                    .map(|text| Source::new("its output", &text))
                    .map_err(|error| Job::MapBack.raised(error)),
                Supplied::Program(program) => {
                    let win = Win { input: input.to_string(), position: board.to_string(), line: &line };
                    let json = serde_json::to_string(&win).expect("texts and turns serialise") + "\n";
                    let call = Call { program, job: Job::MapBack, case_start, budget };
                    call.run(json.as_bytes()).map(|printed| printed.output)
                }
            };
            let checked = solution.and_then(|solution| self.check_solution(input, &solution, budget));
            let is_wrong = matches!(checked, Err(Failure(_, Doubt::Refuted(_))));
            record.facts.back = (checked.is_ok() || is_wrong).then_some(!is_wrong);
            if is_wrong {
                record.show(&board, line);
            }
            record.staged(checked)?;
        }
        Ok(())
    }

    fn certify(&self, statement: Statement, facts: &mut Compared, budget: &Budget) -> Checked {
        let folder = self.options.certificates.as_deref();
        let limit = (self.is_sweep && folder.is_none()).then_some(CERTIFICATE_TIME_IN_A_SWEEP);
        facts.certificate.attempt(
            statement,
            folder,
            &limit.into_iter().fold(budget.clone(), Budget::with_timeout),
        )
    }

    fn simpler(&self, pending: &Pending) -> impl Iterator<Item = Pending> {
        let simpler = pending.made().map(|input| match &self.source {
            SourceProblem::BuiltIn(_) => input.simpler(),
            SourceProblem::Own(oracle) => Box::new(oracle.simpler(input).into_iter()),
        });
        simpler.into_iter().flatten().map(Pending::from)
    }
}

impl Check {
    fn board(
        &self,
        input: &Input,
        case_start: Instant,
        budget: &Budget,
    ) -> Result<Option<Instance>, Failure> {
        match &self.build {
            Supplied::Function(build) => build(input).map_err(|error| Job::Reduction.raised(error)),
            Supplied::Program(program) => {
                let call = Call { program, job: Job::Reduction, case_start, budget };
                call.run_or_skip(&input.to_bytes())?.map(|printed| printed.board()).transpose()
            }
        }
    }

    fn check_solution(&self, input: &Input, solution: &Source, budget: &Budget) -> Result<(), Failure> {
        let checked = match &self.source {
            SourceProblem::BuiltIn(_) => solution::check(input, solution, budget),
            SourceProblem::Own(oracle) => oracle.check_solution(input, solution.text()),
        };
        checked.map_err(|error| match error {
            Error::Input(_) | Error::Rejected(_) => {
                Job::MapBack.failed(format_args!("gave no solution: {}", error.headline()))
            }
            other => Failure(Stage::MappingBack, other.into()),
        })
    }
}
