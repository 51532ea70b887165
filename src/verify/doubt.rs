//! How a check ends when it does not pass.

use std::fmt::Display;

use crate::runtime::{Error, Halt, Stop};

/// Why a case did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The claim is false for this input, for this reason.
    Refuted(String),
    /// The check could not be finished, for this reason.
    Unknown(String),
    /// The check could not be finished, as it could not read or write a file, or start a program.
    Unusable(String),
}

impl From<Stop> for Doubt {
    fn from(stop: Stop) -> Self {
        Self::Unknown(stop.to_string())
    }
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        match error {
            Error::Rejected(cause) => Self::Refuted(cause),
            Error::Stopped(stop) => stop.into(),
            Error::Io { .. } if error.stop().is_none() => Self::Unusable(error.to_string()),
            Error::Input(_) => Self::Unusable(error.headline()),
            other => Self::Unknown(other.to_string()),
        }
    }
}

impl From<Halt> for Doubt {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Failed(error) => error.into(),
            unfinished => Self::Unknown(unfinished.to_string()),
        }
    }
}

impl Doubt {
    /// The reason, in words.
    pub fn cause(&self) -> &str {
        let (Self::Refuted(cause) | Self::Unknown(cause) | Self::Unusable(cause)) = self;
        cause
    }

    /// Whether the check, or a part of it, ran out of memory.
    pub(super) fn lacked_memory(&self) -> bool {
        matches!(self, Self::Unknown(cause) if cause.contains(&Stop::Memory.to_string()))
    }

    /// The same doubt, saying first where it arose.
    pub(super) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Refuted(cause) => Self::Refuted(format!("{place}: {cause}")),
            Self::Unknown(cause) => Self::Unknown(format!("{place}: {cause}")),
            Self::Unusable(cause) => Self::Unusable(format!("{place}: {cause}")),
        }
    }

    /// The result of two checks together. A refutation outweighs a check that was not finished.
    pub(super) fn worse(first: Checked, second: Checked) -> Checked {
        match (&first, &second) {
            (Ok(()), _) | (Err(Self::Unknown(_) | Self::Unusable(_)), Err(Self::Refuted(_))) => second,
            _ => first,
        }
    }
}

pub(crate) type Checked<T = ()> = Result<T, Doubt>;

pub(super) fn require(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Doubt::Refuted(fault())) }
}
