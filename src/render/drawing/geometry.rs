//! Places and sizes in a drawing, in whole units, with y growing downwards.

use std::fmt;

use crate::game::{Board, Direction, Square};

/// The side of a square.
pub(crate) const SQUARE: i64 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
    pub(crate) x: i64,
    pub(crate) y: i64,
}

impl Point {
    /// The top-left corner of a square.
    pub(crate) fn corner(board: &Board, square: Square) -> Self {
        let rows_above = i64::from(board.height()) - 1 - i64::from(square.row());
        Self { x: i64::from(square.column()) * SQUARE, y: rows_above * SQUARE }
    }

    pub(crate) fn centre(board: &Board, square: Square) -> Self {
        Self::corner(board, square).plus(SQUARE / 2, SQUARE / 2)
    }

    pub(crate) fn plus(self, x: i64, y: i64) -> Self {
        Self { x: self.x + x, y: self.y + y }
    }

    pub(crate) fn moved(self, direction: Direction, distance: i64) -> Self {
        let (right, up) = direction.offset();
        self.plus(i64::from(right) * distance, -i64::from(up) * distance)
    }

    /// A point on the way to another in the same row or column.
    pub(crate) fn towards(self, other: Self, distance: i64) -> Self {
        self.plus((other.x - self.x).signum() * distance, (other.y - self.y).signum() * distance)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.x, self.y)
    }
}

/// How far a board is shrunk to fit a screen. Text and lines grow by as much, and so stay legible.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    units_per_100_pixels: i64,
}

impl Scale {
    /// A board grows to 1,000 pixels, keeps that size until a square is down to 14, and grows again to 2,000.
    pub(crate) fn of(board: &Board) -> Self {
        let span = i64::from(board.width().max(board.height())) * SQUARE;
        Self { units_per_100_pixels: (span / 10).clamp(100, 100 * SQUARE / 14).max(span / 20) }
    }

    /// This scale, or a coarser one at which text of this many pixels is at least this many units high.
    pub(crate) fn with_text_of(self, pixels: i64, units: i64) -> Self {
        Self { units_per_100_pixels: self.units_per_100_pixels.max(100 * units / pixels) }
    }

    pub(crate) fn units(self, pixels: i64) -> i64 {
        pixels * self.units_per_100_pixels / 100
    }

    pub(crate) fn pixels(self, units: i64) -> i64 {
        units * 100 / self.units_per_100_pixels
    }
}

/// A generous width for a line of text, since the viewer chooses the font.
pub(crate) fn text_width(characters: usize, font_size: i64) -> i64 {
    characters as i64 * font_size * 3 / 5
}

/// The characters that fit in a width.
pub(crate) fn text_columns(width: i64, font_size: i64) -> usize {
    (width * 5 / (font_size * 3)).max(1) as usize
}
