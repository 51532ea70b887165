//! The cheapest connected set, by the algorithm of Dreyfus and Wagner, on every square and with nothing pruned.
//!
//! It is the plain reference for the bound from Steiner trees. The *terminals* are the king and one square of each
//! pool. For each set of terminals and each square, a table holds the least cost of a connected set that contains them
//! all. Such a set either branches at the square, and is the union of two sets for fewer terminals, or is a set for a
//! neighbouring square with this one added. Each row of the table is filled by those two steps in turn.

use itertools::Itertools;

use crate::game::{Cell, Position};

/// The table has a row for each set of pools, and its time triples with each pool.
const MOST_POOLS: usize = 7;
const MOST_SQUARES: usize = 200;

const NO_SET: u32 = u32::MAX / 2;

/// The fewest of the mover's pieces in a connected set that holds a king, some holes and one more square.
pub(super) struct PlainTrees {
    /// One row for each set of pools. It has the number of holes in those pools, and for each cell the least cost of a
    /// connected set that contains the pools, the king and the cell.
    rows: Vec<(u32, Vec<u32>)>,
}

impl PlainTrees {
    /// `None` if the board is too large.
    pub(super) fn new(position: &Position, king: Cell) -> Option<Self> {
        let board = position.board();
        let pools = pools(position);
        if pools.len() > MOST_POOLS || board.area() > MOST_SQUARES {
            return None;
        }
        let free =
            board.cells().filter(|&cell| !position.holds(cell, position.mover().other())).collect_vec();
        let cost = |cell: Cell| u32::from(!position.is_hole(cell));
        let terminals = [(king, 0)].into_iter().chain(pools).collect_vec();
        let mut table = vec![Vec::new()];
        for set in 1..1usize << terminals.len() {
            let mut row = vec![NO_SET; board.cell_count()];
            if set.is_power_of_two() {
                let (cell, _) = terminals[set.ilog2() as usize];
                row[cell.index()] = cost(cell);
            }
            // Two sets meet at the cell, whose cost must be counted only once.
            for part in (1..set).filter(|&part| part & set == part && part < set - part) {
                let (a, b): (&Vec<u32>, &Vec<u32>) = (&table[part], &table[set - part]);
                for &cell in &free {
                    row[cell.index()] = row[cell.index()].min(a[cell.index()] + b[cell.index()] - cost(cell));
                }
            }
            // A set grows by one neighbouring square, until no entry improves.
            let mut changed = free.clone();
            while let Some(cell) = changed.pop() {
                for next in
                    board.neighbours(cell).filter(|&next| !position.holds(next, position.mover().other()))
                {
                    if row[cell.index()] + cost(next) < row[next.index()] {
                        row[next.index()] = row[cell.index()] + cost(next);
                        changed.push(next);
                    }
                }
            }
            table.push(row);
        }
        let holes = |set: usize| {
            terminals
                .iter()
                .enumerate()
                .filter(|(bit, _)| set >> bit & 1 == 1)
                .map(|(_, &(_, size))| size)
                .sum()
        };
        let with_king = table.into_iter().enumerate().filter(|(set, _)| set & 1 == 1);
        Some(Self { rows: with_king.map(|(set, row)| (holes(set), row)).collect() })
    }

    /// The pieces in the cheapest set that holds the king, one of the goals and this many holes, if there is one.
    pub(super) fn cheapest(&self, goals: &[Cell], holes: u32) -> Option<u32> {
        let rows = self.rows.iter().filter(|&&(held, _)| held >= holes);
        // The cost of a square is taken off at each meeting, so a sum with no set in it can be a little below `NO_SET`.
        rows.flat_map(|(_, row)| goals.iter().map(|goal| row[goal.index()]))
            .min()
            .filter(|&pieces| pieces < NO_SET / 2)
    }
}

/// One square of each connected pool of holes, and the pool's size.
fn pools(position: &Position) -> Vec<(Cell, u32)> {
    let mut holes = position.board().cells().filter(|&cell| position.is_hole(cell)).collect_vec();
    let mut pools = Vec::new();
    while let Some(first) = holes.pop() {
        let mut pool = vec![first];
        let mut spread = 0;
        while let Some(&cell) = pool.get(spread) {
            pool.extend(holes.extract_if(.., |hole| position.board().neighbours(cell).contains(hole)));
            spread += 1;
        }
        pools.push((first, pool.len() as u32));
    }
    pools
}
