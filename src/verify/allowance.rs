//! Second opinions. An engine that the user has not named gets an allowance of work, and is left out of a case if that
//! does not do. Work is counted and not timed, so the same engines confirm a case on every machine.

use std::fmt;

use serde::{Serialize, Serializer};

use super::{Checked, Doubt};
use crate::runtime::{Budget, Stop};

/// An allowance of this much work takes about a second.
pub(super) const SECOND: u64 = 30_000_000;

/// Why an engine has not confirmed a case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Omission {
    AllowanceSpent,
    /// Its allowance is 0 in a run of many cases.
    LongSweep,
    /// Brute force is not started, as counting the turns shows that it would not finish.
    TooManyTurns,
    /// It stopped for one of the run's own limits.
    Stopped(String),
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AllowanceSpent => "beyond its allowance of work",
            Self::LongSweep => "too slow for a long sweep",
            Self::TooManyTurns => "too many turns to list",
            Self::Stopped(cause) => cause,
        })
    }
}

impl Serialize for Omission {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Runs one engine's part of a check: with no allowance it must finish, and with one it may be left out. A refutation
/// counts in either case.
pub(super) fn attempt<T>(
    allowance: Option<u64>,
    budget: &Budget,
    part: impl FnOnce(&Budget) -> Checked<T>,
) -> Checked<Result<T, Omission>> {
    let Some(allowance) = allowance else { return part(budget).map(Ok) };
    if allowance == 0 {
        return Ok(Err(Omission::LongSweep));
    }
    // What comes after it must still get its time.
    let halves = budget.time_left().map(|left| left / 2).into_iter();
    let counted = halves.fold(budget.with_allowance(allowance), Budget::with_timeout);
    match part(&counted) {
        Err(doubt @ (Doubt::Refuted(_) | Doubt::Unusable(_))) => Err(doubt),
        // An engine may finish just after its allowance. Whether it does depends on the timing of its threads.
        _ if counted.has_spent_its_allowance() => Ok(Err(Omission::AllowanceSpent)),
        Ok(result) => Ok(Ok(result)),
        Err(_) if budget.is_interrupted() => Err(Stop::Interrupted.into()),
        Err(Doubt::Unknown(cause)) => {
            let stops = [Stop::TooLarge, Stop::Timeout, Stop::Memory].map(|stop| stop.to_string());
            Ok(Err(Omission::Stopped(stops.into_iter().find(|stop| cause.contains(stop)).unwrap_or(cause))))
        }
    }
}
