//! Certificates, and a checker that cannot search.
//!
//! The checker uses the plain rules and the reader of positions, and nothing of any engine or encoding. It lists
//! a player's turns, replays the turns that it is given, and confirms inequalities. `docs/methods/certificates.md` has the
//! format, and proves each [`Premise`]. To write a certificate, see [`prove`](crate::prove).
//!
//! The last section of `certificates.md` says which files to read for each kind of evidence.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::certificate::{self, Assertion};
//!
//! let text = r##"{"certificate": 2, "position": {"rows": ["#O.o.x"]}, "claim": "fewest 2"}
//!     mates c1-d1,a1-c1,c1-d1
//!     turns
//!     end"##;
//! let inspection = certificate::check(text.as_bytes(), &Budget::default())?;
//! assert_eq!(inspection.statement.claim, Assertion::Fewest(Some(2)));
//! assert!(inspection.is_valid());
//! # Ok::<(), pushfight::Error>(())
//! ```

pub(crate) mod candidates;
pub(crate) mod classes;
pub(crate) mod grid;
pub(crate) mod labels;
pub(crate) mod lattice;
pub(crate) mod ledger;
pub(crate) mod listing;
mod no_mate;
pub(crate) mod parts;
pub(crate) mod pattern;
mod premise;
mod records;
mod replay;
pub(crate) mod rounds;
mod statement;
pub(crate) mod steiner;
mod strategy;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod trees;
mod zones;

use std::collections::BTreeSet;
use std::io::BufRead;
use std::path::Path;

pub use premise::Premise;
pub(crate) use replay::replay;
pub use statement::Statement;
pub(crate) use statement::{Aim, Duty, Horizon, Obligation};

pub use crate::format::assertion::Assertion;

use crate::runtime::{Budget, Error, Halt, Meter, Outcome, Stop, compress};
use records::{Records, ensure};

/// What the checker made of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inspection {
    /// What the first line claims.
    pub statement: Statement,
    /// Whether the evidence proves it.
    pub validity: Validity,
}

impl Outcome for Inspection {
    fn stopped(&self) -> Option<Stop> {
        if let Validity::Unknown(stop) = self.validity { Some(stop) } else { None }
    }
}

/// Whether evidence proves its claim.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Validity {
    /// It does, given these.
    Valid(Vec<Premise>),
    /// It does not, for this reason. The claim may still be true.
    Invalid(String),
    /// The budget ran out first.
    Unknown(Stop),
}

impl Inspection {
    /// Whether the claim is proved.
    pub fn is_valid(&self) -> bool {
        matches!(self.validity, Validity::Valid(_))
    }
}

/// Checks a certificate. It is an error if the text cannot be read, or if its first line is no certificate's.
pub fn check(mut text: impl BufRead, budget: &Budget) -> Result<Inspection, Error> {
    inspect(Records::new(&mut text, "certificate".as_ref(), budget), budget)
}

/// [`check`] for a file, which may be compressed, or for standard input if the path is `-`.
///
/// ```
/// use pushfight::{Budget, certificate};
///
/// let inspection = certificate::check_file("instances/certificates/corridor.cert", &Budget::default())?;
/// assert!(inspection.is_valid());
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn check_file(path: impl AsRef<Path>, budget: &Budget) -> Result<Inspection, Error> {
    let path = path.as_ref();
    let name = compress::input_name(path);
    inspect(Records::new(&mut compress::open(path, u64::MAX)?, name.as_ref(), budget), budget)
}

fn inspect(mut records: Records, budget: &Budget) -> Result<Inspection, Error> {
    let statement = records.first_line()?;
    let mut trusts = BTreeSet::from([Premise::Rules]);
    let validity = match confirm(&statement, &mut records, &mut trusts, &mut Meter::new(budget)) {
        Ok(()) => Validity::Valid(trusts.into_iter().collect()),
        Err(Halt::Stopped(stop) | Halt::TooLarge(stop, _)) => Validity::Unknown(stop),
        Err(Halt::Failed(Error::Rejected(reason)) | Halt::GaveUp(reason)) => {
            Validity::Invalid(records.locate(&reason))
        }
        Err(Halt::Failed(error)) => return Err(error),
    };
    Ok(Inspection { statement, validity })
}

fn confirm(
    statement: &Statement,
    records: &mut Records,
    trusts: &mut BTreeSet<Premise>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let position = &statement.position;
    meter.budget().check()?;
    for obligation in statement.obligations() {
        match obligation {
            Obligation::Mate(moves) => {
                let turn = records.expect("mates")?.last()?;
                let winner = replay(position, &turn, moves, meter)?.winner();
                ensure!(winner == Some(position.mover()), "the turn pushes no enemy piece off");
            }
            Obligation::NoMate(moves) => no_mate::check(position, moves, records, trusts, meter)?,
            Obligation::Strategy(duty) => strategy::check(statement, duty, records, trusts, meter)?,
        }
    }
    records.finish()
}
