//! The bound from trees: a lower bound on the moves of a mate, and turns that often meet it.
//!
//! Take the squares that are empty at some time during a mate, and among them the connected set that holds
//! the king. Every piece that starts in this set has to move. The set holds the king's path to a stand, and
//! at least as many holes as the king needs to get there. So the mate has at least as many moves as there are
//! pieces in the *cheapest* connected set that holds the king, a stand and that many holes. This is a
//! node-weighted Steiner tree problem.
//!
//! ```text
//! 4  . o . o      The only open edge is below a1, so the king must get to a2. No pawn can pass it on the way,
//! 3  o            so it needs 2 holes. The cheapest set has the 5 pieces c2, b2, a2, a3 and b4,
//! 2  o o O        and there is a mate in 5 moves.
//! 1  x
//!    a b c d
//! ```
//!
//! A *stand* is a square from which the king could mate. The stands for which one king needs equally many
//! holes are a *demand*, and its Steiner problem is a *case*. The bound is the least over all the cases.
//!
//! Emptying the king's path with the holes of that set often gives a turn. If it has no more moves than the
//! bound, it is a shortest.
//!
//! | File | Step |
//! | --- | --- |
//! | `demand` | how many holes each stand needs |
//! | `network`, `terminals` | the Steiner problem for one need, on a small graph |
//! | `subsets` | its exact solution, pruned by `moats` and `attach` |
//! | `plan` | turns, which are the upper bounds |
//! | `solved` | what a certificate needs of the solution |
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

use super::classes::{Approaches, Cuts, Stand};
use super::handover::Handover;
use super::shuffle::{Spot, spots};
use crate::game::{Cell, MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};
use demand::{Demand, INFINITE, costs_from};
use network::Network;
use subsets::cheapest_tree;

/// The memory that this module's arrays take for each cell.
const CELL_BYTES: u64 = 48;

/// Each plan passes over the board, so they are made for only this many of the kings that start on a stand.
const MOST_STANDING_PLANS: u32 = 256;

/// The cases that are kept for a certificate may take the memory divided by this.
const HANDOVER_MEMORY_PARTS: u64 = 4;

/// Tightens the bounds on the fewest moves from both sides, and hands over the cases that it has solved.
pub(crate) fn tighten(
    position: &Position,
    progress: &MateProgress,
    handover: &Handover<SolvedCase>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let survey = Survey { handover: Some(handover), ..Survey::new(position, meter)? };
    // A mate falls under one of the cases, so the bound is the least over them all. The kings come nearest
    // first, and a king needs at least its distance, so that much is proved even before its cases are solved.
    let mut least = survey.without_king_moves(progress, meter)?;
    for &(distance, king) in &survey.kings {
        progress.require(least.min(distance));
        if distance > least || progress.open().is_none() {
            break;
        }
        least = survey.bound_for_king(king, least, progress, meter)?;
    }
    if progress.open().is_some() {
        if least == INFINITE { progress.rule_out(MoveLimit::Unlimited) } else { progress.require(least) }
    }
    Ok(())
}

/// The facts about a position that the bounds for all its kings share. The bound for a sliding king uses them
/// too.
pub(super) struct Survey<'a> {
    position: &'a Position,
    cuts: Cuts<'a>,
    spots: Vec<Spot>,
    pub(super) stands: Vec<Stand>,
    /// The kings that share a region with a stand, each with the fewest pieces on a path to one. The nearest
    /// come first.
    pub(super) kings: Vec<(u32, Cell)>,
    handover: Option<&'a Handover<SolvedCase>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(position: &'a Position, meter: &mut Meter) -> Result<Self, Stop> {
        let board = position.board();
        meter.budget().reserve(board.cell_count() as u64 * CELL_BYTES)?;
        let cuts = Cuts::new(position, meter)?;
        let spots = spots(position);
        let stands = Approaches::new(position, &cuts, meter)?.stands(position);
        let to_stand = costs_from(board, &spots, stands.iter().map(|stand| stand.cell), |_| true, meter)?;
        let kings = position.pushers().map(|king| (to_stand[king.index()], king));
        let kings = kings.filter(|&(distance, _)| distance < INFINITE).sorted().collect();
        Ok(Self { position, cuts, spots, stands, kings, handover: None })
    }

    /// A lower bound for the mates in which the king starts on its stand, which is the number of gaps. It
    /// also offers such turns to `progress`.
    pub(super) fn without_king_moves(&self, progress: &MateProgress, meter: &mut Meter) -> Result<u32, Stop> {
        let mut least = INFINITE;
        let mut plans = 0;
        for stand in self.stands.iter().filter(|stand| self.position.holds_king(stand.cell)) {
            least = least.min(stand.gaps);
            if plans < MOST_STANDING_PLANS && progress.open().is_some_and(|open| stand.gaps <= *open.end()) {
                plans += 1;
                plan::from_stand(self.position, stand, progress, meter)?;
            }
        }
        Ok(least)
    }

    /// A lower bound for the mates in which this king moves, or `least` if that is smaller. It also offers
    /// the turns that it finds to `progress`.
    pub(super) fn bound_for_king(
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
            let cutoff = least.min(*open.end()).min(INFINITE - 1);
            let bound = match demand.floor > cutoff {
                true => demand.floor,
                false => bound_for_demand(position, &demand, cutoff, progress, self.handover, meter)?,
            };
            least = least.min(bound);
        }
        Ok(least)
    }

    /// Whether some king needs at most this many holes to get to a stand.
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

    /// The holes that share a region with a king, each with the fewest pieces on a path between them. The
    /// nearest come first. A turn that brings a hole to a king has at least that many moves.
    pub(super) fn holes(&self, meter: &mut Meter) -> Result<Vec<(u32, Cell)>, Stop> {
        let board = self.position.board();
        let costs = costs_from(board, &self.spots, self.kings.iter().map(|king| king.1), |_| true, meter)?;
        let holes =
            board.cells().filter(|&cell| self.position.is_hole(cell) && costs[cell.index()] < INFINITE);
        Ok(holes.map(|hole| (costs[hole.index()], hole)).sorted().collect())
    }
}

/// A lower bound for one demand. Above `cutoff` it is not worked out exactly. The turns that are found go to
/// `progress`.
fn bound_for_demand(
    position: &Position,
    demand: &Demand,
    cutoff: u32,
    progress: &MateProgress,
    handover: Option<&Handover<SolvedCase>>,
    meter: &mut Meter,
) -> Result<u32, Stop> {
    plan::in_stretches(position, demand, progress, meter)?;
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
        plan::through_tree(position, demand, &network.cells(&tree), progress, meter)?;
    }
    Ok(bound)
}

/// Solves one case by itself, for the writer of a certificate. Sets of more than `most` pieces are not
/// considered.
pub(crate) fn solve_case(
    position: &Position,
    king: Cell,
    goals: &[Cell],
    holes: u32,
    most: u32,
    meter: &mut Meter,
) -> Result<SolvedCase, Stop> {
    meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
    let network = Network::new(position, king, goals, holes, most.min(INFINITE - 1), meter)?;
    Ok(cheapest_tree(&network, meter)?.1)
}
