//! Checks that one king cannot mate, because every connected set that it could use has more pieces than there are moves.
//!
//! The squares that are ever empty around the king's path are connected, and each piece among them costs a move.
//! They include a square to mate from, and as many holes as the king needs to get there. Closed sets of classes
//! show that need, and a table gives a lower bound on the pieces for each set of terminals.
//!
//! Version 1 of the format has only this whole table. The pruned one of `steiner` is what is written now.

use rustc_hash::FxHashMap;

use super::candidates::MateCandidates;
use super::classes::{ClassGraph, holds};
use super::lattice::{Extent, Lattice};
use super::records::{Records, ensure};
use crate::game::Cell;
use crate::runtime::{Halt, Meter};

/// A table has a row for each set of terminals, so a larger one could not be stored.
const MOST_TERMINALS: usize = 24;

/// The greatest cost. The sum of two stays within `i32`, which every vector unit compares quickly.
pub(crate) const MOST_COST: i32 = 1 << 29;

/// Costs that are added and compared in one unit of work.
pub(crate) const COSTS_PER_WORK: usize = 64;

/// The ways to divide a set of terminals in two.
pub(crate) fn halves(set: usize) -> impl Iterator<Item = (usize, usize)> {
    // The lowest member always goes to the second half.
    let others = set & (set - 1);
    let subsets = std::iter::successors(Some(others), move |subset| Some(subset.checked_sub(1)? & others));
    subsets.take_while(|&subset| subset != 0).map(move |subset| (subset, set - subset))
}

pub(super) fn check(
    candidates: &MateCandidates,
    king: Cell,
    moves: u32,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let needs = read_needs(candidates, king, records, meter)?;
    check_table(
        &Lattice::new(Extent::Board, &candidates.grid, king, moves, &needs, meter)?,
        moves,
        records,
        meter,
    )
}

/// Reads the closed sets of classes, and gives the holes that the king needs to get to each stand.
pub(super) fn read_needs(
    MateCandidates { grid, stands, .. }: &MateCandidates,
    king: Cell,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<FxHashMap<Cell, u32>, Halt> {
    ensure!(!stands.contains(&king), "the king might mate without moving");
    let graph = ClassGraph::new(grid, &[], meter)?;
    let mut needs = stands.iter().map(|&stand| (stand, 1)).collect::<FxHashMap<_, _>>();
    let mut shown = 0;
    while let Some(fields) = records.take("holes")? {
        let holes: u32 = fields.last()?;
        ensure!(
            shown < holes && holes <= graph.total(king),
            "the holes must rise, up to those of the king's region"
        );
        let mut unreached = stands.clone();
        let region = graph.parts.region(king);
        let total = |cell| if graph.parts.region(cell) == region { holes } else { 0 };
        let set = graph.read_closed(records, &total, meter, &mut |placement| {
            unreached.remove(&placement.king);
            Ok(())
        })?;
        ensure!(holds(&set, graph.start(king, holes)), "the king does not start in the listed classes");
        needs.extend(unreached.into_iter().map(|stand| (stand, holes + 1)));
        shown = holes;
    }
    Ok(needs)
}

/// A set's row gives, for each node, at most the pieces that it takes to join the set to it, without its own.
fn check_table(lattice: &Lattice, moves: u32, records: &mut Records, meter: &mut Meter) -> Result<(), Halt> {
    let width = lattice.nodes.len();
    let terminals = lattice.terminals.len();
    ensure!(terminals <= MOST_TERMINALS, "no table can hold {terminals} terminals");
    let mut rows = vec![Vec::new()];
    for set in 1..1usize << terminals {
        meter.budget().report(format_args!("checking the table: row {set} of {}", (1 << terminals) - 1));
        let mut fields = records.expect("costs")?;
        let mut row = Vec::with_capacity(width);
        for _ in 0..width {
            row.push(fields.next::<i32>()?);
        }
        fields.finish()?;
        ensure!(row.iter().all(|cost| (0..=MOST_COST).contains(cost)), "a cost is out of range");
        if set.is_power_of_two() {
            ensure!(
                row[lattice.terminals[set.ilog2() as usize].0] == 0,
                "a terminal must cost 0 at its own node"
            );
        }
        for (a, b) in halves(set) {
            meter.spend((1 + width / COSTS_PER_WORK) as u64)?;
            let sums = rows[a].iter().zip(&rows[b]).map(|(a, b): (&i32, &i32)| a + b);
            let too_high = row.iter().zip(sums).fold(false, |found, (&cost, sum)| found | (cost > sum));
            ensure!(!too_high, "a cost is above the sum of those in rows {a} and {b}");
        }
        let holes = lattice.holes_with_king(set);
        for (node, cost) in lattice.nodes.iter().zip(row.iter().map(|&cost| cost as u32)) {
            let spreads = node.links.iter().all(|&(next, pieces)| row[next] as u32 <= cost + pieces);
            ensure!(spreads, "a cost is above a neighbour's and the pieces between");
            let is_enough = node.need.zip(holes).is_some_and(|(need, holes)| holes >= need);
            ensure!(
                !is_enough || cost + node.pieces > moves,
                "the table allows a set of {} pieces",
                cost + node.pieces
            );
        }
        rows.push(row);
    }
    Ok(())
}
