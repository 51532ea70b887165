//! The *window*: the 15 by 15 squares around the king, as a bitboard of four words that travels with it.
//!
//! A round's path has at most seven steps, so it stays in the window, and so does nearly every link. Working
//! on the window makes the cost of a round independent of the size of the board.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitOrAssign, Neg, Sub};

use crate::game::Direction;

/// A window reaches this far from its centre along a row or a column.
pub(super) const RADIUS: i32 = 7;

/// Each row has a spare bit, so that a step sideways never wraps to another row.
const STRIDE: i32 = 16;

/// The vector from one square to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Offset {
    pub(super) right: i8,
    pub(super) up: i8,
}

impl Offset {
    pub(super) const CENTRE: Self = Self { right: 0, up: 0 };

    pub(super) fn step(direction: Direction) -> Self {
        let (right, up) = direction.offset();
        Self { right: right as i8, up: up as i8 }
    }

    /// The length in steps along rows and columns.
    pub(super) fn length(self) -> i32 {
        i32::from(self.right.abs() + self.up.abs())
    }

    fn bit(self) -> usize {
        ((i32::from(self.up) + RADIUS) * STRIDE + i32::from(self.right) + RADIUS) as usize
    }
}

impl Add for Offset {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { right: self.right + other.right, up: self.up + other.up }
    }
}

impl Neg for Offset {
    type Output = Self;

    fn neg(self) -> Self {
        Self { right: -self.right, up: -self.up }
    }
}

/// A set of offsets within [`RADIUS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Window([u64; 4]);

impl Window {
    pub(super) const EMPTY: Self = Self([0; 4]);
    pub(super) const FULL: Self =
        Self([0x7fff_7fff_7fff_7fff, 0x7fff_7fff_7fff_7fff, 0x7fff_7fff_7fff_7fff, 0x7fff_7fff_7fff]);
    /// The outermost rows and columns.
    pub(super) const BORDER: Self =
        Self([0x4001_4001_4001_7fff, 0x4001_4001_4001_4001, 0x4001_4001_4001_4001, 0x7fff_4001_4001]);

    pub(super) fn single(offset: Offset) -> Self {
        debug_assert!(i32::from(offset.right.abs().max(offset.up.abs())) <= RADIUS);
        let mut words = [0; 4];
        words[offset.bit() / 64] = 1 << (offset.bit() % 64);
        Self(words)
    }

    /// Builds a window from the bits of each row. `row` is given the height above the centre, and its lowest
    /// bit is the leftmost.
    pub(super) fn from_rows(mut row: impl FnMut(i32) -> u16) -> Self {
        let mut words = [0; 4];
        for index in 0..=2 * RADIUS as usize {
            words[index / 4] |= u64::from(row(index as i32 - RADIUS)) << (index % 4 * 16);
        }
        Self(words) & Self::FULL
    }

    fn row(self, up: i32) -> u16 {
        let index = (up + RADIUS) as usize;
        self.0.get(index / 4).map_or(0, |word| (word >> (index % 4 * 16)) as u16)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    pub(super) fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub(super) fn includes(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub(super) fn has(self, offset: Offset) -> bool {
        self.0[offset.bit() / 64] >> (offset.bit() % 64) & 1 != 0
    }

    pub(super) fn count(self) -> i32 {
        self.0.iter().map(|word| word.count_ones() as i32).sum()
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Offset> + Clone {
        let mut words = self.0;
        let mut index = 0;
        std::iter::from_fn(move || {
            while *words.get(index)? == 0 {
                index += 1;
            }
            let bit = index as i32 * 64 + words[index].trailing_zeros() as i32;
            words[index] &= words[index] - 1;
            Some(Offset { right: (bit % STRIDE - RADIUS) as i8, up: (bit / STRIDE - RADIUS) as i8 })
        })
    }

    /// The set with the neighbours of its members.
    pub(super) fn around(self) -> Self {
        let [a, b, c, d] = self.0;
        let grown = |below: u64, word: u64, above: u64| {
            word | word << 1 | word >> 1 | word << 16 | below >> 48 | word >> 16 | above << 48
        };
        Self([grown(0, a, b), grown(a, b, c), grown(b, c, d), grown(c, d, 0)]) & Self::FULL
    }

    /// The same squares in the window around another centre, without those that fall outside it.
    pub(super) fn seen_from(self, centre: Offset) -> Self {
        let in_each_row = |columns: u16| Self([u64::from(columns) * 0x0001_0001_0001_0001; 4]);
        let kept = self & in_each_row((0x7fff_u32 << 16 >> (16 - centre.right)) as u16);
        let shift = i32::from(centre.up) * STRIDE + i32::from(centre.right);
        let word = |index: i32| kept.0.get(index as usize).map_or(0, |&word| u128::from(word));
        Self(std::array::from_fn(|index| {
            let low = index as i32 + shift.div_euclid(64);
            ((word(low) | word(low + 1) << 64) >> shift.rem_euclid(64)) as u64
        })) & Self::FULL
    }

    /// The bottom-left and top-right corners of the least rectangle around the set.
    pub(super) fn corners(self) -> Option<[Offset; 2]> {
        let columns = (-RADIUS..=RADIUS).fold(0, |all, up| all | self.row(up));
        let mut rows = (-RADIUS..=RADIUS).filter(|&up| self.row(up) != 0);
        let bottom = rows.next()?;
        let corner = |bit: u32, up: i32| Offset { right: (bit as i32 - RADIUS) as i8, up: up as i8 };
        Some([
            corner(columns.trailing_zeros(), bottom),
            corner(columns.ilog2(), rows.next_back().unwrap_or(bottom)),
        ])
    }
}

/// Writes the window as a certificate does: the rows from the bottom, each in hexadecimal and followed by a
/// full stop. An empty row has no digits, and empty rows at the top are left out.
impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let top = self.corners().map_or(-RADIUS, |[_, corner]| corner.up.into());
        (-RADIUS..=top).map(|up| self.row(up)).try_for_each(|row| match row {
            0 => f.write_str("."),
            _ => write!(f, "{row:x}."),
        })
    }
}

impl BitAnd for Window {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for Window {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for Window {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Sub for Window {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & !other.0[index]))
    }
}

impl FromIterator<Offset> for Window {
    fn from_iter<I: IntoIterator<Item = Offset>>(offsets: I) -> Self {
        offsets.into_iter().fold(Self::EMPTY, |all, offset| all | Self::single(offset))
    }
}
