//! What has been proved so far about the fewest moves that mate.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::game::{MoveLimit, Turn};

/// A mate question with its lower bound and best turn, which engines tighten until it is settled.
///
/// It outlives an interrupted engine, and engines in a race share one.
#[derive(Debug)]
pub(crate) struct MateProgress {
    limit: MoveLimit,
    fewest: bool,
    known: Arc<Mutex<Known>>,
    /// Whether this handle belongs to a *bound*: the method from trees, or that for a sliding king.
    is_for_bound: bool,
    keeps_turns: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Known {
    /// The most moves that are proved too few.
    pub(crate) ruled_out: Option<MoveLimit>,
    /// The most moves that a bound was the first to rule out.
    pub(crate) ruled_out_by_bound: Option<MoveLimit>,
    /// The shortest mate found, which may be above the limit. It has not been replayed yet.
    pub(crate) best: Option<Turn>,
}

impl MateProgress {
    pub(crate) fn new(limit: MoveLimit, fewest: bool) -> Self {
        Self { limit, fewest, known: Arc::default(), is_for_bound: false, keeps_turns: true }
    }

    /// A question that forgets every turn that it is offered. A bound then cannot stop at a lucky turn, and shows
    /// whether it would have ruled that turn out.
    pub(crate) fn without_turns(limit: MoveLimit) -> Self {
        Self { keeps_turns: false, ..Self::new(limit, false) }
    }

    /// A handle on the same question for a bound, so that an answer can tell whether it rests on one.
    pub(crate) fn for_bound(&self) -> Self {
        Self { known: self.known.clone(), is_for_bound: true, ..*self }
    }

    fn lock(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn limit(&self) -> MoveLimit {
        self.limit
    }

    pub(crate) fn wants_fewest(&self) -> bool {
        self.fewest
    }

    /// The numbers of moves still in question, or `None` once the question is settled.
    pub(crate) fn open(&self) -> Option<std::ops::RangeInclusive<u32>> {
        let known = self.lock();
        let least = known.ruled_out.map_or(Some(0), |limit| limit.cap().checked_add(1))?;
        let most = match known.best.as_ref().map(Turn::move_count) {
            Some(moves) if self.limit.allows(moves) => moves.checked_sub(1).filter(|_| self.fewest)?,
            _ => self.limit.cap(),
        };
        (least <= most).then_some(least..=most)
    }

    /// Records that no turn within `limit` mates.
    pub(crate) fn rule_out(&self, limit: MoveLimit) {
        let mut known = self.lock();
        if known.ruled_out < Some(limit) {
            known.ruled_out = Some(limit);
            if self.is_for_bound {
                known.ruled_out_by_bound = Some(limit);
            }
        }
    }

    /// Records that a mate needs at least this many moves.
    pub(crate) fn require(&self, moves: u32) {
        if let Some(too_few) = moves.checked_sub(1) {
            self.rule_out(MoveLimit::AtMost(too_few.into()));
        }
    }

    /// Records a mating turn.
    pub(crate) fn offer(&self, turn: Turn) {
        let mut known = self.lock();
        if self.keeps_turns && known.best.as_ref().is_none_or(|best| turn.move_count() < best.move_count()) {
            known.best = Some(turn);
        }
    }

    pub(crate) fn known(&self) -> Known {
        self.lock().clone()
    }
}
