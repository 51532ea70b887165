//! Sets of squares as bitboards, in three sizes behind the trait [`Bits`].
//!
//! A *small* board fits a `u64` or a `u128`, which are the two kinds of [`Word`]. Any other board is *large*,
//! and uses [`Wide`]. The algorithms are generic, and `with_bits!` picks the size for a board. `layout.rs`
//! numbers the squares.

mod wide;
mod word;

pub(super) use wide::Wide;
pub(super) use word::Word;

use crate::game::Board;

/// A square as a bit number. Rows are one bit wider than the board, so a shift never wraps to another row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bit(pub(super) u32);

/// The distance in bits between a square and the one above it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride(pub(super) u32);

/// The key of a pair of sets in a hash table. It is the two sets themselves if they fit, and otherwise a
/// 128-bit hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key(pub(super) u64, pub(super) u64);

impl Key {
    pub(super) fn of_words(words: &[u64]) -> Self {
        let mut bytes = smallvec::SmallVec::<[u8; 64]>::from_elem(0, words.len() * 8);
        for (chunk, word) in bytes.chunks_exact_mut(8).zip(words) {
            chunk.copy_from_slice(&word.to_le_bytes());
        }
        let hash = xxhash_rust::xxh3::xxh3_128(&bytes);
        Self(hash as u64, (hash >> 64) as u64)
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self::of_words(&[self.0, self.1, other.0, other.1])
    }
}

/// A set of squares. `has` and `remove` accept any bit number, even one beyond the board.
pub(super) trait Bits: Clone + Default + PartialEq + Send + Sync + 'static {
    /// Whether a set is a plain integer, so that copying a position costs nothing.
    const SMALL: bool;

    fn has(&self, bit: Bit) -> bool;
    fn insert(&mut self, bit: Bit);
    fn remove(&mut self, bit: Bit);
    fn and(&self, other: &Self) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn meets(&self, other: &Self) -> bool;
    fn is_empty(&self) -> bool;
    fn count(&self) -> u32;
    fn iter(&self) -> impl Iterator<Item = Bit>;
    /// The set with `offset` added to every bit number.
    fn shifted(&self, offset: i32) -> Self;
    /// The set with the neighbours of its members, which may be off the board.
    fn around(&self, stride: Stride) -> Self;
    /// A flood fill: the connected parts of `through` that meet the set.
    fn fill(&self, through: &Self, stride: Stride) -> Self;
    fn key(&self, other: &Self) -> Key;

    #[inline]
    fn single(bit: Bit) -> Self {
        let mut set = Self::default();
        set.insert(bit);
        set
    }

    /// Whether this is a subset of `other`.
    #[inline]
    fn within(&self, other: &Self) -> bool {
        self.minus(other).is_empty()
    }

    /// The members up to and including the first that is one of `stops`, or all of them. They are taken in
    /// rising or falling order.
    fn until(&self, stops: &Self, rising: bool) -> Self {
        let met = self.and(stops);
        let end = if rising { met.iter().next() } else { met.iter().last() };
        let before = |bit: &Bit| end.is_none_or(|end| if rising { bit.0 <= end.0 } else { bit.0 >= end.0 });
        Self::from_bits(self.iter().filter(before))
    }

    /// The closure of the set under `step`. Taking two steps in each round halves the number of
    /// hard-to-predict branches.
    #[inline]
    fn spread(&self, step: impl Fn(&Self) -> Self) -> Self {
        let mut set = self.clone();
        loop {
            let once = set.or(&step(&set));
            set = once.or(&step(&once));
            if set == once {
                return set;
            }
        }
    }

    fn from_bits(bits: impl IntoIterator<Item = Bit>) -> Self {
        let mut set = Self::default();
        bits.into_iter().for_each(|bit| set.insert(bit));
        set
    }
}

/// The bits that a board needs. A single row counts as two, to keep the stride below the word size.
pub(super) fn bits_needed(board: &Board) -> u64 {
    (u64::from(board.width()) + 1) * u64::from(board.height().max(2)) - 1
}

/// Calls a generic function with the smallest bitboard type that holds the board.
macro_rules! with_bits {
    ($board:expr, $function:ident($($argument:expr),*)) => {
        match $crate::direct::bits::bits_needed($board) {
            ..=64 => $function::<u64>($($argument),*),
            65..=128 => $function::<u128>($($argument),*),
            _ => $function::<$crate::direct::bits::Wide>($($argument),*),
        }
    };
}
pub(super) use with_bits;
