//! Runs work on a thread of its own, so that the answer does not wait for its next look at the budget.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::runtime::{Budget, Error, Halt, Stop, stack};

const POLL: Duration = Duration::from_millis(10);

/// Time for work that does heed its budget to kill its solver and remove its files.
const GRACE: Duration = Duration::from_millis(400);

/// Threads that ran out of memory, and have not ended yet. What they hold would count against the next question.
static ABANDONED: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

pub(super) fn run<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> Result<T, Halt> + Send + 'static,
) -> Result<T, Halt> {
    budget.begin();
    wait_for_abandoned(budget)?;
    let part = budget.child();
    let (sender, receiver) = mpsc::channel();
    let own = part.clone();
    let thread = stack::detach(move || drop(sender.send(work(&own)))).map_err(|_| Stop::Thread)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match thread.join() {
                Err(panic) => std::panic::resume_unwind(panic),
                Ok(()) => unreachable!("the thread sends before it ends"),
            },
        }
        if let Err(stop) = budget.check() {
            part.interrupt();
            let last = receiver.recv_timeout(GRACE);
            if last.is_err() && stop == Stop::Memory {
                ABANDONED.lock().unwrap_or_else(PoisonError::into_inner).push(thread);
            }
            return last.ok().and_then(Result::ok).ok_or(stop.into());
        }
    }
}

fn wait_for_abandoned(budget: &Budget) -> Result<(), Stop> {
    loop {
        let mut threads = ABANDONED.lock().unwrap_or_else(PoisonError::into_inner);
        threads.retain(|thread| !thread.is_finished());
        if threads.is_empty() {
            return Ok(());
        }
        drop(threads);
        match budget.check() {
            Ok(()) | Err(Stop::Memory) => std::thread::sleep(POLL),
            Err(stop) => return Err(stop),
        }
    }
}

/// Why a question stays open, with the solver's own words if it gave up. Other failures are errors.
pub(super) fn reason(halt: Halt) -> Result<(Stop, Option<String>), Error> {
    match halt {
        Halt::Stopped(stop) | Halt::Failed(Error::Stopped(stop)) => Ok((stop, None)),
        Halt::GaveUp(words) => Ok((Stop::SolverGaveUp, Some(words))),
        Halt::TooLarge(stop, words) => Ok((stop, Some(words))),
        Halt::Failed(error) => Err(error),
    }
}
