//! Builds the evidence that no connected set is cheap enough for one king: its needs, and a subset table.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Transcript;
use super::classes::ClosedSet;
use crate::certificate::classes::ClassGraph;
use crate::certificate::danger::Danger;
use crate::certificate::lattice::Lattice;
use crate::certificate::trees::{COSTS_PER_WORK, MOST_COST, MOST_TERMINALS, halves};
use crate::game::Cell;
use crate::runtime::{Halt, Meter, Stop};

/// Needs are told apart up to this many holes.
const MOST_HOLES: u32 = 96;

/// One way to try the bound.
pub(super) struct TreePlan {
    king: Cell,
    /// The numbers of holes that get a closed set.
    shortages: Vec<u32>,
    lattice: Lattice,
}

impl TreePlan {
    /// The plans for a king: with one need for all squares, and if they differ, with each square's own.
    pub(super) fn all(
        danger: &Danger,
        graph: &ClassGraph,
        king: Cell,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<Vec<Self>, Stop> {
        if danger.stands.contains(&king) || moves >= MOST_COST as u32 {
            return Ok(Vec::new());
        }
        let mut needs: FxHashMap<Cell, u32> = danger.stands.iter().map(|&stand| (stand, 1)).collect();
        if Lattice::new(&danger.grid, king, moves, &needs, meter)?.terminals.len() > MOST_TERMINALS {
            return Ok(Vec::new());
        }
        for holes in 1..=graph.total(king).min(MOST_HOLES) {
            let unreached = closed_set(graph, king, holes, danger.stands.clone(), meter)?.1;
            if unreached.is_empty() {
                break;
            }
            needs.extend(unreached.into_iter().map(|stand| (stand, holes + 1)));
        }
        let least = needs.values().copied().min().unwrap_or(1);
        let alike = needs.keys().map(|&stand| (stand, least)).collect();
        let plan = |needs: FxHashMap<Cell, u32>| {
            let shortages =
                needs.values().map(|need| need - 1).filter(|&holes| holes > 0).unique().sorted().collect();
            Ok(Self { king, shortages, lattice: Lattice::new(&danger.grid, king, moves, &needs, meter)? })
        };
        [alike, needs].into_iter().dedup().map(plan).collect()
    }

    /// The work that the table takes.
    pub(super) fn work(&self) -> u64 {
        let (terminals, width) = (self.lattice.terminals.len() as u32, self.lattice.nodes.len());
        3u64.pow(terminals) / 2 * (1 + width / COSTS_PER_WORK) as u64 + ((width as u64) << terminals)
    }

    /// The table, if it shows that every connected set has more than `moves` pieces.
    pub(super) fn table(&self, moves: u32, meter: &mut Meter) -> Result<Option<Vec<Vec<i32>>>, Stop> {
        let (lattice, width) = (&self.lattice, self.lattice.nodes.len());
        let sets = 1usize << lattice.terminals.len();
        meter.budget().reserve((sets * width * size_of::<i32>()) as u64)?;
        let mut rows = vec![Vec::new()];
        for set in 1..sets {
            meter.budget().report(format_args!("filling the table: row {set} of {}", sets - 1));
            let mut row = vec![moves as i32 + 1; width];
            if set.is_power_of_two() {
                row[lattice.terminals[set.ilog2() as usize].0] = 0;
            }
            for (a, b) in halves(set) {
                meter.spend((1 + width / COSTS_PER_WORK) as u64)?;
                let sums = rows[a].iter().zip(&rows[b]).map(|(a, b): (&i32, &i32)| a + b);
                row.iter_mut().zip(sums).for_each(|(cost, sum)| *cost = sum.min(*cost));
            }
            spread(lattice, &mut row);
            let holes = lattice.holes_with_king(set);
            let mut ends =
                lattice.nodes.iter().zip(&row).filter(|(node, _)| node.need.is_some() && node.need <= holes);
            if ends.any(|(node, &cost)| cost as u32 + node.pieces <= moves) {
                return Ok(None);
            }
            rows.push(row);
        }
        Ok(Some(rows))
    }

    pub(super) fn write(
        &self,
        graph: &ClassGraph,
        rows: &[Vec<i32>],
        transcript: &mut Transcript,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        transcript.line(format_args!("trees {}", graph.parts.board.square(self.king)))?;
        for &holes in &self.shortages {
            transcript.line(format_args!("holes {holes}"))?;
            closed_set(graph, self.king, holes, FxHashSet::default(), meter)?.0.write(transcript)?;
        }
        for (set, row) in rows.iter().enumerate().skip(1) {
            meter.budget().report(format_args!("writing the table: row {set} of {}", rows.len() - 1));
            meter.spend(row.len() as u64)?;
            transcript.line(format_args!("costs {}", row.iter().join(" ")))?;
        }
        Ok(())
    }
}

/// The classes of a king with this many holes, and those of the `stands` that it never gets to.
fn closed_set<'a>(
    graph: &'a ClassGraph<'a>,
    king: Cell,
    holes: u32,
    mut stands: FxHashSet<Cell>,
    meter: &mut Meter,
) -> Result<(ClosedSet<'a>, FxHashSet<Cell>), Stop> {
    let mut set = ClosedSet::new(graph);
    set.extend(graph.start(king, holes), meter, &mut |placement| {
        stands.remove(&placement.king);
        true
    })?;
    Ok((set, stands))
}

/// Lowers each cost to the least over all paths.
fn spread(lattice: &Lattice, row: &mut [i32]) {
    let mut heap: BinaryHeap<_> = row.iter().copied().zip(0..).map(Reverse).collect();
    while let Some(Reverse((cost, node))) = heap.pop() {
        let links = if cost == row[node] { &lattice.nodes[node].links[..] } else { &[] };
        for &(next, pieces) in links {
            if cost + (pieces as i32) < row[next] {
                row[next] = cost + pieces as i32;
                heap.push(Reverse((row[next], next)));
            }
        }
    }
}
