//! The names of the engines.

use std::fmt;

use serde::{Serialize, Serializer};

/// A method of answering. `Sat` and `Ilp` share nothing but the rules with `Search`, `Classes` and `Bounds`, so the
/// two families can check each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Picks among the others, and races them on hard questions.
    #[default]
    Auto,
    /// Direct search on bitboards.
    Search,
    /// The paper's polynomial algorithm. Only for mate with unlimited moves.
    Classes,
    /// Lower and upper bounds on the fewest moves. Only for mate, and the answer is unknown where they do not meet.
    Bounds,
    /// Clauses, on a [`SatSolver`](crate::SatSolver).
    Sat,
    /// Integer programs, on good_lp.
    Ilp,
    /// A solver whose output was decoded. It cannot be asked for.
    External,
    /// A solved table. It is chosen by giving the table to a query.
    Table,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Search => "search",
            Self::Classes => "classes",
            Self::Bounds => "bounds",
            Self::Sat => "sat",
            Self::Ilp => "ilp",
            Self::External => "external",
            Self::Table => "table",
        })
    }
}

impl Serialize for Engine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
