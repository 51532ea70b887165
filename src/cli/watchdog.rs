//! Ends the process when it has been asked to stop, or its time is up, and it cannot stop by itself.
//!
//! Work stops at its next look at the budget. But a command may be waiting for a pipe whose other end does nothing, or be
//! at a step that has no budget, such as reading its input or drawing a picture.

use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pushfight::{Budget, process};

use super::exit::Exit;

const POLL: Duration = Duration::from_millis(50);

/// How long a command may wait for a pipe when it should have stopped, and how long it may take to begin its work.
const PATIENCE: Duration = Duration::from_millis(400);

/// The parent of every budget. A signal interrupts it.
static ROOT: LazyLock<Budget> = LazyLock::new(Budget::default);

static LAUNCHED: LazyLock<Instant> = LazyLock::new(Instant::now);

static STATE: Mutex<State> = Mutex::new(State { has_budget: false, deadline: None, signal: None });

#[derive(Clone, Copy)]
struct State {
    /// Whether the command has begun work that heeds [`ROOT`].
    has_budget: bool,
    deadline: Option<Instant>,
    /// The first signal that asked the command to stop, and when it came.
    signal: Option<(i32, Instant)>,
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Call this first.
pub(super) fn note_launch() {
    LazyLock::force(&LAUNCHED);
}

/// The budget of the whole run. From now on the command answers a signal itself, with "unknown".
pub(super) fn root_budget() -> Budget {
    state().has_budget = true;
    ROOT.clone()
}

/// Notes that the rest of the command heeds no budget, so that a signal must end it.
pub(super) fn leave_budget() {
    state().has_budget = false;
}

/// Notes that the question which is now asked has this long.
pub(super) fn expect_within(time: Duration) {
    state().deadline = Instant::now().checked_add(time);
    start();
}

/// Asks the command to stop. A later signal ends it at once.
pub(super) fn on_signal(signal: i32) {
    /// `timeout` and job schedulers send their signal twice at once. Only a later one means "do not wait".
    const ECHO: Duration = Duration::from_secs(1);
    ROOT.interrupt();
    let (_, first) = *state().signal.get_or_insert((signal, Instant::now()));
    if first.elapsed() > ECHO {
        end();
    }
    start();
}

fn start() {
    static STARTED: Once = Once::new();
    // If no thread can be started, a second signal still ends the process.
    STARTED.call_once(|| drop(thread::Builder::new().spawn(watch)));
}

fn watch() {
    loop {
        thread::sleep(POLL);
        let State { has_budget, deadline, signal } = *state();
        // A command that has only just started may be about to take up its budget.
        if let Some((signal, _)) = signal.filter(|_| !has_budget && LAUNCHED.elapsed() > PATIENCE) {
            // Whoever sent the signal sees that it ended the process, as if it had not been caught.
            process::clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            end();
        }
        let is_late = deadline.is_some_and(|deadline| Instant::now() > deadline);
        if (is_late || signal.is_some()) && process::longest_wait() > PATIENCE {
            let reason = if signal.is_some() { "interrupted" } else { "out of time" };
            // Standard error may be the same pipe, so the note is not waited for.
            let tell = move || {
                super::note(format_args!("{reason} while waiting for a pipe, so the output is incomplete"))
            };
            drop(thread::Builder::new().spawn(tell));
            thread::sleep(POLL);
            end();
        }
    }
}

fn end() -> ! {
    process::clean_up();
    std::process::exit(Exit::Unknown.code().into())
}
