//! Lower and upper bounds on the fewest moves, which meet when holes are scarce.
//!
//! Every move vacates one square, and a hole never leaves its component of the squares that are ever empty.
//! So if the class graph shows that a king needs some number of holes to get to a line, the moves are at
//! least the pieces in the cheapest connected set that holds the king, that square and that many holes.
//! Emptying the king's path through that set is a turn, and often has just that many moves.

mod attach;
mod demand;
mod moats;
mod network;
mod plan;
mod subsets;
mod terminals;
#[cfg(test)]
mod tests;

#[allow(unused_imports)]
pub(crate) use network::{Network, NodeId, Tree};
pub(crate) use subsets::cheapest_tree;

use itertools::Itertools;

use super::classes::{Cuts, Goals};
use super::shuffle::spots;
use crate::game::{MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};
use demand::{Demand, FAR, costs_from};

/// Bytes for each cell in the arrays of this module.
const CELL_BYTES: u64 = 48;

/// Tightens the progress from both sides. `connect` finds a network's cheapest tree if it costs at most
/// [`Network::cutoff`].
pub(crate) fn tighten<E: From<Stop>>(
    position: &Position,
    progress: &MateProgress,
    meter: &mut Meter,
    mut connect: impl FnMut(&Network, &mut Meter) -> Result<Option<Tree>, E>,
) -> Result<(), E> {
    let board = position.board();
    meter.budget().reserve(board.cell_count() as u64 * CELL_BYTES)?;
    let (cuts, spots) = (Cuts::new(position, meter)?, spots(position));
    let stands = Goals::new(position, &cuts, meter)?.stands(position);
    // The least bound of the cases so far. Kings already on a line need only its gaps filled.
    let mut least = FAR;
    for stand in stands.iter().filter(|stand| position.holds_king(stand.cell)) {
        least = least.min(stand.gaps);
        if progress.open().is_some_and(|open| stand.gaps <= *open.end()) {
            plan::stay(position, stand, progress, meter)?;
        }
    }
    let to_line = costs_from(board, &spots, stands.iter().map(|stand| stand.cell), |_| true, meter)?;
    let kings = position.pushers().map(|king| (to_line[king.index()], king)).sorted();
    for (distance, king) in kings.take_while(|&(distance, _)| distance < FAR) {
        progress.require(least.min(distance));
        if distance > least || progress.open().is_none() {
            break;
        }
        meter.budget().report(format_args!("bounds: the king on {}", board.square(king)));
        for demand in demand::demands(position, &cuts, &spots, king, &stands, meter)? {
            let Some(open) = progress.open() else { return Ok(()) };
            let cutoff = least.min(*open.end()).min(FAR - 1);
            let bound = match demand.floor > cutoff {
                true => demand.floor,
                false => settle(position, &demand, cutoff, progress, meter, &mut connect)?,
            };
            least = least.min(bound);
        }
    }
    if progress.open().is_some() {
        if least == FAR { progress.rule_out(MoveLimit::Unlimited) } else { progress.require(least) }
    }
    Ok(())
}

/// The bound for one demand, or some bound above `cutoff`. Offers the turns that it comes across.
fn settle<E: From<Stop>>(
    position: &Position,
    demand: &Demand,
    cutoff: u32,
    progress: &MateProgress,
    meter: &mut Meter,
    connect: &mut impl FnMut(&Network, &mut Meter) -> Result<Option<Tree>, E>,
) -> Result<u32, E> {
    plan::leapfrog(position, demand, progress, meter)?;
    let Some(open) = progress.open() else { return Ok(demand.floor) };
    let network = Network::new(position, demand, cutoff.min(*open.end()), meter)?;
    let Some(tree) = connect(&network, meter)? else { return Ok(demand.floor.max(network.cutoff() + 1)) };
    plan::through(position, demand, &network.cells(&tree), progress, meter)?;
    Ok(demand.floor.max(network.cost(&tree)))
}
