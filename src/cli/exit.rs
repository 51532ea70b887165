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
        Self::from(match exit {
            Exit::Answered => 0,
            Exit::Failed => 1,
            Exit::BadInput => 2,
            Exit::Unknown => 3,
        })
    }
}

impl Exit {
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
