//! How many holes a king needs to get to each square of the lines.
//!
//! `docs/methods/proof-trees.md` proves that the demands cover every mate in which the king moves.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::direct::classes::{Cuts, Holes, Stand, Walk};
use crate::direct::shuffle::Spot;
use crate::game::{Board, Cell, Position};
use crate::runtime::{Meter, Stop};

/// The cost of what cannot be reached. Sums of a few stay within `i32`.
pub(super) const FAR: u32 = 1 << 29;

/// Needs are told apart up to this many holes; a greater need counts as one more.
const MOST_HOLES: u32 = 96;

/// One case of the bound: a king mates from one of `stands`, and cannot get there with fewer than `holes`.
pub(super) struct Demand {
    pub(super) king: Cell,
    pub(super) stands: Vec<Stand>,
    pub(super) holes: u32,
    /// All the holes that the king can get.
    pub(super) supply: u32,
    /// A bound from the king's path and the lines' gaps alone.
    pub(super) floor: u32,
}

/// For each cell, the fewest pieces on a path to it from one of `sources`, counting both ends.
/// The path goes on only from cells that are `passable`.
pub(super) fn costs_from(
    board: &Board,
    spots: &[Spot],
    sources: impl Iterator<Item = Cell>,
    passable: impl Fn(Cell) -> bool,
    meter: &mut Meter,
) -> Result<Vec<u32>, Stop> {
    let mut costs = vec![FAR; spots.len()];
    let mut queue = VecDeque::new();
    let mut enter = |queue: &mut VecDeque<(Cell, u32)>, cell: Cell, before: u32| match spots[cell.index()] {
        Spot::Hole if before < costs[cell.index()] => {
            costs[cell.index()] = before;
            queue.push_front((cell, before));
        }
        Spot::Piece if before + 1 < costs[cell.index()] => {
            costs[cell.index()] = before + 1;
            queue.push_back((cell, before + 1));
        }
        _ => {}
    };
    sources.for_each(|cell| enter(&mut queue, cell, 0));
    while let Some((cell, cost)) = queue.pop_front() {
        meter.spend(1)?;
        if passable(cell) {
            board.neighbours(cell).for_each(|next| enter(&mut queue, next, cost));
        }
    }
    Ok(costs)
}

/// The cases in which this king moves, by rising need.
///
/// The holes that take part are some of the real ones, so the king may start with any share of those in each
/// part around it.
pub(super) fn demands(
    position: &Position,
    cuts: &Cuts,
    spots: &[Spot],
    king: Cell,
    stands: &[Stand],
    meter: &mut Meter,
) -> Result<Vec<Demand>, Stop> {
    let board = position.board();
    let around = cuts.holes_around(king);
    let mut walk = Walk::new(board, cuts);
    let mut reached_with = |holes: u32, wanted: &FxHashSet<Cell>, meter: &mut Meter| {
        let elsewhere = |here: u32| around.total() - here;
        walk.restart(holes);
        walk.start(
            king,
            around.map(|x| Holes { least: holes.saturating_sub(elsewhere(x)), most: x.min(holes) }),
        );
        let mut reached = FxHashSet::default();
        walk.run(meter, |arrival| {
            reached.extend(wanted.get(&arrival.to));
            (reached.len() == wanted.len()).then_some(())
        })?;
        Ok(reached)
    };
    let mut waiting = reached_with(around.total(), &stands.iter().map(|stand| stand.cell).collect(), meter)?;
    waiting.remove(&king);
    let mut needs = FxHashMap::default();
    for holes in 1..=around.total().min(MOST_HOLES + 1) {
        if waiting.is_empty() {
            break;
        }
        let last = holes == around.total() || holes > MOST_HOLES;
        for cell in if last { waiting.clone() } else { reached_with(holes, &waiting, meter)? } {
            waiting.remove(&cell);
            needs.insert(cell, holes);
        }
    }
    let by_need = stands.iter().filter_map(|&stand| Some((*needs.get(&stand.cell)?, stand))).into_group_map();
    let mut demands: Vec<Demand> = Vec::new();
    for (holes, mut stands) in by_need.into_iter().sorted_by_key(|entry| entry.0) {
        // The king's path need not run over a stand that has no gaps and needs no more holes: any set of squares
        // that holds such a path also serves that stand, whose own case gives a bound at least as low.
        let earlier =
            demands.iter().flat_map(|demand| &demand.stands).chain(&stands).filter(|stand| stand.gaps == 0);
        let earlier: FxHashSet<Cell> = earlier.map(|stand| stand.cell).collect();
        let costs = costs_from(board, spots, [king].into_iter(), |cell| !earlier.contains(&cell), meter)?;
        stands.retain(|stand| costs[stand.cell.index()] < FAR);
        let bound = |stand: &Stand| costs[stand.cell.index()].max(stand.gaps + 1);
        stands.sort_by_key(bound);
        if let Some(floor) = stands.first().map(bound) {
            demands.push(Demand { king, stands, holes, supply: around.total(), floor });
        }
    }
    Ok(demands)
}
