//! What might lead to a mate within a limit, before any evidence.
//!
//! A king is harmless if every path from it to a square to mate from crosses more pieces than there are moves.

use rustc_hash::FxHashSet;

use super::grid::{Ball, Grid};
use super::listing::Exits;
use crate::game::{Cell, MoveLimit, Position};
use crate::runtime::{Meter, Stop};

/// Bytes for each cell in the arrays of [`Danger`].
const CELL_BYTES: u64 = 24;

pub(crate) struct Danger<'a> {
    pub(crate) grid: Grid<'a>,
    pub(crate) exits: Exits,
    pub(crate) approaches: Vec<Vec<Cell>>,
    /// The free squares of the approaches.
    pub(crate) stands: FxHashSet<Cell>,
    /// The kings that are not known to be harmless.
    pub(crate) kings: Vec<Cell>,
}

impl<'a> Danger<'a> {
    pub(crate) fn new(position: &'a Position, limit: MoveLimit, meter: &mut Meter) -> Result<Self, Stop> {
        meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
        let grid = Grid::new(position);
        let exits = Exits::new(position.board());
        let approaches = exits.approaches(&grid, limit.cap());
        let stands: Vec<Cell> =
            approaches.iter().flatten().copied().filter(|&cell| grid.is_free(cell)).collect();
        let mut near = Ball::new(position.board());
        near.measure(&grid, &stands, limit.cap(), meter)?;
        let stands: FxHashSet<Cell> = stands.into_iter().collect();
        let kings = position.pushers().filter(|&king| near.has(king) || stands.contains(&king)).collect();
        Ok(Self { grid, exits, approaches, stands, kings })
    }
}
