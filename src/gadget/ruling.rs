//! How the check of a contract ends.

use serde::{Serialize, Serializer};

use super::contract::Term;
use crate::format::Instance;
use crate::game::Turn;
use crate::runtime::{Budget, Outcome, Stop};

/// The result of checking a contract at one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// Whether the contract holds.
    pub ruling: Ruling,
    /// The positions that were examined, those in the middle of a turn included.
    pub positions: u64,
}

impl Outcome for Inspection {
    fn stopped(&self) -> Option<Stop> {
        if let Ruling::Unknown(stop) = self.ruling { Some(stop) } else { None }
    }
}

/// Whether a contract holds.
#[derive(Clone, Debug)]
pub enum Ruling {
    /// It holds, however the two sides play.
    Holds,
    /// It does not.
    Broken(Box<Breach>),
    /// The budget ran out first.
    Unknown(Stop),
}

/// Why a contract does not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Breach {
    /// What goes wrong.
    pub reason: String,
    /// A shortest line that shows it, against the longest resistance.
    pub play: Playthrough,
    /// For a machine: a shortest run of visits that breaks it. `play` then shows the last of them.
    pub run: Vec<String>,
    /// The statement at fault, where the contract has several.
    pub(super) term: Option<Term>,
}

/// A line that is legal under the plain rules, on a board that holds a gadget.
///
/// A player who pushes "somewhere else" does so on a strip of three squares above the gadget.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Playthrough {
    /// The gadget with what is joined to its doors, and names for pictures. It serialises as a position file.
    #[serde(serialize_with = "as_file")]
    pub board: Instance,
    /// Both players' turns, White's first.
    pub line: Vec<Turn>,
    #[serde(skip)]
    pub(crate) strip_row: u32,
}

fn as_file<S: Serializer>(board: &Instance, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(board)
}

/// Why a check did not succeed: the contract is broken, or the budget ran out.
#[derive(Debug)]
pub(crate) enum CheckError {
    Broken(Box<Breach>),
    Stopped(Stop),
}

impl From<Stop> for CheckError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl CheckError {
    pub(crate) fn broken(reason: impl Into<String>, play: Playthrough) -> Self {
        Self::broken_at(None, reason.into(), play)
    }

    pub(super) fn broken_at(term: Option<Term>, reason: String, mut play: Playthrough) -> Self {
        play.board.comments.insert(0, format!("The contract fails: {reason}."));
        Self::Broken(Box::new(Breach { reason, play, run: Vec::new(), term }))
    }

    pub(super) fn after_visits(mut self, run: Vec<String>) -> Self {
        if let Self::Broken(breach) = &mut self {
            breach.run = run;
        }
        self
    }
}

/// Counts the positions that one check examines, and stops it when its budget is spent.
pub(crate) struct PositionCounter<'a> {
    pub(crate) budget: &'a Budget,
    pub(super) positions: u64,
}

impl<'a> PositionCounter<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, positions: 0 }
    }

    pub(super) fn count(&mut self) -> Result<(), Stop> {
        self.budget.check()?;
        self.positions += 1;
        Ok(())
    }

    /// Runs a check, and reports its result with the number of positions that it examined.
    pub(crate) fn inspect(mut self, check: impl FnOnce(&mut Self) -> Result<(), CheckError>) -> Inspection {
        let ruling = match check(&mut self) {
            Ok(()) => Ruling::Holds,
            Err(CheckError::Broken(breach)) => Ruling::Broken(breach),
            Err(CheckError::Stopped(stop)) => Ruling::Unknown(stop),
        };
        Inspection { ruling, positions: self.positions }
    }
}
