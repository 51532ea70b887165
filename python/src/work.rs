//! Runs the library on a thread of its own. The calling thread gives up the GIL and waits. It wakes to look for Ctrl-C, and
//! to run whatever the work needs of Python.

use std::num::{NonZeroU64, NonZeroUsize};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use pushfight::{Budget, Error, Stop};
use pyo3::prelude::*;

use crate::arguments::{Keyword, optional_whole};
use crate::errors::{OrRaise, Rejected, bad_input};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Twice what the command's main thread has.
const STACK_BYTES: usize = 16 << 20;

/// The keywords `timeout`, `threads` and `memory`.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    threads: Option<NonZeroUsize>,
    memory_mib: Option<NonZeroU64>,
}

impl Limits {
    pub fn new(timeout: Option<f64>, threads: &Keyword, memory: &Keyword) -> PyResult<Self> {
        let seconds = |seconds: f64| match seconds >= 0.0 {
            true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            false => Err(bad_input(format!("timeout: {seconds} is no number of seconds"))),
        };
        Ok(Self {
            timeout: timeout.map(seconds).transpose()?,
            threads: optional_whole("threads", threads)?,
            memory_mib: optional_whole("memory", memory)?,
        })
    }

    /// For a run of many cases, each of which gets the time.
    pub fn without_timeout(self) -> Self {
        Self { timeout: None, ..self }
    }

    /// The budget of one case, whose time starts now.
    pub fn case(self, run: &Budget) -> Budget {
        self.timeout.into_iter().fold(run.clone(), Budget::with_timeout)
    }

    pub fn run<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Budget) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        self.run_with_caller(py, |budget, _| work(budget))
    }

    /// An exception on the calling thread stops the work, and is raised once the work has ended.
    pub fn run_with_caller<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Budget, Caller) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let budget = &self.budget();
        let (sender, mut errands) = mpsc::channel();
        let (caller, end) = (Caller(sender.clone()), End(sender));
        thread::scope(|scope| {
            let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let _end = end;
                work(budget, caller)
            });
            let worker = worker.map_err(|_| Stop::Thread).or_raise()?;
            let waited = loop {
                let errands = &mut errands;
                let step = match py.detach(move || errands.recv_timeout(SIGNAL_INTERVAL)) {
                    Ok(Some(errand)) => errand(py),
                    Err(RecvTimeoutError::Timeout) => Ok(()),
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => break Ok(()),
                };
                if let Err(exception) = step.and_then(|()| py.check_signals()) {
                    budget.interrupt();
                    break Err(exception);
                }
            };
            // This frees any thread that still waits for an errand.
            drop(errands);
            let result = py.detach(|| worker.join());
            waited?;
            result
                .map_err(|_| Rejected::new_err("pushfight failed in itself; standard error says where"))?
                .or_raise()
        })
    }

    fn budget(self) -> Budget {
        let budget = Budget::default();
        let threads = self.threads.map_or(budget.threads(), |asked| asked.min(budget.threads()));
        let budget =
            self.memory_mib.into_iter().fold(budget, |budget, mib| budget.with_memory_mib(mib.get()));
        self.case(&budget.with_threads(threads))
    }
}

/// For each round of a long loop that holds the GIL: lets Ctrl-C in, and now and then other threads.
pub fn share_python(py: Python<'_>, round: usize) -> PyResult<()> {
    const ROUNDS_AT_ONCE: usize = 1 << 16;
    if round % ROUNDS_AT_ONCE == ROUNDS_AT_ONCE - 1 {
        py.detach(thread::yield_now);
    }
    py.check_signals()
}

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The way back to the calling thread. Only there does Ctrl-C reach a callback, and a callback see its caller's context.
#[derive(Clone)]
pub struct Caller(Sender<Option<Errand>>);

impl Caller {
    /// Runs `errand` on the calling thread, and waits for it. If it or an earlier one raised, the work is interrupted.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, Stop> {
        let (reply, replied) = mpsc::channel();
        let errand: Errand = Box::new(move |py| errand(py).map(|value| drop(reply.send(value))));
        self.0.send(Some(errand)).map_err(|_| Stop::Interrupted)?;
        replied.recv().map_err(|_| Stop::Interrupted)
    }
}

/// Tells the calling thread that the work has ended, in whatever way.
struct End(Sender<Option<Errand>>);

impl Drop for End {
    fn drop(&mut self) {
        // Nobody listens after an exception.
        let _ = self.0.send(None);
    }
}
