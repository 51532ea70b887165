//! The width of a search, which says how many of the attacker's turns it tries. This is forward pruning.
//!
//! A search of width w and depth 3 tries the w best turns, and each further turn of depth halves that number.
//! The width is also handed down: the best turn is searched with all of it, the second with a half, the third
//! with a third, and so on. A turn's *score* is the value that `network.rs` estimates for it, and turns whose
//! score is far below a win's are not tried at all. None of this touches the defender's turns.

use super::network::DISCOUNT;
use super::tactics::Rigour;
use super::tuning::{
    FIRST_SHORTFALL, MOST_WIDENING, NARROWING, SHORTFALL_FOR_A_DOUBLING, WIDTH_FOR_SOONER,
    WIDTH_WORTH_NARROWING,
};

/// A greater width tries more turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Width(u32);

impl Width {
    /// Every turn is tried. This is the only width at which finding no win proves that there is none.
    pub(super) const FULL: Self = Self(u32::MAX);
    /// Every turn is tried, but the rare wins that end with the loser stuck may be overlooked.
    pub(super) const WIDEST: Self = Self(u32::MAX - 1);

    /// The width 1, doubled this many times.
    pub(super) fn doubled(times: u32) -> Self {
        Self(1 << times.min(30))
    }

    pub(super) fn rigour(self) -> Rigour {
        if self == Self::FULL { Rigour::Exact } else { Rigour::MatesOnly }
    }

    /// The width under which a search of this depth is filed. Up to depth 2 every turn is tried, whatever the
    /// width.
    pub(super) fn at_depth(self, depth: u32) -> Self {
        if depth <= 2 { self.max(Self::WIDEST) } else { Self(self.0.max(1)) }
    }

    /// How many turns to try at a depth. A deeper search tries fewer, to leave some width for the levels
    /// below it.
    pub(super) fn turns(self, depth: u32) -> usize {
        match depth.checked_sub(3).filter(|_| self < Self::WIDEST) {
            Some(levels) => self.0.unbounded_shr(levels).max(1) as usize,
            None => usize::MAX,
        }
    }

    /// The least score of a turn that is tried at a depth, or `None` if there is no such limit.
    pub(super) fn least_score(self, depth: u32) -> Option<f32> {
        let levels = depth.checked_sub(3).filter(|_| self < Self::WIDEST)?;
        // This is the score that the network is trained to give a turn that wins at exactly this depth.
        let of_a_win = (0..levels.min(u32::BITS)).fold(DISCOUNT, |score, _| score * DISCOUNT * DISCOUNT);
        Some(of_a_win - FIRST_SHORTFALL - SHORTFALL_FOR_A_DOUBLING * self.0.max(1).ilog2() as f32)
    }

    /// The width of the search after a defence, when this many better ones have been beaten. Each of those
    /// makes it likelier that the position is won, and so worth more effort.
    pub(super) fn after_beating(self, defences: usize) -> Self {
        let factor = (defences + 1).min(MOST_WIDENING as usize) as u32;
        if self >= Self::WIDEST { self } else { Self(self.0.saturating_mul(factor).min(Self::WIDEST.0 - 1)) }
    }

    /// The width of the search after the attacker's turn of this rank, where the best turn has rank 0.
    pub(super) fn at_rank(self, rank: usize) -> Self {
        if self >= Self::WIDEST { self } else { Self((self.0 as usize / (1 + rank)) as u32) }
    }

    /// The width of the search for a win one turn sooner.
    pub(super) fn for_sooner(self) -> Self {
        if self >= Self::WIDEST { self } else { Self(self.0.min(WIDTH_FOR_SOONER)) }
    }

    /// A narrower search to try first, since most wins do not need this width.
    pub(super) fn narrower(self) -> Option<Self> {
        (self < Self::WIDEST && self.0 >= WIDTH_WORTH_NARROWING).then_some(Self(self.0 / NARROWING))
    }

    /// The next width to try when a known win was not found again. Repeating it ends at [`Self::FULL`].
    pub(super) fn wider(self) -> Option<Self> {
        (self < Self::FULL).then_some(Self(self.0.max(1).saturating_mul(NARROWING)))
    }
}
