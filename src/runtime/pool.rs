//! Threads for rayon's iterators.

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Budget, Error};

impl Budget {
    /// As many threads as the budget allows.
    pub(crate) fn pool(&self) -> Result<ThreadPool, Error> {
        start(self.threads().get())
    }

    /// A thread for each of the cases that can run side by side, and the budget of each.
    pub(crate) fn pool_for(&self, cases: u64) -> Result<(ThreadPool, Self), Error> {
        let (threads, each) = self.split(cases.try_into().unwrap_or(usize::MAX));
        Ok((start(threads)?, each))
    }
}

fn start(threads: usize) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::Limit(format!("cannot start {threads} threads: {cause}")))
}
