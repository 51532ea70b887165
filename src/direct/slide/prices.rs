//! What a stage pays for the link to a path, and saves on squares that are already empty.

use super::links::Links;
use super::memory::{Memory, TIERS};
use super::stage::{Stage, Stance};
use super::window::{Offset, Window};

/// More than any link within a window.
const ANY_PRICE: i32 = 1000;

/// Where a link is to go.
#[derive(Clone, Copy)]
pub(super) struct Target {
    squares: Window,
    /// Whether those of the squares that are empty save a move.
    is_path: bool,
    /// Whether the link must take holes past the king after a retreat.
    ///
    /// A king that backs along its trail has most holes behind it again. To go forward with more than the trail, it
    /// needs room for them beside the trail. If it needs none, the retreat and the next path could have been part of the
    /// path before.
    passing: bool,
}

impl Target {
    /// A square where a branch joins the link.
    pub(super) fn square(square: Offset, passing: bool) -> Self {
        Self { squares: Window::single(square), is_path: false, passing }
    }
}

pub(super) struct Prices<'a> {
    stage: Stage,
    open: Window,
    memory: &'a Memory,
    trail: Window,
    spares: i32,
    /// After a retreat, the square that the king came from.
    retreated_from: Option<Offset>,
    /// For ordinary and passing links and for each tier, made when first needed.
    links: [[Option<Links>; TIERS]; 2],
}

impl<'a> Prices<'a> {
    pub(super) fn new(stage: Stage, open: Window, memory: &'a Memory) -> Self {
        let retreated_from = match stage.stance {
            Stance::After { path, retreat: true } => Some(-path.get().end),
            _ => None,
        };
        let (trail, spares) = (stage.trail(), stage.spares());
        Self { stage, open, memory, trail, spares, retreated_from, links: Default::default() }
    }

    pub(super) fn path(&self, squares: Window) -> Target {
        Target {
            squares,
            is_path: true,
            passing: self.retreated_from.is_some_and(|origin| squares.has(origin)),
        }
    }

    /// Whether a path lies wholly on the trail.
    pub(super) fn is_retreat(&self, squares: Window) -> bool {
        (squares - self.trail).is_empty()
    }

    fn links(&mut self, passing: bool, tier: usize) -> &mut Links {
        self.links[usize::from(passing)][tier].get_or_insert_with(|| {
            let (first, open) = match (self.stage.stance, self.retreated_from.filter(|_| passing)) {
                (_, Some(origin)) => {
                    let inlets = (self.trail - Window::single(origin)) | Window::single(Offset::CENTRE);
                    (Links::beside(inlets) - self.trail, self.open - self.trail)
                }
                (Stance::Start, _) => (Window::FULL, self.open),
                (Stance::After { .. }, _) => (Links::beside(self.trail), self.open),
                (Stance::Linking { end, .. }, _) => (Links::beside(Window::single(end)), self.open),
            };
            Links::new(first, open, self.memory.held[tier], self.spares)
        })
    }

    /// The squares of a set that save a path a move.
    fn shared(target: Target, empty: Window) -> i32 {
        if target.is_path && target.squares.meets(empty) { (target.squares & empty).count() } else { 0 }
    }

    /// The price, if it is at most `most`, with so many spare holes on the squares of one tier.
    fn using(&mut self, target: Target, tier: usize, spares: i32, most: i32) -> Option<i32> {
        let held = Self::shared(target, self.memory.held[tier]).min(spares);
        let empty = Self::shared(target, self.trail) + held;
        Some(self.links(target.passing, tier).length(target.squares, spares - held, most + empty)? - empty)
    }

    /// The moves of the link less the squares that are already empty, if that is at most `most`.
    pub(super) fn price(&mut self, target: Target, most: i32) -> Option<i32> {
        if most < 0 && !(target.is_path && target.squares.meets(self.trail | self.memory.held[0])) {
            return None;
        }
        let mut price = self.using(target, 0, self.spares, most)?;
        for tier in 1..TIERS.min(self.spares as usize) {
            // The squares below this tier save at most as many moves as their allowance.
            if self.memory.held[tier] != self.memory.held[tier - 1] {
                let allowance = tier as i32;
                price = price.max(self.using(target, tier, self.spares, most + allowance)? - allowance);
            }
        }
        Some(price)
    }

    /// The spare holes that a price relies on.
    pub(super) fn saving(&mut self, target: Target, price: i32) -> i32 {
        self.using(target, 0, 0, price + self.spares).map_or(self.spares, |plain| plain - price)
    }

    /// The memory with the allowances that are left after paying the least price.
    pub(super) fn remaining(&mut self, target: Target) -> Memory {
        let price = self.price(target, ANY_PRICE).unwrap_or_default();
        let mut allowances = [self.spares - self.saving(target, price); TIERS];
        for tier in (1..TIERS.min(self.spares as usize)).rev() {
            let used_below =
                self.using(target, tier, self.spares, ANY_PRICE).map_or(0, |x| (x - price).max(0));
            allowances[tier - 1] = allowances[tier].min(tier as i32 - used_below);
        }
        self.memory.lowered(allowances)
    }

    /// The squares that a link can empty for so many moves more than the least price.
    pub(super) fn link_squares(&mut self, target: Target, extra: i32) -> Window {
        // Where no link is needed, none is laid.
        if self.links(target.passing, 0).length(target.squares, 0, 0).is_some() {
            return Window::EMPTY;
        }
        let held = Self::shared(target, self.memory.held[0]).min(self.spares);
        let length =
            self.price(target, ANY_PRICE).unwrap_or_default() + Self::shared(target, self.trail) + held;
        let spares = self.spares - held;
        self.links(target.passing, 0).squares(target.squares, spares, length + extra)
    }
}
