//! Where a bound leaves what it has worked out, so that the writer of a certificate need not work it out again.

use std::sync::{Arc, Mutex, PoisonError};

/// The items that one bound has left so far. Nothing here is trusted, since the checker confirms what is made of it.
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
