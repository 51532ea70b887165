//! Sets of holes as bit masks, and tables with an entry for each subset of one.

use std::ops::{Index, IndexMut};

use smallvec::{SmallVec, smallvec};

/// A set of the holes that the search follows. A hole is known by its square at the start of the turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct HoleSet(pub(super) u16);

impl HoleSet {
    pub(super) const NONE: Self = Self(0);

    /// The set of the first `count` holes.
    pub(super) fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    pub(super) fn count(self) -> i32 {
        self.0.count_ones() as i32
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The index of this set among the subsets of `all`, which is its bits packed together.
    fn rank_in(self, all: Self) -> usize {
        let mut rank = 0;
        let mut rest = self.0;
        while rest != 0 {
            rank |= 1 << (all.0 & (rest - 1) & !rest).count_ones();
            rest &= rest - 1;
        }
        rank
    }

    /// Each member as a set of its own.
    pub(super) fn singles(self) -> impl Iterator<Item = Self> {
        (0..u16::BITS).map(|hole| Self(1 << hole)).filter(move |single| single.0 & self.0 != 0)
    }

    /// The subsets that are not empty, in an order in which each comes after all its own subsets.
    pub(super) fn subsets(self) -> impl Iterator<Item = Self> + Clone {
        let next = move |set: &Self| Some(Self(set.0.wrapping_sub(self.0) & self.0)).filter(|x| x.0 != 0);
        std::iter::successors(next(&Self::NONE), next)
    }

    /// Each way to divide the set into two parts that are not empty, in one order only.
    pub(super) fn splits(self) -> impl Iterator<Item = (Self, Self)> {
        Self(self.0 & self.0.wrapping_sub(1)).subsets().map(move |part| (part, self.without(part)))
    }
}

/// A number for each subset of one set, at first 0.
pub(super) struct BySubset {
    all: HoleSet,
    numbers: SmallVec<[i32; 4]>,
}

impl BySubset {
    pub(super) fn new(all: HoleSet) -> Self {
        Self { all, numbers: smallvec![0; 1 << all.count()] }
    }
}

impl Index<HoleSet> for BySubset {
    type Output = i32;

    fn index(&self, set: HoleSet) -> &i32 {
        &self.numbers[set.rank_in(self.all)]
    }
}

impl IndexMut<HoleSet> for BySubset {
    fn index_mut(&mut self, set: HoleSet) -> &mut i32 {
        &mut self.numbers[set.rank_in(self.all)]
    }
}
