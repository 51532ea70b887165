//! Turns that worked lately. What works in one position often works in those like it.

use rustc_hash::FxHashMap;

use super::tuning::{KILLERS, KILLERS_FOR_A_SIDE, SIDES_WITH_KILLERS};
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{Play, State};

/// At most `KEPT` distinct turns, the most recent first.
#[derive(Clone, Default)]
pub(super) struct Killers<const KEPT: usize = KILLERS>(Vec<Play>);

impl<const KEPT: usize> Killers<KEPT> {
    pub(super) fn turns(&self) -> &[Play] {
        &self.0
    }

    #[inline]
    pub(super) fn promote(&mut self, index: usize) {
        (0..index).rev().for_each(|place| self.0.swap(place, place + 1));
    }

    pub(super) fn add(&mut self, play: &Play) {
        let index = self.0.iter().position(|known| known == play).unwrap_or_else(|| {
            self.0.truncate(KEPT - 1);
            self.0.push(play.clone());
            self.0.len() - 1
        });
        self.promote(index);
        debug_assert!(self.0.len() <= KEPT && self.0[0] == *play);
    }
}

/// Killers for each placement of the mover's own pieces.
#[derive(Default)]
pub(super) struct SideKillers(FxHashMap<Key, Killers<KILLERS_FOR_A_SIDE>>);

impl SideKillers {
    #[inline]
    pub(super) fn turns<B: Bits>(&self, state: &State<B>) -> &[Play] {
        self.0.get(&state.own.key(&state.pushers())).map_or(&[], Killers::turns)
    }

    pub(super) fn add<B: Bits>(&mut self, state: &State<B>, play: &Play) {
        if self.0.len() >= SIDES_WITH_KILLERS {
            self.0.clear();
        }
        self.0.entry(state.own.key(&state.pushers())).or_default().add(play);
    }
}
