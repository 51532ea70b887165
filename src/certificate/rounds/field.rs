//! The free squares of the board by their coordinates, and sets of them.

use std::ops::Add;

use itertools::iproduct;

use crate::certificate::grid::Grid;
use crate::game::Square;

/// A window reaches this far from the king along a row or a column.
pub(super) const RADIUS: i32 = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Point(pub(super) i32, pub(super) i32);

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl From<Square> for Point {
    fn from(square: Square) -> Self {
        Self(square.column() as i32, square.row() as i32)
    }
}

impl Point {
    pub(super) fn neighbours(self) -> [Self; 4] {
        [Self(0, 1), Self(0, -1), Self(-1, 0), Self(1, 0)].map(|step| self + step)
    }

    /// Whether the two are the same square, or neighbours.
    pub(super) fn touches(self, other: Self) -> bool {
        (self.0 - other.0).abs() + (self.1 - other.1).abs() <= 1
    }

    /// The greater of the columns and the rows between the two.
    pub(super) fn rings_from(self, other: Self) -> i32 {
        (self.0 - other.0).abs().max((self.1 - other.1).abs())
    }

    pub(super) fn window(self) -> impl Iterator<Item = Self> {
        iproduct!(-RADIUS..=RADIUS, -RADIUS..=RADIUS).map(move |(x, y)| self + Self(x, y))
    }
}

/// The rectangle around the board. A table has a number for each of its squares, row by row.
pub(super) struct Field {
    width: i32,
    height: i32,
    free: Vec<bool>,
}

impl Field {
    pub(super) fn new(grid: &Grid) -> Self {
        let board = grid.board;
        let width = grid.board.width();
        let height = grid.board.height();
        let is_free =
            |(row, column)| board.cell(Square::new(column, row)).is_some_and(|cell| grid.is_free(cell));
        Self {
            width: width as i32,
            height: height as i32,
            free: iproduct!(0..height, 0..width).map(is_free).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.free.len()
    }

    pub(super) fn index(&self, Point(x, y): Point) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y)).then(|| (y * self.width + x) as usize)
    }

    pub(super) fn points(&self) -> impl DoubleEndedIterator<Item = Point> {
        (0..self.height).flat_map(|y| (0..self.width).map(move |x| Point(x, y)))
    }

    pub(super) fn is_free(&self, point: Point) -> bool {
        self.index(point).is_some_and(|index| self.free[index])
    }
}
