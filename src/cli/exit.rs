//! Exit codes, and the one place where errors are printed.

use std::io::Write;
use std::process::ExitCode;

use anstyle::AnsiColor;
use pushfight::Error;
use pushfight::format::Remedy;
use pushfight::process::Pipe;
use pushfight::verify::Status;

/// How a command ended. Of several results, the greatest decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Answered,
    Unknown,
    BadInput,
    Failed,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit.code())
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Passed => Self::Answered,
            Status::Unknown => Self::Unknown,
            Status::BadInput => Self::BadInput,
            Status::Failed => Self::Failed,
        }
    }
}

impl Exit {
    pub(super) fn code(self) -> u8 {
        match self {
            Self::Answered => 0,
            Self::Failed => 1,
            Self::BadInput => 2,
            Self::Unknown => 3,
        }
    }

    pub(super) fn of(error: &Error) -> Self {
        match error {
            Error::Rejected(_) => Self::Failed,
            _ if error.stop().is_some() => Self::Unknown,
            _ => Self::BadInput,
        }
    }

    /// Reports the error of a step, if it has one, so that the command can go on.
    pub(super) fn after(step: Result<(), Error>) -> Self {
        step.map_or_else(|error| Self::report(&error), |()| Self::Answered)
    }

    pub(super) fn report(error: &Error) -> Self {
        let style = AnsiColor::Red.on_default().bold();
        let text = error.to_string_with(with_flags);
        let _ = writeln!(Pipe::new(anstream::stderr()), "{style}error:{style:#} {text}");
        Self::of(error)
    }
}

/// A remedy in the words of the command line.
fn with_flags(remedy: &Remedy) -> String {
    match remedy {
        Remedy::Scale(scale) => format!("--scale {scale} makes every coordinate whole"),
        Remedy::RoundedScale(scale) => format!("--scale {scale} --round gives a board that fits"),
        Remedy::ChooseProblem(count) => format!("choose one with --problem 1 to {count}"),
        other => other.to_string(),
    }
}
