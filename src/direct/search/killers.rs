//! The killer heuristic: a turn that worked in one position is tried first in the next, since the two are
//! often alike.
//!
//! A killer is only a guess. Whoever uses one checks that it is legal, and searches it like any other turn.

use rustc_hash::FxHashMap;

use super::tuning::{KILLERS, KILLERS_FOR_A_SIDE, SIDES_WITH_KILLERS};
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{BitTurn, State};

/// At most `KEPT` distinct turns, the most recent first.
#[derive(Clone, Default)]
pub(super) struct Killers<const KEPT: usize = KILLERS>(Vec<BitTurn>);

impl<const KEPT: usize> Killers<KEPT> {
    pub(super) fn turns(&self) -> &[BitTurn] {
        &self.0
    }

    /// Moves the turn at this index to the front.
    #[inline]
    pub(super) fn promote(&mut self, index: usize) {
        (0..index).rev().for_each(|place| self.0.swap(place, place + 1));
    }

    /// Puts a turn at the front. If it is new and the list is full, the oldest is dropped.
    pub(super) fn add(&mut self, turn: &BitTurn) {
        let index = self.0.iter().position(|known| known == turn).unwrap_or_else(|| {
            self.0.truncate(KEPT - 1);
            self.0.push(turn.clone());
            self.0.len() - 1
        });
        self.promote(index);
        debug_assert!(self.0.len() <= KEPT && self.0[0] == *turn);
    }
}

/// A list of killers for each placement of the mover's own pieces, wherever the opponent's stand.
#[derive(Default)]
pub(super) struct SideKillers(FxHashMap<Key, Killers<KILLERS_FOR_A_SIDE>>);

impl SideKillers {
    #[inline]
    pub(super) fn turns<B: Bits>(&self, state: &State<B>) -> &[BitTurn] {
        self.0.get(&state.own.key(&state.pushers())).map_or(&[], Killers::turns)
    }

    pub(super) fn add<B: Bits>(&mut self, state: &State<B>, turn: &BitTurn) {
        if self.0.len() >= SIDES_WITH_KILLERS {
            self.0.clear();
        }
        self.0.entry(state.own.key(&state.pushers())).or_default().add(turn);
    }
}
