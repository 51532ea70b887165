//! The sequence of boards on which one rule is tried.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::closeness::Closeness;
use super::rule::Rule;
use super::{boards, edits};
use crate::format::Instance;

/// One board in this many is new, and the others are changed from one that was kept.
const FRESH_ONE_IN: u32 = 4;

/// After this many boards, those that were kept are forgotten, lest they all descend from a few.
const BOARDS_IN_AN_ERA: u64 = 20_000;

/// It keeps the latest tight board of each kind. A rare kind is thus changed as often as a common one.
pub(super) struct Trail {
    rule: Rule,
    rng: ChaCha8Rng,
    kept: Vec<(Closeness, Instance)>,
    /// The boards made so far.
    pub(super) made: u64,
}

impl Trail {
    pub(super) fn new(rule: Rule, rng: ChaCha8Rng) -> Self {
        Self { rule, rng, kept: Vec::new(), made: 0 }
    }

    pub(super) fn next_board(&mut self) -> Instance {
        self.made += 1;
        if self.made.is_multiple_of(BOARDS_IN_AN_ERA) {
            self.kept.clear();
        }
        loop {
            let board = match self.kept.choose(&mut self.rng) {
                Some((_, parent)) if !self.rng.random_ratio(1, FRESH_ONE_IN) => {
                    edits::mutate(self.rule, parent, &mut self.rng).filter(|board| board != parent)
                }
                _ => boards::fresh(self.rule, &mut self.rng),
            };
            if let Some(board) = board.filter(|board| boards::suits(self.rule, board)) {
                return board;
            }
        }
    }

    pub(super) fn keep_if_tight(&mut self, board: Instance, closeness: Closeness) {
        if closeness.is_tight {
            self.kept.retain(|(known, _)| *known != closeness);
            self.kept.push((closeness, board));
        }
    }
}
