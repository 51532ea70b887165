//! The bitboards of large boards, which may have any number of words.
//!
//! A set stores only the words from its first member to its last, and all other words count as zero. Work on
//! one corner of a large board therefore costs about what it would on a small board.

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Bit, Bits, Key, Stride};

/// A set of up to this many words needs no allocation.
const BLOCK_WORDS: usize = 22;

type Words = SmallVec<[u64; BLOCK_WORDS]>;

/// A set of squares. Its first and last stored words are never zero, and the empty set starts at 0, so that
/// equal sets have equal fields.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::direct) struct Wide {
    /// The index of the first stored word.
    start: usize,
    words: Words,
}

impl Clone for Wide {
    /// This copies the words as one slice, which is quicker than the derived clone.
    fn clone(&self) -> Self {
        Self { start: self.start, words: Words::from_slice(&self.words) }
    }
}

impl Wide {
    /// Cuts the set into blocks. The cuts are at the same places for every set, so similar sets have many
    /// equal blocks.
    pub(in crate::direct) fn blocks(&self) -> impl Iterator<Item = Self> + '_ {
        let starts = (self.start / BLOCK_WORDS * BLOCK_WORDS..self.end()).step_by(BLOCK_WORDS);
        let blocks = starts.map(|block| {
            let start = block.max(self.start);
            let end = (block + BLOCK_WORDS).min(self.end());
            Self { start, words: Words::from_slice(&self.words[start - self.start..end - self.start]) }
                .trimmed()
        });
        blocks.filter(|block| !block.is_empty())
    }

    /// Adds the members of another set.
    pub(in crate::direct) fn extend(&mut self, other: &Self) {
        if other.is_empty() {
            return;
        }
        if self.is_empty() || other.start < self.start {
            *self = self.or(other);
            return;
        }
        self.words.resize(self.end().max(other.end()) - self.start, 0);
        self.combine(other, |a, b| a | b);
    }

    /// Extends the stored words to include this index. The new words are zero, so the caller must set a bit
    /// in that one.
    fn stretch_to(&mut self, index: usize) {
        if self.words.is_empty() {
            self.start = index;
        } else if index < self.start {
            self.words.insert_many(0, std::iter::repeat_n(0, self.start - index));
            self.start = index;
        }
        if index >= self.end() {
            self.words.resize(index - self.start + 1, 0);
        }
    }

    fn zeros(start: usize, end: usize) -> Self {
        Self { start, words: Words::from_elem(0, end - start) }
    }

    fn end(&self) -> usize {
        self.start + self.words.len()
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.start)).copied().unwrap_or(0)
    }

    /// Drops the words of zeros at both ends.
    fn trim(&mut self) {
        let length = self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let skip = self.words[..length].iter().position(|&word| word != 0).unwrap_or(0);
        if skip > 0 {
            self.words.copy_within(skip..length, 0);
        }
        self.words.truncate(length - skip);
        self.start = if length == 0 { 0 } else { self.start + skip };
    }

    fn trimmed(mut self) -> Self {
        self.trim();
        self
    }

    /// The words that both sets store, as a range of this set's and a slice of the other's.
    fn overlap<'a>(&self, other: &'a Self) -> (std::ops::Range<usize>, &'a [u64]) {
        let start = self.start.max(other.start);
        let end = self.end().min(other.end());
        if start >= end {
            return (0..0, &[]);
        }
        (start - self.start..end - self.start, &other.words[start - other.start..end - other.start])
    }

    /// Applies the operation in place to the words that both sets store, and leaves the others.
    fn combine(&mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) {
        let (range, theirs) = self.overlap(other);
        self.words[range].iter_mut().zip(theirs).for_each(|(a, &b)| *a = operation(*a, b));
    }

    /// Adds `source` shifted by `offset`, dropping what falls outside the stored words.
    fn add_shifted(&mut self, source: &Self, offset: i32) {
        let first = source.start as isize + (offset >> 6) as isize;
        let bits = (offset & 63) as u32;
        self.add_words(first, &source.words, |word| word << bits);
        if bits > 0 {
            self.add_words(first + 1, &source.words, |word| word >> (64 - bits));
        }
    }

    /// Adds `change(word)` for each of `words`, at the indices from `first` on. What falls outside the stored
    /// words is lost.
    fn add_words(&mut self, first: isize, words: &[u64], change: impl Fn(u64) -> u64) {
        let lead = first - self.start as isize;
        let slots = self.words.get_mut(lead.max(0) as usize..);
        let words = words.get((-lead).max(0) as usize..);
        if let (Some(slots), Some(words)) = (slots, words) {
            slots.iter_mut().zip(words).for_each(|(slot, &word)| *slot |= change(word));
        }
    }

    /// Words of zeros, enough of them to hold this set after a shift by up to `bits` either way.
    fn widened(&self, bits: u32) -> Self {
        let margin = bits as usize / 64 + 1;
        Self::zeros(self.start.saturating_sub(margin), self.end() + margin)
    }
}

/// Shifts the word of this index, and returns the two words that its bits land in, with their indices. An
/// index below zero wraps round to one that no set stores.
#[inline]
fn shift_word(index: usize, word: u64, offset: i32) -> [(usize, u64); 2] {
    let target = index.wrapping_add_signed((offset >> 6) as isize);
    let bits = (offset & 63) as u32;
    [(target, word << bits), (target.wrapping_add(1), word.unbounded_shr(64 - bits))]
}

fn steps(stride: Stride) -> [i32; 4] {
    [1, -1, stride.0 as i32, -(stride.0 as i32)]
}

impl Bits for Wide {
    const SMALL: bool = false;

    #[inline]
    fn has(&self, bit: Bit) -> bool {
        self.word(bit.0 as usize / 64) >> (bit.0 % 64) & 1 != 0
    }

    #[inline]
    fn insert(&mut self, bit: Bit) {
        let index = bit.0 as usize / 64;
        if index.wrapping_sub(self.start) >= self.words.len() {
            self.stretch_to(index);
        }
        self.words[index - self.start] |= 1 << (bit.0 % 64);
    }

    fn from_bits(bits: impl IntoIterator<Item = Bit>) -> Self {
        let bits: SmallVec<[Bit; 64]> = bits.into_iter().collect();
        let Some((first, last)) = bits.iter().map(|bit| bit.0 as usize / 64).minmax().into_option() else {
            return Self::default();
        };
        let mut set = Self::zeros(first, last + 1);
        let words = &mut set.words[..];
        bits.iter().for_each(|bit| words[bit.0 as usize / 64 - first] |= 1 << (bit.0 % 64));
        set
    }

    fn remove(&mut self, bit: Bit) {
        if let Some(word) = self.words.get_mut((bit.0 as usize / 64).wrapping_sub(self.start)) {
            *word &= !(1 << (bit.0 % 64));
            if *word == 0 {
                self.trim();
            }
        }
    }

    fn and(&self, other: &Self) -> Self {
        let (range, _) = self.overlap(other);
        let mut both = Self { start: self.start + range.start, words: Words::from_slice(&self.words[range]) };
        both.combine(other, |a, b| a & b);
        both.trimmed()
    }

    fn or(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other.clone() } else { self.clone() };
        }
        let mut either = Self::zeros(self.start.min(other.start), self.end().max(other.end()));
        either.combine(self, |_, b| b);
        either.combine(other, |a, b| a | b);
        either
    }

    fn minus(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.combine(other, |a, b| a & !b);
        rest.trimmed()
    }

    fn meets(&self, other: &Self) -> bool {
        let (range, theirs) = self.overlap(other);
        self.words[range].iter().zip(theirs).any(|(a, b)| a & b != 0)
    }

    fn within(&self, other: &Self) -> bool {
        let (range, theirs) = self.overlap(other);
        range.len() == self.words.len() && self.words.iter().zip(theirs).all(|(a, b)| a & !b == 0)
    }

    fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    fn count(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    fn iter(&self) -> impl Iterator<Item = Bit> {
        let words = (self.start as u32..).zip(&self.words).filter(|entry| *entry.1 != 0);
        words.flat_map(|(index, word)| Bits::iter(word).map(move |bit| Bit(index * 64 + bit.0)))
    }

    fn shifted(&self, offset: i32) -> Self {
        let mut moved = self.widened(offset.unsigned_abs());
        moved.add_shifted(self, offset);
        moved.trimmed()
    }

    fn around(&self, stride: Stride) -> Self {
        let mut grown = self.widened(stride.0);
        grown.combine(self, |_, b| b);
        steps(stride).into_iter().for_each(|offset| grown.add_shifted(self, offset));
        grown.trimmed()
    }

    /// It fills one word at a time, and keeps a stack of the words that the fill has spilled into. So its
    /// cost follows the filled area, where repeated shifts would cost the size of the board for each step of
    /// the longest path.
    fn fill(&self, through: &Self, stride: Stride) -> Self {
        let seeds = (self.start..).zip(&self.words).map(|(index, word)| (index, word & through.word(index)));
        let mut pending: SmallVec<[(usize, u64); 32]> = seeds.filter(|seed| seed.1 != 0).collect();
        if pending.is_empty() {
            return Self::default();
        }
        let mut filled = Self::zeros(through.start, through.end());
        let mut first = usize::MAX;
        let mut last = 0;
        while let Some((index, mut new)) = pending.pop() {
            let room = through.word(index) & !filled.word(index);
            new &= room;
            if new == 0 {
                continue;
            }
            loop {
                let vertical = new.unbounded_shl(stride.0) | new.unbounded_shr(stride.0);
                let grown = (new | new << 1 | new >> 1 | vertical) & room;
                if std::mem::replace(&mut new, grown) == grown {
                    break;
                }
            }
            filled.words[index - through.start] |= new;
            first = first.min(index);
            last = last.max(index);
            for offset in steps(stride) {
                for (target, bits) in shift_word(index, new, offset) {
                    if bits & through.word(target) & !filled.word(target) != 0 {
                        pending.push((target, bits));
                    }
                }
            }
        }
        let words = Words::from_slice(&filled.words[first - through.start..=last - through.start]);
        Self { start: first, words }
    }

    fn key(&self, other: &Self) -> Key {
        let (a, b) = (Key::of_words(&self.words), Key::of_words(&other.words));
        Key::of_words(&[a.0, a.1, b.0, b.1, self.start as u64, other.start as u64])
    }
}
