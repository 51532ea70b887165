//! Rectangles of squares.

use super::Square;

/// A rectangle, by its bottom-left and top-right squares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Area {
    pub(crate) low: Square,
    pub(crate) high: Square,
}

impl Area {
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

    /// Row by row from the bottom left.
    pub(crate) fn squares(self) -> impl Iterator<Item = Square> {
        let places =
            itertools::iproduct!(self.low.row()..=self.high.row(), self.low.column()..=self.high.column());
        places.map(|(row, column)| Square::new(column, row))
    }
}
