//! Works out how many holes a king *needs* to get to each stand, and groups the stands by that number.
//!
//! A king in a corridor of n squares needs n holes ahead of it, since no pawn can pass it there. In general
//! the need is found by the search over classes, which is run with 1 hole, then with 2, and so on. Each group
//! of stands is a [`Demand`], and becomes one Steiner problem. `docs/methods/proof-trees.md` proves that the
//! demands cover every mate in which the king moves.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::direct::classes::{ClassSearch, Cuts, HoleRange, Stand};
use crate::direct::shuffle::Spot;
use crate::game::{Board, Cell, Position};
use crate::runtime::{Meter, Stop};

/// The cost of what cannot be reached. The sum of a few of these still fits an `i32`.
pub(super) const INFINITE: u32 = 1 << 29;

/// Needs are worked out exactly up to this many holes. Any greater need counts as one more, which keeps the
/// bound true.
const MOST_HOLES: u32 = 96;

/// One case of the bound: a king mates from one of `stands`, and cannot get there with fewer than `holes`.
pub(super) struct Demand {
    pub(super) king: Cell,
    pub(super) stands: Vec<Stand>,
    pub(super) holes: u32,
    /// The number of holes in the king's region.
    pub(super) supply: u32,
    /// A simple lower bound, from the pieces on the king's path and the gaps of the stand alone.
    pub(super) floor: u32,
}

/// For each cell, the fewest pieces on a path to it from one of `sources`, counting both ends. A path goes on
/// only from the cells that are `passable`. This is a 0-1 breadth-first search.
pub(super) fn costs_from(
    board: &Board,
    spots: &[Spot],
    sources: impl Iterator<Item = Cell>,
    passable: impl Fn(Cell) -> bool,
    meter: &mut Meter,
) -> Result<Vec<u32>, Stop> {
    let mut costs = vec![INFINITE; spots.len()];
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

/// The demands of the mates in which this king moves, by rising need.
///
/// The holes that take part in a mate are some of the real ones, and it is not known which. So the search
/// lets the king start with any share of the real holes of each part around it.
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
    let mut walk = ClassSearch::new(board, cuts);
    let mut reached_with = |holes: u32, wanted: &FxHashSet<Cell>, meter: &mut Meter| {
        let elsewhere = |here: u32| around.total() - here;
        walk.restart(holes);
        walk.start(
            king,
            around.map(|x| HoleRange { least: holes.saturating_sub(elsewhere(x)), most: x.min(holes) }),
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
        // A stand without gaps shields those behind it, if it needs no more holes than they do. Any set of
        // squares that holds a path over it also serves that stand, whose own demand gives a bound at least
        // as low. So paths stop there.
        let earlier =
            demands.iter().flat_map(|demand| &demand.stands).chain(&stands).filter(|stand| stand.gaps == 0);
        let earlier: FxHashSet<Cell> = earlier.map(|stand| stand.cell).collect();
        let costs = costs_from(board, spots, [king].into_iter(), |cell| !earlier.contains(&cell), meter)?;
        stands.retain(|stand| costs[stand.cell.index()] < INFINITE);
        let bound = |stand: &Stand| costs[stand.cell.index()].max(stand.gaps + 1);
        stands.sort_by_key(bound);
        if let Some(floor) = stands.first().map(bound) {
            demands.push(Demand { king, stands, holes, supply: around.total(), floor });
        }
    }
    Ok(demands)
}
