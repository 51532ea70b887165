//! The graph on which a subset table lies: the crossings of the rows and columns that cannot be left out.
//!
//! A column is left out if it holds no terminal, and each of its squares is no better than the squares on both
//! sides. A connected set can slide out of such a column at no loss, so some cheapest one only crosses it. Rows are
//! left out alike. On a plain board this leaves the Hanan grid.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::grid::{Ball, Grid};
use crate::game::{Cell, Direction};
use crate::runtime::{Meter, Stop};

/// A free square whose row and column are both kept.
pub(crate) struct LatticeNode {
    /// 1 for a piece, and 0 for a hole.
    pub(crate) pieces: u32,
    /// The next node in each direction, with the pieces on the way to it, this node's included.
    pub(crate) links: Vec<(usize, u32)>,
    /// The holes that the king needs to mate from here, if it could at all.
    pub(crate) need: Option<u32>,
}

pub(crate) struct Lattice {
    pub(crate) nodes: Vec<LatticeNode>,
    /// The node and the holes of each terminal: the king, and then the first square of each pool of holes in its reach.
    pub(crate) terminals: Vec<(usize, u32)>,
}

/// The free squares on which a lattice lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Board,
    /// Those on a path from the king that has no more pieces than there are moves.
    Reach,
}

impl Lattice {
    pub(super) fn new(
        extent: Extent,
        grid: &Grid,
        king: Cell,
        moves: u32,
        needs: &FxHashMap<Cell, u32>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let board = grid.board;
        let mut reach = Ball::new(grid.board);
        reach.measure(grid, &[king], moves, meter)?;
        let terminals = terminals(grid, king, &reach, meter)?;
        let is_usable = |cell| if extent == Extent::Board { grid.is_free(cell) } else { reach.has(cell) };
        let pieces = |cell| u32::from(!grid.is_hole(cell));
        let need = |cell| needs.get(&cell).copied().unwrap_or(u32::MAX);
        let mut columns = vec![false; board.width() as usize];
        let mut rows = vec![false; board.height() as usize];
        for cell in board.cells().filter(|&cell| is_usable(cell)) {
            meter.spend(4)?;
            let square = board.square(cell);
            let is_terminal = terminals.contains_key(&cell);
            let beats = |side| {
                let other = board.beside(cell, side);
                !grid.is_free(other) || pieces(cell) < pieces(other) || need(cell) < need(other)
            };
            columns[square.column() as usize] |=
                is_terminal || beats(Direction::Left) || beats(Direction::Right);
            rows[square.row() as usize] |= is_terminal || beats(Direction::Down) || beats(Direction::Up);
        }
        let is_kept =
            |cell| columns[board.square(cell).column() as usize] && rows[board.square(cell).row() as usize];
        let cells = board.cells().filter(|&cell| is_usable(cell) && is_kept(cell)).collect_vec();
        let link = |cell: Cell, side| {
            let mut passed = pieces(cell);
            for next in board.ray(cell, side).take_while(|&next| is_usable(next)) {
                if is_kept(next) {
                    return Some((cells.partition_point(|&cell| cell < next), passed));
                }
                passed += pieces(next);
            }
            None
        };
        let mut nodes = Vec::new();
        for &cell in &cells {
            meter.spend(16)?;
            let links = Direction::ALL.into_iter().filter_map(|side| link(cell, side)).collect();
            nodes.push(LatticeNode { pieces: pieces(cell), links, need: needs.get(&cell).copied() });
        }
        let in_order = terminals.into_iter().sorted_by_key(|&(cell, _)| (cell != king, cell));
        let terminals = in_order.map(|(first, holes)| (cells.partition_point(|&cell| cell < first), holes));
        Ok(Self { terminals: terminals.collect(), nodes })
    }

    /// The holes of a set of terminals, if it has the king.
    pub(crate) fn holes_with_king(&self, set: usize) -> Option<u32> {
        let members = self.terminals.iter().enumerate().filter(|(place, _)| set >> place & 1 == 1);
        (set & 1 == 1).then(|| members.map(|(_, terminal)| terminal.1).sum())
    }
}

fn terminals(grid: &Grid, king: Cell, reach: &Ball, meter: &mut Meter) -> Result<FxHashMap<Cell, u32>, Stop> {
    let mut pool = Ball::new(grid.board);
    let mut terminals = FxHashMap::from_iter([(king, 0)]);
    let mut counted = vec![false; grid.board.cell_count()];
    for first in grid.board.cells().filter(|&cell| grid.is_hole(cell) && reach.has(cell)) {
        if !counted[first.index()] {
            pool.measure(grid, &[first], 0, meter)?;
            pool.members.iter().for_each(|hole| counted[hole.index()] = true);
            terminals.insert(first, pool.members.len() as u32);
        }
    }
    Ok(terminals)
}
