//! Where the board of a case comes from: the paper's reduction, a file, or a user's program or function.

use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use super::claim::Record;
use super::program::{Call, Job};
use super::{Checked, Program};
use crate::format::Instance;
use crate::runtime::{Budget, Error};

/// The command line of a program that builds boards, split as a shell would but not run by one.
///
/// The program reads a formula as QDIMACS, or points as `x y` lines, and prints a position. It has until the
/// budget's deadline, or ten seconds if there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reduction(Program);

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
            Self::Function(Function(build)) => record
                .staged((build.0)(&input.to_string()).map_err(|error| Job::Reduction.raised(error)))
                .map(Some),
            Self::Program(Reduction(program)) => {
                let call = Call { program, job: Job::Reduction, case_start: Instant::now(), budget };
                record
                    .staged(call.run(input.to_string().as_bytes()).and_then(|printed| printed.board()))
                    .map(Some)
            }
        }
    }

    /// Whether this source can supply a board for any input, as shrinking needs. A given board fits only its own.
    pub(super) fn serve_any_input(&self) -> bool {
        !matches!(self, Self::Given(_))
    }
}
