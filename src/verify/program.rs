//! Runs a user's program on one input. A program that crashes, hangs or floods its output fails its case.

use std::fmt::{self, Display};
use std::str::FromStr;
use std::time::{Duration, Instant};

use super::Doubt;
use super::claim::{Failure, Stage};
use crate::format::{Instance, Source};
use crate::runtime::process::{CommandLine, Workspace};
use crate::runtime::{Budget, Error, Halt, Stop};

/// The time that a program gets if the budget has no deadline.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The most that a program may print. It is enough for the largest board.
const MOST_BYTES: u64 = 64 << 20;

/// The exit code with which a reduction passes over an input, as a test does in Automake.
const SKIP: i32 = 77;

/// A command line, split as a shell would but not run by one.
///
/// The program reads standard input and prints its result. It has until the budget's deadline, or ten seconds if there
/// is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program(CommandLine);

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self)
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What a user's program or function is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Job {
    Reduction,
    Oracle,
    MapBack,
}

impl Job {
    fn stage(self) -> Stage {
        match self {
            Self::Reduction => Stage::Building,
            Self::Oracle => Stage::Deciding,
            Self::MapBack => Stage::MappingBack,
        }
    }

    /// `cause` goes on from the job's name, as in `printed nothing`.
    pub(super) fn failed(self, cause: impl Display) -> Failure {
        let name = match self {
            Self::Reduction => "the reduction",
            Self::Oracle => "the oracle",
            Self::MapBack => "the map of solutions",
        };
        Failure(self.stage(), Doubt::Refuted(format!("{name} {cause}")))
    }

    /// The failure of a function that returns an error.
    pub(super) fn raised(self, error: Error) -> Failure {
        match error.stop() {
            Some(stop) => Failure(self.stage(), stop.into()),
            None => self.failed(format_args!("failed: {}", error.headline())),
        }
    }
}

/// The output of a program that has succeeded.
pub(super) struct Printed {
    pub(super) output: Source,
    /// The last line of its standard error, after a colon, if it has one.
    complaint: String,
}

impl Printed {
    pub(super) fn nonempty(self, job: Job) -> Result<Source, Failure> {
        if self.output.text().trim().is_empty() {
            return Err(job.failed(format_args!("printed nothing{}", self.complaint)));
        }
        Ok(self.output)
    }

    pub(super) fn board(self) -> Result<Instance, Failure> {
        Instance::from_source(&self.nonempty(Job::Reduction)?)
            .map_err(|error| Job::Reduction.failed(format_args!("printed no position: {}", error.headline())))
    }
}

/// One run of a program within a case.
pub(super) struct Call<'a> {
    pub(super) program: &'a Program,
    pub(super) job: Job,
    pub(super) case_start: Instant,
    pub(super) budget: &'a Budget,
}

impl Call<'_> {
    pub(super) fn run(&self, input: &[u8]) -> Result<Printed, Failure> {
        let skipped = || self.job.failed(format_args!("failed (exit status: {SKIP}), and may skip no input"));
        self.run_or_skip(input)?.ok_or_else(skipped)
    }

    /// It is `None` if the program passes over this input.
    pub(super) fn run_or_skip(&self, input: &[u8]) -> Result<Option<Printed>, Failure> {
        let unknown = |doubt: Doubt| Failure(self.job.stage(), doubt);
        let never_ended = |cause: String| Failure(Stage::Running, self.job.failed(cause).1);
        let space = Workspace::new().map_err(|error| unknown(error.into()))?;
        let written = space.write("input", self.budget, |out| out.write_all(input));
        written.map_err(|halt| unknown(Doubt::Unknown(halt.to_string())))?;

        let time_left = self.budget.time_left();
        // A program is not to blame for a time-out if the case's other work has had most of the time.
        let has_its_share = time_left.is_none_or(|left| left >= self.case_start.elapsed());
        let time_limit = time_left.unwrap_or(DEFAULT_TIME_LIMIT);
        let limited = self.budget.clone().with_timeout(time_limit);
        let ended = space.run_capped(&self.program.0, Some("input"), MOST_BYTES, &limited);
        let ended = ended.map_err(|halt| match halt {
            Halt::Stopped(Stop::Timeout) if has_its_share => {
                never_ended(format!("did not end within the time limit of {:.1} s", time_limit.as_secs_f64()))
            }
            Halt::Stopped(stop) | Halt::TooLarge(stop, _) => unknown(stop.into()),
            Halt::GaveUp(cause) => self.job.failed(format_args!("was stopped: {cause}")),
            Halt::Failed(error) => never_ended(format!("did not run: {error}")),
        })?;
        if ended.status.code() == Some(SKIP) {
            return Ok(None);
        }
        let complaint = ended.complaint().map_or(String::new(), |words| format!(": {words}"));
        if !ended.status.success() {
            return Err(self.job.failed(format_args!("failed ({}){complaint}", ended.status)));
        }
        let printed = std::fs::read(&ended.stdout).map_err(Error::io("read", &ended.stdout));
        let output = Source::from_bytes("its output", printed.map_err(|error| unknown(error.into()))?);
        Ok(Some(Printed { output, complaint }))
    }
}
