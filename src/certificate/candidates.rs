//! The kings that might mate within a limit on moves, and the squares from which they might, before any evidence is
//! read.
//!
//! A king that is not on a stand has to move to one, and each of the mover's pieces on its path takes a move. So it
//! needs no evidence if every such path has more pieces than there are moves.

use rustc_hash::FxHashSet;

use super::grid::{Ball, Grid};
use super::listing::OpenEdges;
use crate::game::{Cell, MoveLimit, Position};
use crate::runtime::{Meter, Stop};

/// Bytes for each cell in the arrays of [`MateCandidates`].
const CELL_BYTES: u64 = 24;

pub(crate) struct MateCandidates<'a> {
    pub(crate) grid: Grid<'a>,
    pub(crate) open_edges: OpenEdges,
    pub(crate) approaches: Vec<Vec<Cell>>,
    /// The free squares of the approaches.
    pub(crate) stands: FxHashSet<Cell>,
    /// The kings that might mate, and so need evidence.
    pub(crate) kings: Vec<Cell>,
}

impl<'a> MateCandidates<'a> {
    pub(crate) fn new(position: &'a Position, limit: MoveLimit, meter: &mut Meter) -> Result<Self, Stop> {
        meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
        let grid = Grid::new(position);
        let open_edges = OpenEdges::new(position.board());
        let approaches = open_edges.approaches(&grid, limit.cap());
        let stands: Vec<Cell> =
            approaches.iter().flatten().copied().filter(|&cell| grid.is_free(cell)).collect();
        let mut near = Ball::new(position.board());
        near.measure(&grid, &stands, limit.cap(), meter)?;
        let stands: FxHashSet<Cell> = stands.into_iter().collect();
        let kings = position.pushers().filter(|&king| near.has(king) || stands.contains(&king)).collect();
        Ok(Self { grid, open_edges, approaches, stands, kings })
    }
}
