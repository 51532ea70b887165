//! Questions as files for outside solvers, and their solutions back as checked turns.

pub(crate) mod decode;
mod header;
mod relay;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::backend::{dimacs, lp_file};
use crate::encode::{mate_cnf, mate_ilp, qbf};
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Error, limits};

/// A file format for the mate question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MateFormat {
    /// DIMACS CNF, satisfiable exactly if the mover mates.
    Cnf,
    /// An integer program in CPLEX LP form. Its optimum is the fewest moves.
    Lp,
    /// The same program in MPS form.
    Mps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Question {
    Mate(MateFormat),
    /// The mover wins within this many turns, as QDIMACS.
    Win(u32),
}

/// A question that is small enough to write. The same question always gives the same bytes.
///
/// ```
/// use pushfight::game::MoveLimit;
/// use pushfight::{Budget, Export, MateFormat};
///
/// let mut cnf = Vec::new();
/// Export::mate(&"#O.x".parse()?, MoveLimit::AtMost(1), MateFormat::Cnf)?.write(&mut cnf, &Budget::default())?;
/// assert!(String::from_utf8(cnf)?.contains("\np cnf "));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Export {
    position: Position,
    moves: u32,
    question: Question,
}

impl Export {
    /// "The mover mates within this many moves."
    pub fn mate(position: &Position, moves: MoveLimit, format: MateFormat) -> Result<Self, Error> {
        let moves = finite(moves)?;
        let (size, most) = match format {
            MateFormat::Cnf => (mate_cnf::size(position, moves), limits::ENCODING_VARIABLES),
            MateFormat::Lp => (mate_ilp::size(position, moves), limits::ENCODING_VARIABLES),
            MateFormat::Mps => (mate_ilp::size(position, moves), lp_file::MOST_NAMES),
        };
        limits::check_encoding(size, most)?;
        Ok(Self { position: position.clone(), moves, question: Question::Mate(format) })
    }

    /// "The mover wins within `depth` turns", as QDIMACS.
    pub fn win(position: &Position, moves: MoveLimit, depth: u32) -> Result<Self, Error> {
        let moves = finite(moves)?;
        limits::check_depth(depth)?;
        limits::check_encoding(qbf::size(position, moves, depth), limits::ENCODING_VARIABLES)?;
        Ok(Self { position: position.clone(), moves, question: Question::Win(depth) })
    }

    /// Streams the file. If the budget ends first, the error holds the [`Stop`](crate::Stop).
    pub fn write(&self, out: &mut dyn Write, budget: &Budget) -> io::Result<()> {
        let export = self.clone();
        relay::copy(out, budget, move |out, budget| export.produce(out, budget))
    }

    fn produce(&self, out: &mut dyn Write, budget: &Budget) -> io::Result<()> {
        let (comments, go_on) = (header::write(self), || budget.check().map_err(io::Error::other));
        let format = match self.question {
            Question::Mate(format) => format,
            Question::Win(depth) => {
                return dimacs::stream(out, &comments, &|sink| {
                    qbf::encode(&self.position, self.moves, depth, sink, go_on)
                });
            }
        };
        let linear: lp_file::Encode = &|sink| mate_ilp::write(&self.position, self.moves, sink, go_on);
        match format {
            MateFormat::Cnf => dimacs::stream(out, &comments, &|sink| {
                mate_cnf::write(&self.position, self.moves, sink, go_on)
            }),
            MateFormat::Lp => lp_file::write_lp(out, &comments, linear),
            MateFormat::Mps => lp_file::write_mps(out, &comments, linear),
        }
    }
}

fn finite(moves: MoveLimit) -> Result<u32, Error> {
    match moves {
        MoveLimit::AtMost(_) => Ok(moves.cap()),
        MoveLimit::Unlimited => {
            Err(Error::Usage("an encoding is for a number of moves; give --moves K".into()))
        }
    }
}
