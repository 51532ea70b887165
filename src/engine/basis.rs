//! What an answer rests on, and which answers go to the checker.

use std::fmt;

use serde::{Serialize, Serializer};

/// What the whole of an answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// The plain rules have replayed it. It is a mate, with no claim that it has the fewest moves.
    Replay,
    /// The [checker](crate::certificate) has accepted evidence for it, in this run.
    Certificate,
    /// It is left to the engine, the table or the outside solver.
    Engine,
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Replay => "replay",
            Self::Certificate => "certificate",
            Self::Engine => "engine",
        })
    }
}

impl Serialize for Basis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// For which answers the [checker](crate::certificate) is given evidence. No file is written.
///
/// If the checker rejects the evidence, the result is [`Error::Rejected`](crate::Error::Rejected) and not an answer.
/// If the check does not fit, the answer stands as it is, and its field `unchecked` says why.
///
/// ```
/// use pushfight::game::MoveLimit;
/// use pushfight::{Basis, Budget, Check, MateQuery};
///
/// let query = MateQuery::new(MoveLimit::AtMost(1)).check(Check::Always);
/// let answer = pushfight::mate(&"#O.o.x".parse()?, &query, &Budget::default())?;
/// assert_eq!(answer.basis, Some(Basis::Certificate));
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Check {
    /// For every answer, with all that is left of the budget.
    Always,
    /// For an answer that rests on a lower bound. The check gets a second, or as long again as the answer took if
    /// that is more.
    #[default]
    Quick,
    /// For none.
    Never,
}
