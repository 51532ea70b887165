//! Square names and the four directions.

use std::fmt;
use std::str::FromStr;

use crate::runtime::NotationError;

/// A square's place within the bounding box of a board, written like `c4` or `ab12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Square {
    row: u32,
    column: u32,
}

impl Square {
    /// The square at a column and row that count from 0 at the bottom left.
    pub const fn new(column: u32, row: u32) -> Self {
        Self { row, column }
    }

    /// The square at a column and row, unless either is negative.
    pub(crate) fn at(column: i64, row: i64) -> Option<Self> {
        Some(Self::new(column.try_into().ok()?, row.try_into().ok()?))
    }

    /// The column, from 0 at the left.
    pub const fn column(self) -> u32 {
        self.column
    }

    /// The row, from 0 at the bottom.
    pub const fn row(self) -> u32 {
        self.row
    }

    /// The adjacent place, unless it lies left of the first column or below the first row.
    pub fn neighbour(self, direction: Direction) -> Option<Self> {
        let (right, up) = direction.offset();
        Some(Self::new(self.column.checked_add_signed(right)?, self.row.checked_add_signed(up)?))
    }

    /// The direction of an adjacent square.
    pub(crate) fn direction_to(self, other: Self) -> Option<Direction> {
        Direction::ALL.into_iter().find(|&direction| self.neighbour(direction) == Some(other))
    }

    pub(crate) fn distance(self, other: Self) -> u64 {
        u64::from(self.column.abs_diff(other.column)) + u64::from(self.row.abs_diff(other.row))
    }

    /// The column's letters: `a` to `z`, then `aa`, `ab` and so on.
    pub(crate) fn column_name(self) -> String {
        let mut letters = Vec::new();
        let mut rest = u64::from(self.column) + 1;
        while rest > 0 {
            letters.push(char::from(b'a' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        letters.iter().rev().collect()
    }
}

impl fmt::Display for Square {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Most squares take one letter and one digit, and a batch prints millions of them.
        if self.column < 26 && self.row < 9 {
            let name = [b'a' + self.column as u8, b'1' + self.row as u8];
            return f.write_str(str::from_utf8(&name).map_err(|_| fmt::Error)?);
        }
        write!(f, "{}{}", self.column_name(), u64::from(self.row) + 1)
    }
}

impl FromStr for Square {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let parse = || {
            let (letters, digits) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
            let column = letters.bytes().try_fold(0u32, |sum, letter| {
                sum.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_lowercase() - b'a') + 1)
            })?;
            let row: u32 = digits.parse().ok().filter(|_| !digits.starts_with('+'))?;
            Some(Self::new(column.checked_sub(1)?, row.checked_sub(1)?))
        };
        parse().ok_or_else(|| NotationError::new(text, "a square, such as c4"))
    }
}

/// A direction on the board, with row 1 at the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Direction {
    /// Towards higher rows.
    Up,
    /// Towards row 1.
    Down,
    /// Towards column `a`.
    Left,
    /// Towards later columns.
    Right,
}

impl Direction {
    /// The four directions.
    pub const ALL: [Self; 4] = [Self::Up, Self::Down, Self::Left, Self::Right];

    /// The reverse direction.
    pub const fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The change of column and of row.
    pub(crate) const fn offset(self) -> (i32, i32) {
        match self {
            Self::Up => (0, 1),
            Self::Down => (0, -1),
            Self::Left => (-1, 0),
            Self::Right => (1, 0),
        }
    }

    /// The place in [`Self::ALL`].
    pub(crate) const fn index(self) -> usize {
        self as usize
    }

    const fn name(self) -> &'static str {
        ["up", "down", "left", "right"][self.index()]
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Direction {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        Self::ALL
            .into_iter()
            .find(|direction| direction.name().eq_ignore_ascii_case(text))
            .ok_or_else(|| NotationError::new(text, "a direction: up, down, left or right"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_run_past_z() {
        for (column, name) in [(0, "a1"), (25, "z1"), (26, "aa1"), (27, "ab1"), (701, "zz1"), (702, "aaa1")] {
            assert_eq!(Square::new(column, 0).to_string(), name);
            assert_eq!(name.to_uppercase().parse(), Ok(Square::new(column, 0)));
        }
    }

    #[test]
    fn malformed_names_are_refused() {
        for text in ["", "a", "4", "a0", "a+1", "a-1", "é1", "zzzzzzzzzz1", "a99999999999", "a1b"] {
            assert!(text.parse::<Square>().is_err(), "{text}");
        }
    }
}
