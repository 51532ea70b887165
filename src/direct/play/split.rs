//! Shares the turns of one position among threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::runtime::{Stop, stack};

/// The work, about a millisecond, that a position must have cost before threads are started for it.
const WORTH_SHARING: u64 = 40_000;

impl<B: Bits> Worker<'_, B> {
    /// The first value that `test` gives for an item, or with several threads, one of the first.
    ///
    /// The first item often settles the matter, so it is tried alone, and may itself be shared.
    pub(super) fn split<I: Sync, T: Send>(
        &mut self,
        items: &[I],
        test: impl Fn(&mut Self, &I) -> Result<Option<T>, Stop> + Sync,
    ) -> Result<Option<T>, Stop> {
        let start = self.meter.work();
        for (index, item) in items.iter().enumerate() {
            if !self.helpers.is_empty()
                && self.meter.work() - start > WORTH_SHARING
                && index + 1 < items.len()
            {
                return self.share(&items[index..], &test);
            }
            let found = test(self, item)?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn share<I: Sync, T: Send>(
        &mut self,
        items: &[I],
        test: &(impl Fn(&mut Self, &I) -> Result<Option<T>, Stop> + Sync),
    ) -> Result<Option<T>, Stop> {
        let (next, done) = (AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
        let work = |worker: &mut Self| {
            worker.called_off = Some(done.clone());
            let items = std::iter::from_fn(|| items.get(next.fetch_add(1, Relaxed)));
            let outcome = items.map(|item| test(worker, item).transpose()).find_map(|outcome| outcome);
            worker.called_off = None;
            // Whoever ends the work first speaks for all: the others' errors only say that they were called off.
            outcome.filter(|_| !done.swap(true, Relaxed))
        };
        let mut helpers = std::mem::take(&mut self.helpers);
        let outcome = std::thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            let threads: Vec<_> =
                helpers.iter_mut().flat_map(|helper| stack::spawn(scope, || work(helper))).collect();
            let own = work(self);
            threads.into_iter().map(stack::join).fold(own, Option::or)
        });
        self.helpers = helpers;
        outcome.transpose()
    }
}
