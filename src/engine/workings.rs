//! What the bounds worked out on their way to an answer. It travels with the answer to the writer of its certificate.

use std::fmt;

/// A [`Handover`](crate::direct::handover::Handover) for each bound.
#[derive(Default)]
pub(crate) struct Workings {}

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
