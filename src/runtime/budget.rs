//! Limits on time, memory and threads, and the way to interrupt a running question.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::runtime::cores::CoreLease;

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
}

/// What a question may spend. Clones share their interruption and their memory account.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    memory_bytes: u64,
    threads: NonZeroUsize,
    /// This budget's flag, after those of the budgets that it is part of.
    interruptions: Vec<Arc<AtomicBool>>,
    shared: Arc<Shared>,
    /// In a race with more runners than threads, this runner's claim to one.
    lease: Option<Arc<CoreLease>>,
}

#[derive(Debug)]
struct Shared {
    started: Instant,
    resident_at_start: u64,
    /// Growth of the process's resident memory, and the millisecond at which it is next read.
    grown: AtomicU64,
    next_reading: AtomicU64,
    status: Mutex<String>,
}

const READING_INTERVAL_MS: u64 = 5;

fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Default for Budget {
    /// No time limit, 2 GiB, and every core.
    fn default() -> Self {
        Self {
            deadline: None,
            memory_bytes: 2 << 30,
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            interruptions: vec![Arc::default()],
            lease: None,
            shared: Arc::new(Shared {
                started: Instant::now(),
                resident_at_start: resident_bytes(),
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

    /// Stops work when the process has grown by this many MiB since the budget was made.
    pub fn with_memory_mib(mut self, mib: u64) -> Self {
        self.memory_bytes = mib.saturating_mul(1 << 20);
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
    pub(crate) fn part(&self) -> Self {
        let mut part = self.clone();
        part.interruptions.push(Arc::default());
        part
    }

    /// How many of these cases run side by side, and the budget of each.
    pub(crate) fn lanes(&self, cases: usize) -> (usize, Self) {
        let lanes = self.threads.get().min(cases).max(1);
        let threads = NonZeroUsize::new(self.threads.get() / lanes).unwrap_or(NonZeroUsize::MIN);
        (lanes, self.clone().with_threads(threads))
    }

    /// Makes [`Self::check`] wait whenever it is another runner's turn.
    pub(crate) fn leased(mut self, lease: &Arc<CoreLease>) -> Self {
        self.lease = Some(lease.clone());
        self
    }

    pub(crate) fn threads(&self) -> NonZeroUsize {
        self.threads
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.memory_bytes
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interruptions.iter().any(|flag| flag.load(Relaxed))
    }

    /// Whether work may go on. It costs some tens of nanoseconds; hot loops use a [`Meter`].
    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Timeout);
        }
        if let Some(lease) = &self.lease {
            lease.share(now);
        }
        let elapsed = (now - self.shared.started).as_millis() as u64;
        // An account that is over is read afresh, since the work that overran may have freed its memory.
        let due = elapsed >= self.shared.next_reading.load(Relaxed);
        if due || self.shared.grown.load(Relaxed) > self.memory_bytes {
            self.shared.next_reading.store(elapsed + READING_INTERVAL_MS, Relaxed);
            let grown = resident_bytes().saturating_sub(self.shared.resident_at_start);
            self.shared.grown.store(grown, Relaxed);
            if grown > self.memory_bytes {
                return Err(Stop::Memory);
            }
        }
        Ok(())
    }

    /// Whether work may go on and allocate this much more.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        self.check()?;
        if self.shared.grown.load(Relaxed).saturating_add(bytes) <= self.memory_bytes {
            return Ok(());
        }
        let grown = resident_bytes().saturating_sub(self.shared.resident_at_start);
        if grown.saturating_add(bytes) > self.memory_bytes { Err(Stop::Memory) } else { Ok(()) }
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

    pub(crate) fn status(&self) -> String {
        self.shared.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Counts one thread's work and checks the budget now and then. A unit is some tens of nanoseconds.
///
/// An allowance of work ends an attempt at the same point on every machine, as a time limit would not.
#[derive(Debug)]
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    work: u64,
    next_check: u64,
    allowance: u64,
}

impl<'a> Meter<'a> {
    const CHECK_INTERVAL: u64 = 4096;

    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self { budget, work: 0, next_check: Self::CHECK_INTERVAL, allowance: u64::MAX }
    }

    /// Makes [`Self::spend`] report a time-out after this much more work.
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
        self.budget.check()?;
        if self.work > self.allowance { Err(Stop::Timeout) } else { Ok(()) }
    }
}
