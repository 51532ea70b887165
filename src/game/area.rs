//! Rectangles of squares.

use super::Square;

/// A rectangle, by its bottom-left and top-right squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Area {
    pub(crate) low: Square,
    pub(crate) high: Square,
}

impl Area {
    /// The bounding box of some squares, unless there are none.
    pub(crate) fn around(squares: impl Iterator<Item = Square>) -> Option<Self> {
        squares.map(|square| Self { low: square, high: square }).reduce(Self::hull)
    }

    pub(crate) fn columns(self) -> u32 {
        self.high.column() - self.low.column() + 1
    }

    pub(crate) fn rows(self) -> u32 {
        self.high.row() - self.low.row() + 1
    }

    pub(crate) fn contains(self, square: Square) -> bool {
        (self.low.column()..=self.high.column()).contains(&square.column())
            && (self.low.row()..=self.high.row()).contains(&square.row())
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        let reaches = |a: Self, b: Self| a.low.column() <= b.high.column() && a.low.row() <= b.high.row();
        reaches(self, other) && reaches(other, self)
    }

    /// The least rectangle around both.
    pub(crate) fn hull(self, other: Self) -> Self {
        let corner = |pick: fn(u32, u32) -> u32, a: Square, b: Square| {
            Square::new(pick(a.column(), b.column()), pick(a.row(), b.row()))
        };
        Self { low: corner(u32::min, self.low, other.low), high: corner(u32::max, self.high, other.high) }
    }

    /// With a border of this width, as far as there are squares.
    pub(crate) fn grown(self, border: u32) -> Self {
        let Self { low, high } = self;
        Self {
            low: Square::new(low.column().saturating_sub(border), low.row().saturating_sub(border)),
            high: Square::new(high.column() + border, high.row() + border),
        }
    }

    /// Row by row from the bottom left.
    pub(crate) fn squares(self) -> impl Iterator<Item = Square> {
        let places =
            itertools::iproduct!(self.low.row()..=self.high.row(), self.low.column()..=self.high.column());
        places.map(|(row, column)| Square::new(column, row))
    }
}
