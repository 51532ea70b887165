//! Shares the turns of one position among threads.
//!
//! A thread that runs out of turns gives up its place, and whoever is still working may then share a position
//! further down. So one hard turn does not leave the other threads idle.

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::tuning::WORK_WORTH_SHARING;
use crate::runtime::{Meter, Stop, stack};

/// One thread's part of a search.
pub(super) trait Member: Send + Sized {
    fn crew(&mut self) -> &mut Crew<Self>;
    /// A member for another thread, in a crew of its own.
    fn recruit(&self) -> Self;
}

struct Bench<M> {
    /// How many more threads may start. It is below zero for a moment when a waiting thread resumes.
    places: AtomicIsize,
    /// Members with no thread, kept for what they have learned.
    resting: Mutex<Vec<M>>,
}

impl<M> Bench<M> {
    fn resting(&self) -> MutexGuard<'_, Vec<M>> {
        self.resting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A member's link to the other threads.
pub(super) struct Crew<M> {
    bench: Arc<Bench<M>>,
    /// For each shared position that this member works within: whether another thread has settled it.
    settled: Vec<Arc<AtomicBool>>,
}

impl<M> Default for Crew<M> {
    fn default() -> Self {
        Self {
            bench: Arc::new(Bench { places: AtomicIsize::new(0), resting: Mutex::default() }),
            settled: Vec::new(),
        }
    }
}

impl<M> Crew<M> {
    pub(super) fn set_threads(&mut self, threads: usize) {
        debug_assert!(self.settled.is_empty());
        self.bench.places.store(isize::try_from(threads - 1).unwrap_or(isize::MAX), Relaxed);
    }

    /// Fails once the task is needless.
    pub(super) fn check(&self) -> Result<(), Stop> {
        if self.settled.iter().any(|flag| flag.load(Relaxed)) { Err(Stop::Interrupted) } else { Ok(()) }
    }

    /// Takes up to this many of the free places, and returns how many it got.
    fn take_places(&self, most: usize) -> usize {
        let taken = |free: isize| (free.max(0) as usize).min(most);
        let rest = |free: isize| (taken(free) > 0).then(|| free - taken(free) as isize);
        self.bench.places.fetch_update(Relaxed, Relaxed, rest).map_or(0, taken)
    }
}

type Test<'a, M> = dyn Fn(&mut M, usize, &mut Meter) -> Result<bool, Stop> + Sync + 'a;

/// The first index below `count` that passes the test, or with several threads, one of the first.
///
/// The first often settles the matter, so it is tried alone, and may itself be shared.
pub(super) fn first_passing<M: Member>(
    member: &mut M,
    count: usize,
    meter: &mut Meter,
    test: &Test<M>,
) -> Result<Option<usize>, Stop> {
    let start = meter.work();
    for index in 0..count {
        if meter.work() - start > WORK_WORTH_SHARING
            && let helpers @ 1.. = member.crew().take_places(count - index - 1)
        {
            return share(member, helpers, index..count, meter, test);
        }
        if test(member, index, meter)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

fn share<M: Member>(
    member: &mut M,
    helpers: usize,
    indices: std::ops::Range<usize>,
    meter: &mut Meter,
    test: &Test<M>,
) -> Result<Option<usize>, Stop> {
    let next = AtomicUsize::new(indices.start);
    let done = Arc::new(AtomicBool::new(false));
    let budget = meter.budget();
    member.crew().settled.push(done.clone());
    let bench = member.crew().bench.clone();
    let settled = member.crew().settled.clone();
    let work = |member: &mut M, meter: &mut Meter| {
        let mut own =
            std::iter::from_fn(|| Some(next.fetch_add(1, Relaxed)).filter(|index| indices.contains(index)));
        let outcome = own
            .find_map(|index| test(member, index, meter).map(|passed| passed.then_some(index)).transpose());
        // Whoever ends the work first speaks for all: the others' errors only say that they were called off.
        outcome.filter(|_| !done.swap(true, Relaxed))
    };
    let help = |mut helper: M| {
        // A resting member has a crew of its own, or the bench would keep itself alive.
        let own = std::mem::replace(helper.crew(), Crew { bench: bench.clone(), settled: settled.clone() });
        let outcome = work(&mut helper, &mut Meter::new(budget));
        *helper.crew() = own;
        bench.resting().push(helper);
        bench.places.fetch_add(1, Relaxed);
        outcome
    };
    let outcome = std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others, and its place stays empty.
        let threads: Vec<_> = (0..helpers)
            .map(|_| bench.resting().pop().unwrap_or_else(|| member.recruit()))
            .flat_map(|helper| stack::spawn(scope, || help(helper)))
            .collect();
        let own = work(member, meter);
        bench.places.fetch_add(1, Relaxed);
        let outcome = threads.into_iter().map(stack::join).fold(own, Option::or);
        bench.places.fetch_sub(1, Relaxed);
        outcome
    });
    member.crew().settled.pop();
    outcome.transpose()
}
