//! Lower and upper bounds on the fewest moves, which meet when holes are scarce.
//!
//! Every move vacates one square, and a hole never leaves its component of the squares that are ever empty.
//! So if the class graph shows that a king needs some number of holes to get to a stand, the moves are at
//! least the pieces in the cheapest connected set that holds the king, that square and that many holes.
//! Emptying the king's path through that set is a turn, and often has just that many moves.
//!
//! `docs/methods/proof-trees.md` proves every step that can raise the lower bound.

mod attach;
mod demand;
mod moats;
mod network;
mod plan;
mod solved;
mod subsets;
mod terminals;
#[cfg(test)]
mod tests;

pub(super) use plan::cheapest_path;
pub(crate) use solved::{SolvedCase, Tables};

use itertools::Itertools;

use super::classes::{Cuts, Goals, Stand};
use super::handover::Handover;
use super::shuffle::{Spot, spots};
use crate::game::{Cell, MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};
use demand::{Demand, FAR, costs_from};
use network::Network;
use subsets::cheapest_tree;

/// Bytes for each cell in the arrays of this module.
const CELL_BYTES: u64 = 48;

/// The cases that are handed over may take one part in this many of the memory.
const HANDOVER_MEMORY_PARTS: u64 = 4;

/// Tightens the bounds on the fewest moves from both sides, and hands over the cases that it has solved.
pub(crate) fn tighten(
    position: &Position,
    progress: &MateProgress,
    handover: &Handover<SolvedCase>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let survey = Survey { handover: Some(handover), ..Survey::new(position, meter)? };
    // The least bound of the cases so far.
    let mut least = survey.without_king_moves(progress, meter)?;
    for &(distance, king) in &survey.kings {
        progress.require(least.min(distance));
        if distance > least || progress.open().is_none() {
            break;
        }
        least = survey.king(king, least, progress, meter)?;
    }
    if progress.open().is_some() {
        if least == FAR { progress.rule_out(MoveLimit::Unlimited) } else { progress.require(least) }
    }
    Ok(())
}

/// What the bounds for all kings of a position share.
pub(super) struct Survey<'a> {
    position: &'a Position,
    cuts: Cuts<'a>,
    spots: Vec<Spot>,
    pub(super) stands: Vec<Stand>,
    /// The kings that share a region with a stand, each after the pieces on its way there, fewest first.
    pub(super) kings: Vec<(u32, Cell)>,
    handover: Option<&'a Handover<SolvedCase>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(position: &'a Position, meter: &mut Meter) -> Result<Self, Stop> {
        let board = position.board();
        meter.budget().reserve(board.cell_count() as u64 * CELL_BYTES)?;
        let cuts = Cuts::new(position, meter)?;
        let spots = spots(position);
        let stands = Goals::new(position, &cuts, meter)?.stands(position);
        let to_stand = costs_from(board, &spots, stands.iter().map(|stand| stand.cell), |_| true, meter)?;
        let kings = position.pushers().map(|king| (to_stand[king.index()], king));
        let kings = kings.filter(|&(distance, _)| distance < FAR).sorted().collect();
        Ok(Self { position, cuts, spots, stands, kings, handover: None })
    }

    /// The bound for kings that are on a stand and stay there, which need only its gaps filled. Offers those turns.
    pub(super) fn without_king_moves(&self, progress: &MateProgress, meter: &mut Meter) -> Result<u32, Stop> {
        let mut least = FAR;
        for stand in self.stands.iter().filter(|stand| self.position.holds_king(stand.cell)) {
            least = least.min(stand.gaps);
            if progress.open().is_some_and(|open| stand.gaps <= *open.end()) {
                plan::stay(self.position, stand, progress, meter)?;
            }
        }
        Ok(least)
    }

    /// The lesser of `least` and a bound for the mates in which this king moves. Offers the turns that it comes across.
    pub(super) fn king(
        &self,
        king: Cell,
        mut least: u32,
        progress: &MateProgress,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let Self { position, cuts, spots, stands, .. } = self;
        meter.budget().report(format_args!("bounds: the king on {}", position.board().square(king)));
        for demand in demand::demands(position, cuts, spots, king, stands, meter)? {
            let Some(open) = progress.open() else { return Ok(0) };
            let cutoff = least.min(*open.end()).min(FAR - 1);
            let bound = match demand.floor > cutoff {
                true => demand.floor,
                false => settle(position, &demand, cutoff, progress, self.handover, meter)?,
            };
            least = least.min(bound);
        }
        Ok(least)
    }

    /// Whether some king can move to a stand with at most this many holes.
    pub(super) fn can_do_with(&self, holes: u32, meter: &mut Meter) -> Result<bool, Stop> {
        let Self { position, cuts, spots, stands, .. } = self;
        for &(_, king) in &self.kings {
            let demands = demand::demands(position, cuts, spots, king, stands, meter)?;
            if demands.first().is_some_and(|demand| demand.holes <= holes) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The holes that some king can get to, each after the pieces on the way, fewest first. A turn that brings a
    /// hole to a king has at least that many moves.
    pub(super) fn holes(&self, meter: &mut Meter) -> Result<Vec<(u32, Cell)>, Stop> {
        let board = self.position.board();
        let costs = costs_from(board, &self.spots, self.kings.iter().map(|king| king.1), |_| true, meter)?;
        let holes = board.cells().filter(|&cell| self.position.is_hole(cell) && costs[cell.index()] < FAR);
        Ok(holes.map(|hole| (costs[hole.index()], hole)).sorted().collect())
    }
}

/// The bound for one demand, or some bound above `cutoff`. Offers the turns that it comes across.
fn settle(
    position: &Position,
    demand: &Demand,
    cutoff: u32,
    progress: &MateProgress,
    handover: Option<&Handover<SolvedCase>>,
    meter: &mut Meter,
) -> Result<u32, Stop> {
    plan::leapfrog(position, demand, progress, meter)?;
    let Some(open) = progress.open() else { return Ok(demand.floor) };
    let cutoff = cutoff.min(*open.end());
    // Each gap in front of a stand takes a move, and so does the king.
    let goals =
        demand.stands.iter().filter(|stand| stand.gaps < cutoff).map(|stand| stand.cell).collect_vec();
    let network = Network::new(position, demand.king, &goals, demand.holes, cutoff, meter)?;
    let (tree, case) = cheapest_tree(&network, meter)?;
    let bound = demand.floor.max(case.least);
    if let Some(handover) = handover {
        let bytes: u64 = handover.items().iter().map(|earlier| earlier.bytes()).sum();
        if bytes + case.bytes() <= meter.budget().memory_bytes() / HANDOVER_MEMORY_PARTS {
            handover.leave(case);
        }
    }
    if let Some(tree) = tree {
        plan::through(position, demand, &network.cells(&tree), progress, meter)?;
    }
    Ok(bound)
}

/// Solves one case by itself, as far as sets of `most` pieces.
pub(crate) fn solve_case(
    position: &Position,
    king: Cell,
    goals: &[Cell],
    holes: u32,
    most: u32,
    meter: &mut Meter,
) -> Result<SolvedCase, Stop> {
    meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
    let network = Network::new(position, king, goals, holes, most.min(FAR - 1), meter)?;
    Ok(cheapest_tree(&network, meter)?.1)
}
