//! How far a question about one position has got.

use super::transposition::Winner;
use crate::game::{GameProgress, Value};
use crate::runtime::limits;

/// Who wins, and within what depth.
pub(super) fn claim(value: Value) -> (Winner, u32) {
    let winner = if matches!(value, Value::Win(_)) { Winner::Mover } else { Winner::Opponent };
    (winner, value.depth().unwrap_or(u32::MAX))
}

pub(super) struct Standing<'a> {
    /// The limit on depth. If there is one, a sooner win is news.
    pub(super) depth: Option<u32>,
    pub(super) progress: &'a GameProgress,
    /// For each winner: whether a win is ruled out at every depth in question.
    excluded: [bool; 2],
}

impl<'a> Standing<'a> {
    pub(super) fn new(depth: Option<u32>, progress: &'a GameProgress) -> Self {
        Self { depth, progress, excluded: [false; 2] }
    }

    /// Leaves one player's win out of the question.
    pub(super) fn exclude(&mut self, winner: Winner) {
        self.excluded[winner as usize] = true;
    }

    pub(super) fn may_win(&self, winner: Winner) -> bool {
        !self.excluded[winner as usize]
    }

    /// The win or loss that is proved, if it is within the limit.
    pub(super) fn value(&self) -> Option<Value> {
        self.progress.proved().filter(|value| self.depth.is_none() || value.depth() <= self.depth)
    }

    /// The greatest depth at which a win would still be news.
    pub(super) fn horizon(&self) -> Option<u32> {
        let asked = self.depth.unwrap_or(limits::DEPTH);
        match self.progress.proved() {
            _ if self.excluded == [true; 2] => None,
            Some(value) => self.depth.and(claim(value).1.checked_sub(1)).map(|sooner| sooner.min(asked)),
            None => Some(asked),
        }
    }

    pub(super) fn is_answered(&self) -> bool {
        let open = self.depth.is_none() && self.progress.proved().is_none() && self.excluded != [true; 2];
        !open && self.horizon() < Some(self.progress.next_depth())
    }

    pub(super) fn record(&mut self, winner: Winner, depth: u32) {
        debug_assert!(self.progress.proved().is_none_or(|value| claim(value).0 == winner));
        if self.progress.proved().is_none_or(|value| depth < claim(value).1) {
            self.progress.prove(if winner == Winner::Mover { Value::Win(depth) } else { Value::Loss(depth) });
        }
        self.exclude(winner.next());
    }
}
