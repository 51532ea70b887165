//! Ends the process when it has been asked to stop, or its time or memory is used up, and it cannot stop by itself.
//!
//! Work stops at its next look at the budget. But a command may be waiting for a pipe whose other end does nothing, or be
//! at a step that has no budget, such as reading its input or drawing a picture.

use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pushfight::{Budget, process};

use super::exit::Exit;

/// A process can take some MiB in this time.
const POLL: Duration = Duration::from_millis(5);

/// Time for the last note to be written.
const LAST_WORDS: Duration = Duration::from_millis(200);

/// How long a command may wait for a pipe when it should have stopped, and how long it may take to begin its work.
const PATIENCE: Duration = Duration::from_millis(400);

/// The parent of every budget. A signal interrupts it.
static ROOT: LazyLock<Budget> = LazyLock::new(Budget::default);

static LAUNCHED: LazyLock<Instant> = LazyLock::new(Instant::now);

static STATE: Mutex<State> =
    Mutex::new(State { has_budget: false, deadline: None, memory_mib: None, signal: None });

#[derive(Clone, Copy)]
struct State {
    /// Whether the command has begun work that heeds [`ROOT`].
    has_budget: bool,
    deadline: Option<Instant>,
    memory_mib: Option<u64>,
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

/// Opens the memory account, so that all that the command does from now on counts towards this limit.
pub(super) fn limit_memory(mib: u64) {
    let _ = ROOT.check();
    state().memory_mib = Some(mib);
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
        let State { has_budget, deadline, memory_mib, signal } = *state();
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
            end_with_note(format!("{reason} while waiting for a pipe, so the output is incomplete"));
        }
        if memory_mib.is_some_and(|mib| ROOT.clone().with_memory_mib(mib).is_overrun_unnoticed()) {
            end_with_note("out of memory: the input or the output is too large for --memory".into());
        }
    }
}

/// Standard error may be a blocked pipe, so the note is not waited for.
fn end_with_note(text: String) -> ! {
    let writer = thread::Builder::new().spawn(move || super::note(text));
    let started = Instant::now();
    while writer.as_ref().is_ok_and(|writer| !writer.is_finished()) && started.elapsed() < LAST_WORDS {
        thread::yield_now();
    }
    end()
}

fn end() -> ! {
    process::clean_up();
    std::process::exit(Exit::Unknown.code().into())
}
