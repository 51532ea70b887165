//! How much a narrow search leaves out.

use super::network::DISCOUNT;
use super::tactics::Rigour;
use super::tuning::{
    FIRST_SHORTFALL, MOST_WIDENING, NARROWING, SHORTFALL_FOR_A_DOUBLING, WIDTH_FOR_SOONER,
    WIDTH_WORTH_NARROWING,
};

/// How many of the winner's turns a search tries. Later turns get a narrower search of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Width(u32);

impl Width {
    /// The only width at which failure proves anything.
    pub(super) const FULL: Self = Self(u32::MAX);
    /// No limit on turns, but no search for the rare kinds of win.
    pub(super) const WIDEST: Self = Self(u32::MAX - 1);

    pub(super) fn doubled(times: u32) -> Self {
        Self(1 << times.min(30))
    }

    pub(super) fn rigour(self) -> Rigour {
        if self == Self::FULL { Rigour::Exact } else { Rigour::MatesOnly }
    }

    /// The width as it counts at a depth. Up to depth 2, every turn is tried.
    pub(super) fn at_depth(self, depth: u32) -> Self {
        if depth <= 2 { self.max(Self::WIDEST) } else { Self(self.0.max(1)) }
    }

    /// The turns to try at a depth. Each level below needs some width to be of use.
    pub(super) fn turns(self, depth: u32) -> usize {
        match depth.checked_sub(3).filter(|_| self < Self::WIDEST) {
            Some(levels) => self.0.unbounded_shr(levels).max(1) as usize,
            None => usize::MAX,
        }
    }

    /// The least worth of a turn that is tried at a depth, if there is a least.
    pub(super) fn least_worth(self, depth: u32) -> Option<f32> {
        let levels = depth.checked_sub(3).filter(|_| self < Self::WIDEST)?;
        let of_a_win = (0..levels.min(u32::BITS)).fold(DISCOUNT, |worth, _| worth * DISCOUNT * DISCOUNT);
        Some(of_a_win - FIRST_SHORTFALL - SHORTFALL_FOR_A_DOUBLING * self.0.max(1).ilog2() as f32)
    }

    /// The width of the search after a defence. The more of the better ones were beaten, the likelier is a win.
    pub(super) fn after_beating(self, defences: usize) -> Self {
        let factor = (defences + 1).min(MOST_WIDENING as usize) as u32;
        if self >= Self::WIDEST { self } else { Self(self.0.saturating_mul(factor).min(Self::WIDEST.0 - 1)) }
    }

    /// The width of the search after the turn of this rank, from 0.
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

    /// A wider search, and in the end a full one.
    pub(super) fn wider(self) -> Option<Self> {
        (self < Self::FULL).then_some(Self(self.0.max(1).saturating_mul(NARROWING)))
    }
}
