//! Time slicing: lets several threads take turns on fewer cores.
//!
//! Methods that race each other each need a thread, even if the budget allows only one to run at once. Each holds a
//! [`CoreLease`], and waits in a queue when its slice of time is over. So a method is paused, and never has to start
//! again.
//!
//! The queue is a ticket lock that admits several holders. A thread takes the next number, and runs once that number is
//! below `admitted`. That count starts at the number of cores, and grows by one whenever a thread leaves.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Admits threads in the order in which they ask.
#[derive(Debug)]
pub(crate) struct CoreQueue {
    tickets: Mutex<Tickets>,
    moved: Condvar,
}

#[derive(Debug)]
struct Tickets {
    issued: u64,
    admitted: u64,
}

/// One thread's right to a core. The thread must call [`Self::share`] now and then. Dropping the lease frees the core.
#[derive(Debug)]
pub(crate) struct CoreLease {
    queue: Arc<CoreQueue>,
    slice: Duration,
    until: Mutex<Instant>,
}

impl CoreQueue {
    pub(crate) fn new(cores: usize) -> Arc<Self> {
        Arc::new(Self {
            tickets: Mutex::new(Tickets { issued: 0, admitted: cores as u64 }),
            moved: Condvar::new(),
        })
    }

    /// Waits for a lease, which is then kept for `slice` at a time.
    pub(crate) fn lease(self: &Arc<Self>, slice: Duration) -> Arc<CoreLease> {
        self.enter();
        Arc::new(CoreLease { queue: self.clone(), slice, until: Mutex::new(Instant::now() + slice) })
    }

    fn enter(&self) {
        let mut tickets = self.tickets.lock().unwrap_or_else(PoisonError::into_inner);
        let ticket = tickets.issued;
        tickets.issued += 1;
        drop(self.moved.wait_while(tickets, |tickets| ticket >= tickets.admitted));
    }

    fn leave(&self) {
        self.tickets.lock().unwrap_or_else(PoisonError::into_inner).admitted += 1;
        self.moved.notify_all();
    }
}

impl CoreLease {
    /// Goes to the back of the queue if the slice is over.
    pub(crate) fn share(&self, now: Instant) {
        let mut until = self.until.lock().unwrap_or_else(PoisonError::into_inner);
        if now >= *until {
            self.queue.leave();
            self.queue.enter();
            *until = Instant::now() + self.slice;
        }
    }
}

impl Drop for CoreLease {
    fn drop(&mut self) {
        self.queue.leave();
    }
}
