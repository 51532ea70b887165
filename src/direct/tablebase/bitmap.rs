//! Sets of small numbers, and long runs of bits.

use memmap2::MmapMut;

use super::watch::Watch;
use crate::runtime::{Budget, Stop};

/// The numbers of the bits that are set, lowest first.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

/// A word whose lowest `count` bits are set. The count is from 1 to 64.
#[inline(always)]
pub(super) fn low_bits(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

/// A set of the footprints of a block.
#[derive(Clone, Debug, Default)]
pub(super) struct FootprintSet(pub(super) Vec<u64>);

impl FootprintSet {
    pub(super) fn empty(footprints: usize) -> Self {
        Self(vec![0; footprints.div_ceil(64)])
    }

    pub(super) fn full(footprints: usize) -> Self {
        Self((0..footprints).step_by(64).map(|first| low_bits((footprints - first).min(64))).collect())
    }

    #[inline(always)]
    pub(super) fn contains(&self, footprint: usize) -> bool {
        self.0[footprint / 64] >> (footprint % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn insert_if(&mut self, footprint: usize, condition: bool) {
        self.0[footprint / 64] |= u64::from(condition) << (footprint % 64);
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Sets each word to a function of itself and of the other set's word.
    #[inline]
    pub(super) fn combine(&mut self, other: &Self, function: impl Fn(u64, u64) -> u64) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, &other)| *word = function(*word, other));
    }

    /// The members in ascending order. They end early if the budget does.
    #[inline(always)]
    pub(super) fn members<'a>(&'a self, watch: &'a Watch) -> Members<'a> {
        Members { words: &self.0, next_word: 0, bits: 0, watch }
    }
}

pub(super) struct Members<'a> {
    words: &'a [u64],
    next_word: usize,
    bits: u64,
    watch: &'a Watch<'a>,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            self.bits = *self.words.get(self.next_word).filter(|_| self.watch.goes_on(self.next_word))?;
            self.next_word += 1;
        }
        let bit = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(64 * (self.next_word - 1) + bit)
    }
}

/// Up to gigabytes of bits, which are read at random.
#[derive(Debug)]
pub(super) struct Bits(MmapMut);

impl Bits {
    /// All are 0, and their memory is taken at once.
    pub(super) fn new(count: usize, budget: &Budget) -> Result<Self, Stop> {
        const CHUNK_BYTES: usize = 1 << 25;
        // A read may look at the words after the last bit.
        let bytes = 8 * (count / 64 + 8);
        budget.reserve(bytes as u64)?;
        let mut memory = MmapMut::map_anon(bytes).map_err(|_| Stop::Memory)?;
        // With small pages, most of the time of a random read goes on finding its page.
        #[cfg(target_os = "linux")]
        if bytes > CHUNK_BYTES {
            let _ = memory.advise(memmap2::Advice::HugePage);
        }
        memory.chunks_mut(CHUNK_BYTES).try_for_each(|chunk| budget.check().map(|()| chunk.fill(0)))?;
        Ok(Self(memory))
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(0);
    }

    #[inline(always)]
    pub(super) fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.0.as_chunks().0[index])
    }

    #[inline(always)]
    pub(super) fn get(&self, bit: usize) -> bool {
        self.0[bit / 8] >> (bit % 8) & 1 == 1
    }

    pub(super) fn set(&mut self, bit: usize) {
        self.0[bit / 8] |= 1 << (bit % 8);
    }

    /// From 1 to 64 bits.
    #[inline(always)]
    pub(super) fn read(&self, first: usize, count: usize) -> u64 {
        let bytes = self.0[first / 8..].first_chunk().expect("there are spare words at the end");
        (u128::from_le_bytes(*bytes) >> (first % 8)) as u64 & low_bits(count)
    }

    /// The number of ones among `length` bits.
    #[inline(always)]
    pub(super) fn count(&self, first: usize, length: usize) -> u32 {
        if length <= 64 {
            return self.read(first, length).count_ones();
        }
        (0..length)
            .step_by(64)
            .map(|done| self.read(first + done, (length - done).min(64)).count_ones())
            .sum()
    }

    /// Flips the bits from `first` on that are set in `bits`.
    #[inline]
    pub(super) fn flip(&mut self, first: usize, bits: u64) {
        let shifted = u128::from(bits) << (first % 64);
        let words = &mut self.0.as_chunks_mut().0[first / 64..];
        for (word, part) in words.iter_mut().zip([shifted as u64, (shifted >> 64) as u64]) {
            *word = (u64::from_le_bytes(*word) ^ part).to_le_bytes();
        }
    }
}
