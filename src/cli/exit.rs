//! Exit codes, and the one place where errors are printed.

use std::io::Write;
use std::process::ExitCode;

use anstyle::AnsiColor;

use crate::runtime::{Error, Stop};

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
            Error::Io { source, .. } if source.get_ref().is_some_and(|inner| inner.is::<Stop>()) => {
                Self::Unknown
            }
            _ => Self::BadInput,
        }
    }

    pub(super) fn report(error: &Error) -> Self {
        let style = AnsiColor::Red.on_default().bold();
        let _ = writeln!(anstream::stderr(), "{style}error:{style:#} {error}");
        Self::of(error)
    }
}
