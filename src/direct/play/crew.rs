//! Shares the turns of one position among threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::tuning::WORK_WORTH_SHARING;
use crate::runtime::{Meter, Stop, stack};

/// One thread's part of a search.
pub(super) trait Member: Send + Sized {
    fn crew(&mut self) -> &mut Crew<Self>;
    /// A member for another thread, whose own crew is empty.
    fn recruit(&self) -> Self;
}

/// The other threads at a member's command.
pub(super) struct Crew<M> {
    /// How many of them may work, and those recruited so far. While they work, there are none to spare.
    spare: usize,
    idle: Vec<M>,
    /// While work is shared: whether another thread has made this one's task needless.
    called_off: Option<Arc<AtomicBool>>,
}

impl<M> Default for Crew<M> {
    fn default() -> Self {
        Self { spare: 0, idle: Vec::new(), called_off: None }
    }
}

impl<M> Crew<M> {
    pub(super) fn set_threads(&mut self, threads: usize) {
        debug_assert!(self.called_off.is_none());
        self.spare = threads - 1;
    }

    /// Fails once the task is needless.
    pub(super) fn check(&self) -> Result<(), Stop> {
        if self.called_off.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            Err(Stop::Interrupted)
        } else {
            Ok(())
        }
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
        if member.crew().spare > 0 && meter.work() - start > WORK_WORTH_SHARING && index + 1 < count {
            return share(member, index..count, meter, test);
        }
        if test(member, index, meter)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

fn share<M: Member>(
    member: &mut M,
    indices: std::ops::Range<usize>,
    meter: &mut Meter,
    test: &Test<M>,
) -> Result<Option<usize>, Stop> {
    let (next, done, budget) =
        (AtomicUsize::new(indices.start), Arc::new(AtomicBool::new(false)), meter.budget());
    let work = |member: &mut M, meter: &mut Meter| {
        member.crew().called_off = Some(done.clone());
        let mut own =
            std::iter::from_fn(|| Some(next.fetch_add(1, Relaxed)).filter(|index| indices.contains(index)));
        let outcome = own
            .find_map(|index| test(member, index, meter).map(|passed| passed.then_some(index)).transpose());
        member.crew().called_off = None;
        // Whoever ends the work first speaks for all: the others' errors only say that they were called off.
        outcome.filter(|_| !done.swap(true, Relaxed))
    };
    let Crew { spare, mut idle, .. } = std::mem::take(member.crew());
    idle.resize_with(spare, || member.recruit());
    let outcome = std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let threads: Vec<_> = idle
            .iter_mut()
            .flat_map(|helper| stack::spawn(scope, || work(helper, &mut Meter::new(budget))))
            .collect();
        let own = work(member, meter);
        threads.into_iter().map(stack::join).fold(own, Option::or)
    });
    *member.crew() = Crew { spare, idle, called_off: None };
    outcome.transpose()
}
