//! Where the board of a case comes from: the paper's reduction, a file, or a user's program or function.

use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use super::claim::{Record, Stage};
use super::{Checked, Doubt};
use crate::format::{Instance, Source};
use crate::runtime::process::{CommandLine, Workspace};
use crate::runtime::{Budget, Error, Halt, Stop};

/// The time that a program gets if the budget has no deadline.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The most that a program may print. It is enough for the largest board.
const MOST_BYTES: u64 = 64 << 20;

/// The command line of a program that builds boards, split as a shell would but not run by one.
///
/// The program reads a formula as QDIMACS, or points as `x y` lines, and prints a position. It has until the
/// budget's deadline, or ten seconds if there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction(CommandLine);

impl FromStr for Reduction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self)
    }
}

impl Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The source of the boards that a check of a reduction examines.
#[derive(Clone, Debug, Default)]
pub(super) enum Boards {
    /// The paper's reduction builds them.
    #[default]
    Papers,
    /// The user has given the one board for the one input.
    Given(Box<Instance>),
    Program(Reduction),
    Function(Function),
}

/// A reduction in the caller's own code. Like a program, it is given the text of its input.
#[derive(Clone)]
pub(super) struct Function(Arc<AssertUnwindSafe<Box<BuildBoard>>>);

type BuildBoard = dyn Fn(&str) -> Result<Instance, Error> + Send + Sync;

impl Function {
    /// The released types that hold one are unwind-safe, and must stay so. A panic in it fails its case, and no more.
    pub(super) fn new(build: Box<BuildBoard>) -> Self {
        Self(Arc::new(AssertUnwindSafe(build)))
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Function")
    }
}

impl Boards {
    /// The board to check in place of the paper's, if there is one.
    pub(super) fn own<F>(
        &self,
        input: &impl Display,
        record: &mut Record<F>,
        budget: &Budget,
    ) -> Checked<Option<Instance>> {
        match self {
            Self::Papers => Ok(None),
            Self::Given(board) => Ok(Some(Instance::clone(board))),
            Self::Function(Function(build)) => (build.0)(&input.to_string()).map(Some).map_err(|error| {
                record.stage = Stage::Building;
                error.stop().map_or_else(
                    || Doubt::Refuted(format!("the reduction failed: {}", error.headline())),
                    Doubt::from,
                )
            }),
            Self::Program(program) => program.board(input, budget).map(Some).map_err(|(stage, doubt)| {
                record.stage = stage;
                doubt
            }),
        }
    }

    /// Whether this source can supply a board for any input, as shrinking needs. A given board fits only its own.
    pub(super) fn serve_any_input(&self) -> bool {
        !matches!(self, Self::Given(_))
    }
}

impl Reduction {
    /// Runs the program on an input. An error comes with the stage at which the program failed.
    fn board(&self, input: &impl Display, budget: &Budget) -> Result<Instance, (Stage, Doubt)> {
        let unknown = |doubt: Doubt| (Stage::Building, doubt);
        let failed = |stage, cause: String| (stage, Doubt::Refuted(format!("the reduction {cause}")));
        let space = Workspace::new().map_err(|error| unknown(error.into()))?;
        let written = space.write("input", budget, |out| write!(out, "{input}"));
        written.map_err(|halt| unknown(Doubt::Unknown(halt.to_string())))?;

        let time_limit = budget.time_left().unwrap_or(DEFAULT_TIME_LIMIT);
        let limited = budget.clone().with_timeout(time_limit);
        let ended =
            space.run_capped(&self.0, Some("input"), MOST_BYTES, &limited).map_err(|halt| match halt {
                Halt::Stopped(Stop::Timeout) => {
                    let seconds = time_limit.as_secs_f64();
                    failed(Stage::Running, format!("did not end within the time limit of {seconds:.1} s"))
                }
                Halt::Stopped(stop) | Halt::TooLarge(stop, _) => unknown(stop.into()),
                Halt::GaveUp(cause) => failed(Stage::Building, format!("was stopped: {cause}")),
                Halt::Failed(error) => failed(Stage::Running, format!("did not run: {error}")),
            })?;
        let complaint = ended.complaint().map_or(String::new(), |words| format!(": {words}"));
        if !ended.status.success() {
            return Err(failed(Stage::Building, format!("failed ({}){complaint}", ended.status)));
        }
        let printed = std::fs::read(&ended.stdout).map_err(Error::io("read", &ended.stdout));
        let source = Source::from_bytes("its output", printed.map_err(|error| unknown(error.into()))?);
        if source.text().trim().is_empty() {
            return Err(failed(Stage::Building, format!("printed nothing{complaint}")));
        }
        Instance::from_source(&source)
            .map_err(|error| failed(Stage::Building, format!("printed no position: {}", error.headline())))
    }
}
