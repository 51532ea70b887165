//! Progress on standard error, only on a terminal, and only once the work has taken a moment.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::runtime::Budget;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Shows the budget's status until it is dropped.
pub(super) struct Progress {
    bar: ProgressBar,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar if the number of cases is given, and otherwise a spinner.
    pub(super) fn start(cases: Option<u64>, budget: &Budget) -> Self {
        let template = match cases {
            Some(_) => "{bar:30} {pos}/{len} {elapsed} {wide_msg}",
            None => "{spinner} {elapsed} {wide_msg}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are well formed");
        let bar = ProgressBar::with_draw_target(cases, ProgressDrawTarget::hidden()).with_style(style);
        let ticker = std::io::stderr().is_terminal().then(|| {
            let bar = bar.clone();
            let budget = budget.clone();
            let (sender, receiver) = mpsc::channel();
            let thread = std::thread::spawn(move || {
                if receiver.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_message(budget.status());
                    bar.tick();
                }
            });
            (sender, thread)
        });
        Self { bar, ticker }
    }

    /// Counts one more case as done.
    pub(super) fn advance(&self) {
        self.bar.inc(1);
    }

    /// Takes the bar off the screen while something is printed.
    pub(super) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.ticker.take() {
            drop(sender);
            // A ticker that failed has nothing to clean up.
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
