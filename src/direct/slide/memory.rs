//! The squares that spare holes may hold, for a later round to use without emptying them again.
//!
//! A square needs a hole of its own through every move of the king until it is used. So each square has an
//! *allowance*: the fewest spare holes of those moves that are not yet spoken for. A round may use a set of squares if,
//! for every k, at most k of them have an allowance of k or less.

use super::window::Window;
use crate::game::{Area, Square};

/// Allowances are told apart below this; the rest count as all the spare holes.
pub(super) const TIERS: usize = 3;

/// A union over equally short ways to a stage, which may allow more than any one of them does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Memory {
    /// For each tier, the squares whose allowance is greater.
    pub(super) held: [Window; TIERS],
    /// Squares of this round, which can be held only from the next one on.
    pub(super) laid: Window,
    pub(super) far: Option<Far>,
}

/// The squares that are out of sight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Far {
    /// Encloses them.
    pub(super) area: Area,
    /// The highest tier that has one.
    pub(super) tier: usize,
}

impl Far {
    pub(super) fn with(self, other: Self) -> Self {
        Self { area: hull(self.area, other.area), tier: self.tier.max(other.tier) }
    }
}

impl Memory {
    /// Of squares that this round empties, some of which may lie out of sight in an area.
    pub(super) fn fresh(laid: Window, far: Option<Area>) -> Self {
        Self { laid, far: far.map(|area| Far { area, tier: TIERS - 1 }), ..Self::default() }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self {
            held: std::array::from_fn(|tier| self.held[tier] | other.held[tier]),
            laid: self.laid | other.laid,
            far: self.far.into_iter().chain(other.far).reduce(Far::with),
        }
    }

    pub(super) fn covers(&self, other: &Self) -> bool {
        self.with(*other) == *self
    }

    /// The memory in which the squares of each tier have this allowance.
    pub(super) fn lowered(&self, allowances: [i32; TIERS]) -> Self {
        let lowest_with = |tier: usize| allowances.iter().position(|&allowance| allowance > tier as i32);
        let far = self.far.filter(|far| allowances[far.tier] > 0);
        Self {
            held: std::array::from_fn(|tier| lowest_with(tier).map_or(Window::EMPTY, |old| self.held[old])),
            laid: self.laid,
            far: far.map(|far| Far { tier: (allowances[far.tier] as usize).min(TIERS) - 1, ..far }),
        }
    }
}

/// The least rectangle around two others.
pub(super) fn hull(a: Area, b: Area) -> Area {
    let corner = |pick: fn(u32, u32) -> u32, a: Square, b: Square| {
        Square::new(pick(a.column(), b.column()), pick(a.row(), b.row()))
    };
    Area { low: corner(u32::min, a.low, b.low), high: corner(u32::max, a.high, b.high) }
}
