//! Sets of the squares of a small scope, as bits.

const WORDS: usize = 4;
pub(super) const MOST_SQUARES: usize = 64 * WORDS;

/// A square's place in the scope's list.
pub(super) type Place = usize;

/// A set of places.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Places([u64; WORDS]);

impl Places {
    /// Every word is worked out, since storing to one and then loading all would stall the processor.
    #[inline]
    fn single(place: Place) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == place / 64) << (place % 64)))
    }

    #[inline]
    pub(super) fn has(self, place: Place) -> bool {
        self.0[place / 64] >> (place % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn insert(&mut self, place: Place) {
        self.0[place / 64] |= 1 << (place % 64);
    }

    #[inline]
    pub(super) fn with(self, place: Place) -> Self {
        self.or(Self::single(place))
    }

    #[inline]
    pub(super) fn without(self, place: Place) -> Self {
        self.and(Self(Self::single(place).0.map(|word| !word)))
    }

    #[inline]
    pub(super) fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline]
    pub(super) fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub(super) fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub(super) fn iter(mut self) -> impl Iterator<Item = Place> {
        let mut word = 0;
        std::iter::from_fn(move || {
            while *self.0.get(word)? == 0 {
                word += 1;
            }
            let bit = self.0[word].trailing_zeros() as usize;
            self.0[word] &= self.0[word] - 1;
            Some(64 * word + bit)
        })
    }
}

impl FromIterator<Place> for Places {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Place>>(places: I) -> Self {
        places.into_iter().fold(Self::default(), Self::with)
    }
}
