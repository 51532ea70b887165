//! The boards on which one rule is tried. As in a fuzzer, most are mutations of interesting boards that were kept.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::closeness::Closeness;
use super::rule::Rule;
use super::{boards, edits};
use crate::format::Instance;

/// One board in this many is new, and the others are changed from one that was kept.
const FRESH_ONE_IN: u32 = 8;

/// After this many boards, those that were kept are forgotten, lest they all descend from a few.
const RESTART_INTERVAL: u64 = 20_000;

/// The work that any board is taken to cost besides what was counted.
const BOARD_WORK: u64 = 10_000;

struct Kept {
    closeness: Closeness,
    board: Instance,
    work: u64,
}

/// Keeps the latest tight board of each kind. A board is picked with a chance inverse to the work that it took, so
/// every kind gets about the same time, however rare it is.
pub(super) struct Corpus {
    rule: Rule,
    rng: ChaCha8Rng,
    kept: Vec<Kept>,
    /// The boards made so far.
    pub(super) made: u64,
}

impl Corpus {
    pub(super) fn new(rule: Rule, rng: ChaCha8Rng) -> Self {
        Self { rule, rng, kept: Vec::new(), made: 0 }
    }

    pub(super) fn next_board(&mut self) -> Instance {
        self.made += 1;
        if self.made.is_multiple_of(RESTART_INTERVAL) {
            self.kept.clear();
        }
        loop {
            let board = match self
                .kept
                .choose_weighted(&mut self.rng, |kept| 1.0 / (kept.work + BOARD_WORK) as f64)
            {
                Ok(Kept { board: parent, .. }) if !self.rng.random_ratio(1, FRESH_ONE_IN) => {
                    edits::mutate(self.rule, parent, &mut self.rng).filter(|board| board != parent)
                }
                _ => boards::fresh(self.rule, &mut self.rng),
            };
            if let Some(board) = board.filter(|board| boards::suits(self.rule, board)) {
                return board;
            }
        }
    }

    pub(super) fn keep_if_tight(&mut self, board: Instance, closeness: Closeness, work: u64) {
        if closeness.is_tight {
            self.kept.retain(|kept| kept.closeness != closeness);
            self.kept.push(Kept { closeness, board, work });
        }
    }
}
