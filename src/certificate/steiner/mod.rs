//! Checks that one king cannot mate, because every connected set that it could use has more pieces than there are moves.
//! The evidence is the table of a dynamic program for Steiner trees, with most of its entries left out.
//!
//! The section is a list of *cases*. Each shows that no cheap connected set holds the king, one of some goals, and a
//! number of holes. Together they must cover every stand. `docs/methods/evidence-trees.md` has the format and the proofs.

mod attach;
mod case;
mod moats;
mod table;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::MateCandidates;
use super::grid::Ball;
use super::records::{Records, ensure};
use super::trees::{MOST_COST, read_needs};
use crate::game::Cell;
use crate::runtime::{Halt, Meter, Stop};
use case::Case;
use moats::Moats;

/// The stands that a king can get to within a limit, and the goals that shield them.
pub(crate) struct Cover<'a> {
    candidates: &'a MateCandidates<'a>,
    king: Cell,
    reach: Ball,
    /// The stands whose holes can be filled with one move to spare, since the king has to move too.
    stands: FxHashSet<Cell>,
    /// The goals of the cases so far.
    pub(crate) goals: FxHashSet<Cell>,
}

impl<'a> Cover<'a> {
    pub(crate) fn new(
        candidates: &'a MateCandidates,
        king: Cell,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut reach = Ball::new(candidates.grid.board);
        reach.measure(&candidates.grid, &[king], moves, meter)?;
        let stands = candidates
            .open_edges
            .approaches(&candidates.grid, moves.saturating_sub(1))
            .into_iter()
            .flatten()
            .collect();
        Ok(Self { candidates, king, reach, stands, goals: FxHashSet::default() })
    }

    /// The stands to which the king has a path, within its reach, that holds no goal.
    pub(crate) fn exposed(&self, meter: &mut Meter) -> Result<Vec<Cell>, Stop> {
        let board = self.candidates.grid.board;
        let mut seen = vec![false; board.cell_count()];
        let mut stack = vec![self.king];
        let mut exposed = Vec::new();
        while let Some(cell) = stack.pop() {
            meter.spend(1)?;
            if self.reach.has(cell)
                && !std::mem::replace(&mut seen[cell.index()], true)
                && !self.goals.contains(&cell)
            {
                exposed.extend(self.stands.get(&cell));
                stack.extend(board.neighbours(cell));
            }
        }
        Ok(exposed)
    }

    /// Confirms that every stand that needs fewer than this many holes is shielded.
    fn confirm(&self, needs: &FxHashMap<Cell, u32>, holes: u32, meter: &mut Meter) -> Result<(), Halt> {
        for stand in self.exposed(meter)? {
            ensure!(
                needs[&stand] >= holes,
                "no case covers a mate from {}",
                self.candidates.grid.board.square(stand)
            );
        }
        Ok(())
    }
}

pub(super) fn check(
    candidates: &MateCandidates,
    king: Cell,
    moves: u32,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let needs = read_needs(candidates, king, records, meter)?;
    let mut cover = Cover::new(candidates, king, moves, meter)?;
    let mut last_holes = 1;
    while let Some(mut fields) = records.take("case")? {
        let holes: u32 = fields.next()?;
        let reach: u32 = fields.next()?;
        ensure!(holes >= last_holes, "the holes of the cases start from 1, and may not fall");
        ensure!((moves..MOST_COST as u32).contains(&reach), "the reach is out of range");
        cover.confirm(&needs, holes, meter)?;
        let mut goals = Vec::new();
        while goals.is_empty() || !fields.is_empty() {
            let goal = fields.cell(candidates.grid.board)?;
            ensure!(cover.goals.insert(goal), "{} is a goal twice", candidates.grid.board.square(goal));
            goals.push(goal);
        }
        if let Some(case) = Case::new(&candidates.grid, king, &goals, holes, reach, moves, meter)? {
            let moats = Moats::read(&case, records, meter)?;
            table::check(&case, &moats, records, meter)?;
        }
        last_holes = holes;
    }
    cover.confirm(&needs, u32::MAX, meter)
}
