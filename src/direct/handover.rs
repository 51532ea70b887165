//! Passes what a lower bound has worked out to the writer of its certificate, which then need not work it out
//! again.

use std::sync::{Arc, Mutex, PoisonError};

/// A list to which any thread may add. Its items are not trusted: the checker confirms the certificate made
/// from them.
pub(crate) struct Handover<T>(Mutex<Vec<Arc<T>>>);

impl<T> Default for Handover<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Handover<T> {
    pub(crate) fn leave(&self, item: T) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::new(item));
    }

    /// The items, oldest first. A bound may be run more than once on a question, and so leave an item twice.
    pub(crate) fn items(&self) -> Vec<Arc<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
