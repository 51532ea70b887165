//! One question as a file.

use std::io::{self, Write};

use super::header::{self, Subject};
use super::question::{ExportKind, GameFormat, MateFormat};
use super::relay;
use crate::backend::{ProblemSize, clauses, dimacs, lp_file, opb, qcir};
use crate::encode::qbf::{self, Replies};
use crate::encode::{mate_cnf, mate_ilp};
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Error, limits};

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
pub struct Export(pub(super) Subject);

impl Export {
    /// "The mover mates within this many moves."
    pub fn mate(position: &Position, moves: MoveLimit, format: MateFormat) -> Result<Self, Error> {
        Self::new(position, moves, ExportKind::Mate(format))
    }

    /// "The mover wins within `depth` turns", as QDIMACS.
    pub fn win(position: &Position, moves: MoveLimit, depth: u32) -> Result<Self, Error> {
        Self::win_as(position, moves, depth, GameFormat::Qdimacs)
    }

    /// "The mover wins within `depth` turns", in any format.
    ///
    /// ```
    /// use pushfight::export::{Export, GameFormat};
    /// use pushfight::game::MoveLimit;
    ///
    /// let export = Export::win_as(&"#O.xX".parse()?, MoveLimit::AtMost(1), 2, GameFormat::Qcir)?;
    /// let mut circuit = Vec::new();
    /// export.write(&mut circuit, &Default::default())?;
    /// assert!(circuit.starts_with(b"#QCIR-G14"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn win_as(
        position: &Position,
        moves: MoveLimit,
        depth: u32,
        format: GameFormat,
    ) -> Result<Self, Error> {
        Self::new(position, moves, ExportKind::Win(depth, format))
    }

    /// Either question, in any of its formats.
    pub fn new(position: &Position, limit: MoveLimit, question: ExportKind) -> Result<Self, Error> {
        position.check_unfinished()?;
        if limit == MoveLimit::Unlimited {
            return Err(Error::Usage("an encoding is for a number of moves, not for unlimited ones".into()));
        }
        let moves = limit.cap();
        question.depth().map(limits::check_depth).transpose()?;
        let (size, most) = match question {
            ExportKind::Mate(MateFormat::Mps) => (mate_ilp::size(position, moves), lp_file::MOST_NAMES),
            ExportKind::Mate(MateFormat::Lp) => (mate_ilp::size(position, moves), limits::ENCODING_VARIABLES),
            ExportKind::Mate(_) => (mate_cnf::size(position, moves), limits::ENCODING_VARIABLES),
            ExportKind::Win(depth, _) => {
                (qbf::size(position, moves, depth, Replies::Numbers), limits::ENCODING_VARIABLES)
            }
        };
        limits::check_encoding(size, most)?;
        Ok(Self(Subject { position: position.clone(), moves, question }))
    }

    /// Streams the file. If the budget ends first, the error holds the [`Stop`](crate::Stop).
    pub fn write(&self, out: &mut dyn Write, budget: &Budget) -> io::Result<()> {
        self.write_and_count(out, budget).map(drop)
    }

    pub(super) fn write_and_count(&self, out: &mut dyn Write, budget: &Budget) -> io::Result<ProblemSize> {
        let export = self.clone();
        relay::copy(out, budget, move |out, budget| export.produce(out, budget))
    }

    fn produce(&self, out: &mut dyn Write, budget: &Budget) -> io::Result<ProblemSize> {
        let Subject { ref position, moves, question } = self.0;
        let comments = &header::write(&self.0);
        let go_on = || budget.check().map_err(io::Error::other);
        let linear: lp_file::ProgramEncoder = &|sink| mate_ilp::write(position, moves, sink, go_on);
        let replies = match question {
            ExportKind::Win(depth, GameFormat::Qdimacs) => Replies::suited_to(position, moves, depth),
            _ => Replies::Numbers,
        };
        let formula: clauses::FormulaEncoder = &|sink| match question.depth() {
            Some(depth) => qbf::encode(position, moves, depth, replies, sink, go_on),
            None => mate_cnf::write(position, moves, sink, go_on),
        };
        match question {
            ExportKind::Mate(MateFormat::Cnf) | ExportKind::Win(_, GameFormat::Qdimacs) => {
                dimacs::write(out, comments, formula)
            }
            ExportKind::Mate(MateFormat::Wcnf) => dimacs::write_weighted(out, comments, formula),
            ExportKind::Mate(MateFormat::Opb) => opb::write(out, opb::Header::Original, comments, formula),
            ExportKind::Mate(MateFormat::Opb24) => opb::write(out, opb::Header::Of2024, comments, formula),
            ExportKind::Mate(MateFormat::Lp) => lp_file::write_lp(out, comments, linear),
            ExportKind::Mate(MateFormat::Mps) => lp_file::write_mps(out, comments, linear),
            ExportKind::Win(_, GameFormat::Qcir) => qcir::write(out, comments, formula),
        }
    }
}
