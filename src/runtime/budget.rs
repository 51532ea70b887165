//! Limits on time, memory and threads, and the way to interrupt a running question.
//!
//! Limits are cooperative: work calls [`Budget::check`] now and then, and returns the [`Stop`] that it gets. An inner
//! loop counts its work on a [`Meter`], which makes that call only once in many steps.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::runtime::cores::CoreLease;
use crate::runtime::memory::{self, resident_bytes};

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    #[error("out of time")]
    Timeout,
    /// The memory limit was reached, or the next step would pass it.
    #[error("out of memory")]
    Memory,
    /// [`Budget::interrupt`] was called, as it is on Ctrl-C.
    #[error("interrupted")]
    Interrupted,
    /// A solver crashed or gave up.
    #[error("the solver gave no answer")]
    SolverGaveUp,
    /// Only the bounds were asked, and they leave the question open.
    #[error("the bounds do not meet")]
    BoundsApart,
    /// The question is beyond a fixed limit of the method, such as its greatest depth. A larger budget would not help.
    #[error("beyond the method's limits")]
    SizeLimit,
    /// The encoding would not fit in memory, so it was not made. The answer's note gives its size.
    #[error("too large to encode")]
    TooLarge,
    /// The system would not start a thread.
    #[error("a thread could not be started")]
    Thread,
    /// One step of a method, or one engine of a check, has used its allowance of work. No answer has this.
    #[doc(hidden)]
    #[error("an allowance of work is spent")]
    Allowance,
}

/// What a question may spend. Clones share their interruption, their clock and their memory account.
///
/// The clock and the account start when work first uses the budget, so one can be made long before it is needed. Make
/// a new one for each question that is to have the whole of its limits.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    /// Unlike the deadline, this counts from the start of the work.
    time_limit: Option<Duration>,
    memory_bytes: u64,
    threads: NonZeroUsize,
    /// This budget's flag, after those of the budgets that it is part of.
    interruptions: Vec<Arc<AtomicBool>>,
    shared: Arc<Shared>,
    /// The work that has been counted, and how much may be. A unit is some tens of nanoseconds.
    work: Arc<AtomicU64>,
    allowance: Option<u64>,
    /// This thread's claim to a core, when more methods race each other than the budget has threads.
    lease: Option<Arc<CoreLease>>,
}

#[derive(Debug)]
struct Shared {
    /// When work began, and the process's resident memory then.
    start_time: OnceLock<Instant>,
    resident_at_start: OnceLock<u64>,
    /// The bytes by which the process's resident memory had grown when it was last read.
    grown: AtomicU64,
    /// When the memory is next read, in milliseconds from the start. Reading it is too slow for every check.
    next_reading: AtomicU64,
    status: Mutex<String>,
}

pub(super) const DEFAULT_MEMORY_BYTES: u64 = 2 << 30;

const READING_INTERVAL_MS: u64 = 5;

/// Work that has not read the memory for this long is taken to heed no budget.
const UNHEEDED_MS: u64 = 40;

impl Default for Budget {
    /// No time limit, 2 GiB, and every core.
    fn default() -> Self {
        Self {
            deadline: None,
            time_limit: None,
            memory_bytes: memory::ceiling().bytes.min(DEFAULT_MEMORY_BYTES),
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            interruptions: vec![Arc::default()],
            lease: None,
            work: Arc::default(),
            allowance: None,
            shared: Arc::new(Shared {
                start_time: OnceLock::new(),
                resident_at_start: OnceLock::new(),
                grown: AtomicU64::new(0),
                next_reading: AtomicU64::new(READING_INTERVAL_MS),
                status: Mutex::default(),
            }),
        }
    }
}

impl Budget {
    /// Stops work this long from now, or at an earlier deadline that the budget already has.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(timeout)).min();
        self
    }

    /// Stops work this long after it begins, or at an earlier limit that the budget already has.
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(self.time_limit.map_or(limit, |earlier| earlier.min(limit)));
        self
    }

    /// Stops work when the process has grown by this many MiB since the work began. What other threads of the
    /// process allocate in that time counts too. On Linux the limit is lowered to what the machine, the cgroup and
    /// `ulimit` allow.
    pub fn with_memory_mib(mut self, mib: u64) -> Self {
        self.memory_bytes = mib.saturating_mul(1 << 20).min(memory::ceiling().bytes);
        self
    }

    /// Uses at most this many threads at once.
    pub fn with_threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = threads;
        self
    }

    /// Stops all work on this budget and its clones. Any thread may call it.
    pub fn interrupt(&self) {
        if let Some(flag) = self.interruptions.last() {
            flag.store(true, Relaxed);
        }
    }

    /// A budget that ends with this one, and can also be interrupted by itself.
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.interruptions.push(Arc::default());
        child
    }

    /// Shares the threads among this many cases. It gives how many cases run side by side, and the budget of each.
    pub fn split(&self, cases: usize) -> (usize, Self) {
        let side_by_side = self.threads.get().min(cases).max(1);
        let threads = NonZeroUsize::new(self.threads.get() / side_by_side).unwrap_or(NonZeroUsize::MIN);
        (side_by_side, self.clone().with_threads(threads))
    }

    /// A budget for one thread that ends with [`Stop::Allowance`] after this much more work. Work is counted and not
    /// timed, so it ends at the same point on every machine.
    pub(crate) fn with_allowance(&self, work: u64) -> Self {
        Self { work: Arc::default(), allowance: Some(work), threads: NonZeroUsize::MIN, ..self.clone() }
    }

    pub(crate) fn allowance(&self) -> Option<u64> {
        self.allowance
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub(crate) fn has_spent_its_allowance(&self) -> bool {
        self.allowance.is_some_and(|allowance| self.work() > allowance)
    }

    /// Counts some work, and checks the budget.
    pub(crate) fn spend(&self, work: u64) -> Result<(), Stop> {
        self.work.fetch_add(work, Relaxed);
        self.check()
    }

    /// Makes [`Self::check`] wait while it is another thread's turn to use the core.
    pub(crate) fn leased(mut self, lease: &Arc<CoreLease>) -> Self {
        self.lease = Some(lease.clone());
        self
    }

    /// The most threads that may run at once.
    pub fn threads(&self) -> NonZeroUsize {
        self.threads
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.end().map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// Starts the clock and the memory account, unless they have started.
    pub(crate) fn begin(&self) {
        self.start_time();
        self.resident_at_start();
    }

    fn start_time(&self) -> Instant {
        *self.shared.start_time.get_or_init(Instant::now)
    }

    fn resident_at_start(&self) -> u64 {
        *self.shared.resident_at_start.get_or_init(resident_bytes)
    }

    fn end(&self) -> Option<Instant> {
        let limit = self.time_limit.and_then(|limit| self.start_time().checked_add(limit));
        self.deadline.into_iter().chain(limit).min()
    }

    /// Whether this budget, or one that it is a child of, has been interrupted.
    pub fn is_interrupted(&self) -> bool {
        self.interruptions.iter().any(|flag| flag.load(Relaxed))
    }

    /// Whether work may go on. It costs some tens of nanoseconds, and starts the clock if nothing else has.
    pub fn check(&self) -> Result<(), Stop> {
        if self.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        if self.has_spent_its_allowance() {
            return Err(Stop::Allowance);
        }
        self.begin();
        let now = Instant::now();
        if self.end().is_some_and(|end| now >= end) {
            return Err(Stop::Timeout);
        }
        if let Some(lease) = &self.lease {
            lease.share(now);
        }
        let elapsed = (now - self.start_time()).as_millis() as u64;
        // A reading above the limit is taken again at once, since the work that overran may have freed its memory.
        let due = elapsed >= self.shared.next_reading.load(Relaxed);
        if due || self.shared.grown.load(Relaxed) > self.memory_bytes {
            self.shared.next_reading.store(elapsed + READING_INTERVAL_MS, Relaxed);
            self.read_memory(0)?;
        }
        Ok(())
    }

    /// Whether work may go on and allocate this much more.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        self.check()?;
        let fits = self.shared.grown.load(Relaxed).saturating_add(bytes) <= self.memory_bytes;
        if fits && !memory::has_allocation_limit() { Ok(()) } else { self.read_memory(bytes) }
    }

    /// Whether work may go on and add to a set. A full one is copied to twice its size, which is too quick to be sampled.
    pub(crate) fn reserve_entry<T, S>(&self, set: &HashSet<T, S>) -> Result<(), Stop> {
        if set.len() < set.capacity() {
            return self.check();
        }
        self.reserve((3 * size_of::<T>() * set.len()) as u64)
    }

    fn growth(&self) -> u64 {
        resident_bytes().saturating_sub(self.resident_at_start())
    }

    /// Reads the memory, and fails unless there is room for this much more.
    fn read_memory(&self, more: u64) -> Result<(), Stop> {
        let fits = |grown: u64| grown.saturating_add(more) <= self.memory_bytes;
        let mut grown = self.growth();
        if !fits(grown) && more <= self.memory_bytes {
            memory::release_freed();
            grown = self.growth();
        }
        self.shared.grown.store(grown, Relaxed);
        // Under `ulimit`, there must be room for the lists that the work has made to double.
        if fits(grown) && memory::can_allocate(grown.saturating_add(more)) {
            Ok(())
        } else {
            Err(Stop::Memory)
        }
    }

    /// Whether the process has grown well beyond the limit in a step that takes no budget, such as reading a file. Only
    /// ending the process can stop that, and a program may have a thread that asks this and does so.
    pub fn is_overrun_unnoticed(&self) -> bool {
        const LEAST_MARGIN_BYTES: u64 = 12 << 20;
        let elapsed = self.start_time().elapsed().as_millis() as u64;
        let margin = (self.memory_bytes / 8).max(LEAST_MARGIN_BYTES);
        elapsed >= self.shared.next_reading.load(Relaxed) + UNHEEDED_MS
            && self.shared.grown.load(Relaxed) <= self.memory_bytes
            && self.growth() > self.memory_bytes.saturating_add(margin)
    }

    /// Says what is being worked on, for a progress display.
    pub(crate) fn report(&self, status: std::fmt::Arguments<'_>) {
        use std::fmt::Write;
        if let Ok(mut text) = self.shared.status.try_lock() {
            text.clear();
            // Writing to a string cannot fail.
            let _ = text.write_fmt(status);
        }
    }

    /// What is being worked on, in a few words for a progress display. Any thread may ask.
    pub fn status(&self) -> String {
        self.shared.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Counts one thread's work, and passes it on to the budget now and then.
///
/// An allowance of work ends an attempt at the same point on every machine, as a time limit would not.
#[derive(Debug)]
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    work: u64,
    /// The work that the budget has been told of.
    reported: u64,
    next_check: u64,
    allowance: u64,
}

impl<'a> Meter<'a> {
    const CHECK_INTERVAL: u64 = 4096;

    pub(crate) fn new(budget: &'a Budget) -> Self {
        budget.begin();
        Self::unbegun(budget)
    }

    /// For work that usually ends before the meter's first check. It fails if the time is up already. It leaves the
    /// memory account unopened, since opening that would take longer than the work.
    pub(crate) fn for_brief_work(budget: &'a Budget) -> Result<Self, Stop> {
        if budget.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        if budget.time_left() == Some(Duration::ZERO) {
            return Err(Stop::Timeout);
        }
        Ok(Self::unbegun(budget))
    }

    fn unbegun(budget: &'a Budget) -> Self {
        Self { budget, work: 0, reported: 0, next_check: Self::CHECK_INTERVAL, allowance: u64::MAX }
    }

    /// Makes [`Self::spend`] report [`Stop::Allowance`] after this much more work.
    pub(crate) fn allow(&mut self, work: u64) {
        self.allowance = self.work.saturating_add(work);
        self.next_check = self.next_check.min(self.allowance.saturating_add(1));
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        self.next_check = (self.work + Self::CHECK_INTERVAL).min(self.allowance.saturating_add(1));
        self.budget.spend(self.work - std::mem::replace(&mut self.reported, self.work))?;
        if self.work > self.allowance { Err(Stop::Allowance) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_and_the_account_start_with_the_work() {
        let budget = Budget::default().with_time_limit(Duration::from_secs(60)).with_memory_mib(1 << 20);
        assert!(budget.child().shared.start_time.get().is_none());
        let before = Instant::now();
        assert_eq!(budget.check(), Ok(()));
        assert!(budget.end() >= Some(before + Duration::from_secs(60)));
    }

    #[test]
    fn a_spent_allowance_is_no_time_out() {
        let budget = Budget::default();
        let mut meter = Meter::new(&budget);
        meter.allow(10);
        assert_eq!((meter.spend(10), meter.spend(1)), (Ok(()), Err(Stop::Allowance)));
    }
}
