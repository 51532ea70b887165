//! The eight ways to rotate or mirror a grid.

use super::board::Board;
use super::square::{Direction, Square};

/// A symmetry of the square. It mirrors the columns or not, mirrors the rows or not, and then may exchange
/// rows with columns.
#[derive(Clone, Copy)]
pub(crate) struct Symmetry {
    mirror_columns: bool,
    mirror_rows: bool,
    transpose: bool,
}

impl Symmetry {
    /// All eight, with the identity first. The numbering of a stored table depends on this order.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self {
            mirror_columns: bits & 1 != 0,
            mirror_rows: bits & 2 != 0,
            transpose: bits & 4 != 0,
        })
    }

    /// Those that map a board, with its rails, on to itself.
    pub(crate) fn of(board: &Board) -> impl Iterator<Item = Self> + '_ {
        Self::all().filter(|symmetry| {
            itertools::iproduct!(board.squares(), Direction::ALL).all(|(square, side)| {
                let image = symmetry.square(square, board.width(), board.height());
                board.edge(square, side) == board.edge(image, symmetry.direction(side))
            })
        })
    }

    /// The image of a square of a grid of this size. The image of the grid has its corner at `a1` too.
    #[inline]
    pub(crate) fn square(self, square: Square, width: u32, height: u32) -> Square {
        let column = if self.mirror_columns { width - 1 - square.column() } else { square.column() };
        let row = if self.mirror_rows { height - 1 - square.row() } else { square.row() };
        if self.transpose { Square::new(row, column) } else { Square::new(column, row) }
    }

    pub(crate) fn direction(self, direction: Direction) -> Direction {
        let sideways = matches!(direction, Direction::Left | Direction::Right);
        let mirrored = if sideways { self.mirror_columns } else { self.mirror_rows };
        match (if mirrored { direction.opposite() } else { direction }, self.transpose) {
            (direction, false) => direction,
            (Direction::Up, true) => Direction::Right,
            (Direction::Right, true) => Direction::Up,
            (Direction::Down, true) => Direction::Left,
            (Direction::Left, true) => Direction::Down,
        }
    }
}
