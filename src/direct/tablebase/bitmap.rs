//! Runs of bits in a slice of words, and a compact form for words that are mostly zero.

use std::ops::Range;

/// The numbers of the bits that are set, lowest first.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

/// The bits of a range, 64 at a time, each word after its distance from the start.
#[inline]
pub(super) fn run(words: &[u64], bits: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let first = bits.start / 64;
    let shift = bits.start % 64;
    let length = bits.len();
    (0..length.div_ceil(64)).map(move |word| {
        let next = words.get(first + word + 1).copied().unwrap_or(0);
        let joined = (u128::from(next) << 64 | u128::from(words[first + word])) >> shift;
        (64 * word, joined as u64 & u64::MAX >> (64 * word + 64).saturating_sub(length))
    })
}

#[inline]
pub(super) fn any(words: &[u64], bits: Range<usize>) -> bool {
    run(words, bits).fold(0, |all, (_, word)| all | word) != 0
}

/// Words less the zeros: for every 64, one that says which are there, and then those.
#[derive(Debug, Default)]
pub(super) struct Sparse(pub(super) Vec<u64>);

impl Sparse {
    /// `None` if all the words are zero.
    pub(super) fn new(words: &[u64]) -> Option<Self> {
        let mut packed = Vec::new();
        for group in words.chunks(64) {
            let present =
                group.iter().zip(0..).fold(0, |mask, (&word, bit)| mask | u64::from(word != 0) << bit);
            packed.push(present);
            packed.extend(ones(present).map(|bit| group[bit]));
        }
        (packed.len() > words.len().div_ceil(64)).then_some(Self(packed))
    }

    /// Visits each word that is not zero, after its index.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, u64)) {
        let mut packed = self.0.iter();
        let mut group = 0;
        while let Some(&present) = packed.next() {
            ones(present).zip(&mut packed).for_each(|(bit, &word)| visit(group + bit, word));
            group += 64;
        }
    }
}
