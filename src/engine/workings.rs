//! What the bounds worked out on their way to an answer. It travels with the answer to the writer of its certificate.

use std::fmt;
use std::sync::Arc;

use crate::direct::bound::SolvedCase;
use crate::direct::handover::Handover;
use crate::direct::search::ZoneProof;
use crate::direct::slide::Refutation;

/// What each method has handed over.
#[derive(Default)]
pub(crate) struct Workings {
    pub(super) trees: Handover<SolvedCase>,
    pub(super) sliding: Handover<Refutation>,
    /// For a game: the proof of the win or loss, if the search over zones has one.
    pub(crate) zones: Option<ZoneProof>,
}

impl Workings {
    /// For an answer that no bound had a part in. It spares a quick answer an allocation.
    pub(super) fn none() -> Arc<Self> {
        thread_local!(static NONE: Arc<Workings> = Arc::default());
        NONE.with(Arc::clone)
    }

    pub(super) fn of_game(zones: Option<ZoneProof>) -> Self {
        Self { zones, ..Self::default() }
    }
}

impl fmt::Debug for Workings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workings").finish_non_exhaustive()
    }
}

/// Two answers that say the same are equal, however they were worked out.
impl PartialEq for Workings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Workings {}
