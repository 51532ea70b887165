//! The Hanan grid of a board with walls: the rows and columns along which a cheapest connected set may have to run.
//!
//! Take a row that has no terminal, and whose free squares all have a free square above and below. Suppose that a set
//! runs along this row for a stretch. That stretch can slide up or down, to the side where more of the set joins it,
//! and the set gains no piece. So some cheapest set only crosses such rows, and the same holds for columns.
//!
//! ```text
//! 3  O o o o o      The terminals are the king and the hole. Row 2 and the columns b, c and d are left out,
//! 2  o o o o o      so the nodes are just the four corners.
//! 1  o o o o .
//!    a b c d e
//! ```

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::scope::Scope;
use crate::game::{Area, Cell, Direction, Position, Square};

/// The rows and columns that a cheapest set may have to run along, within the bounding box of a scope.
pub(super) struct HananGrid<'a> {
    position: &'a Position,
    area: Area,
    rows: FxHashSet<u32>,
    columns: FxHashSet<u32>,
}

impl<'a> HananGrid<'a> {
    pub(super) fn new(scope: &Scope<'a>, terminals: &[Cell]) -> Option<Self> {
        let board = scope.board();
        let area = Area::around(scope.cells.iter().map(|&cell| board.square(cell)))?;
        let terminals = || terminals.iter().map(|&cell| board.square(cell));
        let rows = terminals().map(Square::row);
        let columns = terminals().map(Square::column);
        let mut grid =
            Self { position: scope.position, area, rows: rows.collect(), columns: columns.collect() };
        for square in area.squares() {
            let cell = board.cell_in_box(square);
            if grid.is_free(cell) {
                let walled = |side: Direction| {
                    !grid.is_free(board.beside(cell, side))
                        || !grid.is_free(board.beside(cell, side.opposite()))
                };
                let (row, column) = (walled(Direction::Up), walled(Direction::Left));
                grid.rows.extend(row.then_some(square.row()));
                grid.columns.extend(column.then_some(square.column()));
            }
        }
        Some(grid)
    }

    pub(super) fn is_free(&self, cell: Cell) -> bool {
        let board = self.position.board();
        let enemy = self.position.mover().other();
        board.has(cell) && !self.position.holds(cell, enemy) && self.area.contains(board.square(cell))
    }

    /// The free squares where a row meets a column, row by row.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Cell> + '_ {
        let places = self.rows.iter().sorted().cartesian_product(self.columns.iter().sorted());
        let cells = places.map(|(&row, &column)| self.position.board().cell_in_box(Square::new(column, row)));
        cells.filter(|&cell| self.is_free(cell))
    }

    /// Whether a step to an adjacent square is along one of the rows or columns.
    pub(super) fn runs_along(&self, from: Cell, to: Cell) -> bool {
        let [from_square, to_square] = [from, to].map(|cell| self.position.board().square(cell));
        let kept = match from_square.row() == to_square.row() {
            true => self.rows.contains(&to_square.row()),
            false => self.columns.contains(&to_square.column()),
        };
        kept && self.is_free(to)
    }
}
