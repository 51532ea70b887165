//! A lower bound on the holes that a king needs to get to each square.
//!
//! A *bridge* is an edge between adjacent squares that lies on no cycle. A *corridor* is a path of bridges with no
//! side branch between its ends. No piece can get past a king that is in a corridor, so each step forward uses up one
//! of the holes ahead of it. A corridor of m edges therefore takes m holes, and any move at all takes one.
//!
//! ```text
//! 2  o o       o o
//! 1  O o o o o o .      The four edges from b1 to f1 are a corridor, so the king needs 4 holes to get to f1.
//!    a b c d e f g
//! ```
//!
//! The bridges are found by Tarjan's depth-first search. `docs/methods/proof-scope.md` has the proof.

use crate::game::{Board, Cell, Direction};

/// The need of a square that the king cannot get to.
pub(super) const UNREACHABLE: u32 = u32::MAX;

/// A square as the depth-first search met it. Visits are numbered in the order of the search.
#[derive(Clone, Copy)]
struct Visit {
    cell: Cell,
    /// The earlier visit from which this one came.
    parent: usize,
    /// Tarjan's low link: the earliest visit that an edge from this one's subtree leads back to.
    low: usize,
}

/// For each cell, a lower bound on the holes that take part if this king gets there over `cells`.
pub(super) fn holes_needed(board: &Board, cells: &[Cell], king: Cell) -> Vec<u32> {
    let mut usable = vec![false; board.cell_count()];
    cells.iter().for_each(|cell| usable[cell.index()] = true);
    let visits = depth_first(board, &usable, king);
    let mut needs = vec![UNREACHABLE; board.cell_count()];
    needs[king.index()] = 0;
    // For each visit, the length of the corridor that ends there.
    let mut lengths = vec![0; visits.len()];
    for (number, &Visit { cell, parent, low }) in visits.iter().enumerate().skip(1) {
        let before = visits[parent].cell;
        // The edge from the parent is a bridge if nothing in this subtree leads back to the parent or beyond.
        if low > parent {
            let goes_on = board.neighbours(before).filter(|next| usable[next.index()]).count() == 2;
            lengths[number] = 1 + if goes_on { lengths[parent] } else { 0 };
        }
        needs[cell.index()] = needs[before.index()].max(lengths[number]).max(1);
    }
    needs
}

fn depth_first(board: &Board, usable: &[bool], root: Cell) -> Vec<Visit> {
    let mut numbers: Vec<Option<u32>> = vec![None; board.cell_count()];
    numbers[root.index()] = Some(0);
    let mut visits = vec![Visit { cell: root, parent: 0, low: 0 }];
    let mut stack = vec![(0, Direction::ALL.into_iter())];
    while let Some((number, sides)) = stack.last_mut() {
        let (number, Visit { cell, parent, low }) = (*number, visits[*number]);
        let Some(next) = sides.next().map(|side| board.beside(cell, side)) else {
            visits[parent].low = visits[parent].low.min(low);
            stack.pop();
            continue;
        };
        match numbers[next.index()].map(|other| other as usize) {
            Some(other) if other != parent => visits[number].low = low.min(other),
            None if usable[next.index()] => {
                numbers[next.index()] = Some(visits.len() as u32);
                stack.push((visits.len(), Direction::ALL.into_iter()));
                visits.push(Visit { cell: next, parent: number, low: visits.len() });
            }
            _ => {}
        }
    }
    visits
}
