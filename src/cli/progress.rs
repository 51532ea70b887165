//! Progress on standard error, only on a terminal, and only once the work has taken a moment.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use pushfight::Budget;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

const BAR: &str = "{bar:30} {pos}/{len} {elapsed} {wide_msg}";
const SPINNER: &str = "{spinner} {elapsed} {wide_msg}";

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are well formed")
}

/// Shows the budget's status until it is dropped.
pub(super) struct Progress {
    bar: ProgressBar,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// A bar if the number of cases is given, and otherwise a spinner.
    pub(super) fn start(cases: Option<u64>, budget: &Budget) -> Self {
        let bar = ProgressBar::with_draw_target(cases, ProgressDrawTarget::hidden());
        bar.set_style(style(if cases.is_some() { BAR } else { SPINNER }));
        let ticker = std::io::stderr().is_terminal().then_some(()).and_then(|()| {
            let bar = bar.clone();
            let budget = budget.clone();
            let (sender, receiver) = mpsc::channel();
            let thread = std::thread::Builder::new().spawn(move || {
                if receiver.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                }
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_message(budget.status());
                    bar.tick();
                }
            });
            // Without a thread there is no display, and the work goes on.
            Some((sender, thread.ok()?))
        });
        Self { bar, ticker }
    }

    /// Counts so many more cases as done.
    pub(super) fn advance(&self, cases: u64) {
        self.bar.inc(cases);
    }

    /// A function that is told how many cases are done, and how many there are. Several cases get a bar.
    pub(super) fn counter(&self) -> impl Fn(u64, u64) + Send + Sync + use<> {
        let bar = self.bar.clone();
        move |done, cases| {
            if done == 0 && cases > 1 {
                bar.set_style(style(BAR));
                bar.set_length(cases);
            }
            bar.set_position(done);
        }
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
