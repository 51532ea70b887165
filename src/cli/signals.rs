//! Signals that ask a run to stop. The first interrupts its budget, and a later one ends the process at once.

use std::time::Duration;

use pushfight::{Budget, files};

/// `timeout` and job schedulers send their signal twice at once. Only a later one means "do not wait".
const ECHO: Duration = Duration::from_secs(1);

fn end_at_once() -> ! {
    files::clean_up();
    std::process::exit(super::exit::Exit::Unknown.code().into())
}

/// Makes the signals of terminals and of cluster schedulers interrupt the budget.
#[cfg(unix)]
pub(super) fn watch(budget: Budget) {
    use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

    let always = [SIGINT, SIGTERM, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM];
    let watched = always.into_iter().chain((!is_under_nohup()).then_some(SIGHUP));
    // The thread comes first, as a signal that is caught and never read could not end the process.
    let (sender, receiver) = std::sync::mpsc::channel::<signal_hook::iterator::Signals>();
    let thread = std::thread::Builder::new().spawn(move || {
        let (Ok(mut signals), mut first) = (receiver.recv(), None) else { return };
        for _ in signals.forever() {
            budget.interrupt();
            if first.get_or_insert_with(std::time::Instant::now).elapsed() > ECHO {
                end_at_once();
            }
        }
    });
    if let Ok(signals) = thread.and_then(|_| signal_hook::iterator::Signals::new(watched)) {
        let _ = sender.send(signals);
    }
}

/// Whether SIGHUP was set to be ignored. Only Linux tells that to safe code. Elsewhere, a run that writes to no
/// terminal is taken to be under `nohup`, which redirects both streams.
#[cfg(unix)]
fn is_under_nohup() -> bool {
    use std::io::{IsTerminal, stderr, stdout};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        None => !stdout().is_terminal() && !stderr().is_terminal(),
    }
}

/// Makes Ctrl-C interrupt the budget. Without Unix's signals, a handler can only set a flag.
#[cfg(not(unix))]
pub(super) fn watch(budget: Budget) {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    let asked = Arc::new(AtomicBool::new(false));
    if signal_hook::flag::register(signal_hook::consts::SIGINT, asked.clone()).is_err() {
        return;
    }
    std::thread::spawn(move || {
        let wait = || {
            while !asked.load(Relaxed) {
                std::thread::sleep(ECHO / 20);
            }
        };
        wait();
        budget.interrupt();
        std::thread::sleep(ECHO);
        asked.store(false, Relaxed);
        wait();
        end_at_once();
    });
}
