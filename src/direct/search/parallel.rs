//! Shares the turns of one position among threads, in the manner of Young Brothers Wait.
//!
//! The first turn of a position often settles it, so one thread tries that alone. If the position has then
//! cost enough, and some threads are free, they take the remaining turns one by one. The first to find a turn
//! that passes the test calls the others off. A thread that runs out of turns becomes free, and can be used
//! at a position further down, so that one hard turn does not leave the others idle.
//!
//! Every turn is tested by some thread before "none passes" is returned. So the number of threads can change
//! which turn is found, but not whether there is one.

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::tuning::WORK_WORTH_SHARING;
use crate::runtime::{Meter, Stop, stack};

/// The data with which one thread searches.
pub(super) trait Worker: Send + Sized {
    fn thread_pool(&mut self) -> &mut ThreadPool<Self>;
    /// A new worker for another thread. It starts with a pool of its own.
    fn fork(&self) -> Self;
}

/// The part of a pool that all its threads share.
struct Shared<W> {
    /// How many more threads may start. It is below zero for a moment when a waiting thread resumes.
    free_threads: AtomicIsize,
    /// The workers that have no thread now. They are kept because their caches are warm.
    idle: Mutex<Vec<W>>,
}

impl<W> Shared<W> {
    fn idle(&self) -> MutexGuard<'_, Vec<W>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One worker's handle on the threads of a search.
pub(super) struct ThreadPool<W> {
    shared: Arc<Shared<W>>,
    /// A flag for each shared position above the one that this worker searches. It is set once that position
    /// is settled.
    settled: Vec<Arc<AtomicBool>>,
}

impl<W> Default for ThreadPool<W> {
    fn default() -> Self {
        Self {
            shared: Arc::new(Shared { free_threads: AtomicIsize::new(0), idle: Mutex::default() }),
            settled: Vec::new(),
        }
    }
}

impl<W> ThreadPool<W> {
    /// Sets the number of threads, counting the caller's. No search may be running.
    pub(super) fn set_threads(&mut self, threads: usize) {
        debug_assert!(self.settled.is_empty());
        self.shared.free_threads.store(isize::try_from(threads - 1).unwrap_or(isize::MAX), Relaxed);
    }

    /// Fails if another thread has settled a position above this one, so that the present work is not needed.
    pub(super) fn check(&self) -> Result<(), Stop> {
        if self.settled.iter().any(|flag| flag.load(Relaxed)) { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// Reserves up to this many of the free threads, and returns how many it got.
    fn reserve_threads(&self, most: usize) -> usize {
        let taken = |free: isize| (free.max(0) as usize).min(most);
        let rest = |free: isize| (taken(free) > 0).then(|| free - taken(free) as isize);
        self.shared.free_threads.fetch_update(Relaxed, Relaxed, rest).map_or(0, taken)
    }
}

type Test<'a, W> = dyn Fn(&mut W, usize, &mut Meter) -> Result<bool, Stop> + Sync + 'a;

/// Finds an index below `count` that passes the test. It is the first such index, unless other threads join
/// in.
pub(super) fn first_passing<W: Worker>(
    worker: &mut W,
    count: usize,
    meter: &mut Meter,
    test: &Test<W>,
) -> Result<Option<usize>, Stop> {
    let start = meter.work();
    for index in 0..count {
        if meter.work() - start > WORK_WORTH_SHARING
            && let helpers @ 1.. = worker.thread_pool().reserve_threads(count - index - 1)
        {
            return share(worker, helpers, index..count, meter, test);
        }
        if test(worker, index, meter)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// Tests the indices on this thread and on `helpers` more, which the caller has reserved.
fn share<W: Worker>(
    worker: &mut W,
    helpers: usize,
    indices: std::ops::Range<usize>,
    meter: &mut Meter,
    test: &Test<W>,
) -> Result<Option<usize>, Stop> {
    let next = AtomicUsize::new(indices.start);
    let done = Arc::new(AtomicBool::new(false));
    let budget = meter.budget();
    worker.thread_pool().settled.push(done.clone());
    let shared = worker.thread_pool().shared.clone();
    let settled = worker.thread_pool().settled.clone();
    let work = |worker: &mut W, meter: &mut Meter| {
        let mut own =
            std::iter::from_fn(|| Some(next.fetch_add(1, Relaxed)).filter(|index| indices.contains(index)));
        let outcome = own
            .find_map(|index| test(worker, index, meter).map(|passed| passed.then_some(index)).transpose());
        // Only the first thread with a result or an error counts. Later errors just say that a thread was
        // called off.
        outcome.filter(|_| !done.swap(true, Relaxed))
    };
    let help = |mut helper: W| {
        // An idle worker must not hold the shared part that holds it, or that cycle of `Arc`s would never be
        // freed.
        let own = std::mem::replace(
            helper.thread_pool(),
            ThreadPool { shared: shared.clone(), settled: settled.clone() },
        );
        let outcome = work(&mut helper, &mut Meter::new(budget));
        *helper.thread_pool() = own;
        shared.idle().push(helper);
        shared.free_threads.fetch_add(1, Relaxed);
        outcome
    };
    let outcome = std::thread::scope(|scope| {
        // If a thread cannot be started, the others take its turns, and the pool has one thread fewer from
        // then on.
        let threads: Vec<_> = (0..helpers)
            .map(|_| shared.idle().pop().unwrap_or_else(|| worker.fork()))
            .flat_map(|helper| stack::spawn(scope, || help(helper)))
            .collect();
        let own = work(worker, meter);
        // While this thread waits, a helper may start another in its place.
        shared.free_threads.fetch_add(1, Relaxed);
        let outcome = threads.into_iter().map(stack::join).fold(own, Option::or);
        shared.free_threads.fetch_sub(1, Relaxed);
        outcome
    });
    worker.thread_pool().settled.pop();
    outcome.transpose()
}
