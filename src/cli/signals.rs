//! Catches the signals of terminals and of cluster schedulers, for every command.

use super::watchdog;

/// A signal that the parent has set to be ignored stays so, as `nohup` and a shell's `&` expect.
#[cfg(unix)]
pub(super) fn catch() {
    use signal_hook::consts::*;

    let ignored = ignored_signals();
    let is_ignored = |signal: &i32| ignored >> (signal - 1) & 1 == 1;
    let asking = [SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM, SIGTSTP];
    // These two are caught only to undo what they would do. SIGXFSZ would end the process where a write should fail, and
    // with SIGCHLD ignored the system would discard the exit code of an outside solver.
    let harmless = [SIGXFSZ].into_iter().chain(Some(SIGCHLD).filter(is_ignored));
    let caught = asking.into_iter().filter(|signal| !is_ignored(signal)).chain(harmless);

    // Work stops short of a `ulimit`, but a solver can take too large a step. Rust then says so, and aborts.
    if pushfight::process::has_allocation_limit() {
        let always = std::sync::Arc::new(true.into());
        let unknown = super::exit::Exit::Unknown.code().into();
        let _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, unknown, always);
    }

    // The thread comes first, as a signal that is caught and never read could not end the process.
    let (sender, receiver) = std::sync::mpsc::channel::<signal_hook::iterator::Signals>();
    let thread = std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = receiver.recv() else { return };
        for signal in signals.forever() {
            match signal {
                SIGXFSZ | SIGCHLD => {}
                SIGTSTP => pushfight::process::while_paused(|| _ = signal_hook::low_level::raise(SIGSTOP)),
                _ => watchdog::on_signal(signal),
            }
        }
    });
    if let Ok(signals) = thread.and_then(|_| signal_hook::iterator::Signals::new(caught)) {
        let _ = sender.send(signals);
    }
}

/// A mask with bit n - 1 for the signal n. Only Linux tells that to safe code. Elsewhere, a run that writes to no terminal
/// is taken to be under `nohup`, which redirects both streams.
#[cfg(unix)]
fn ignored_signals() -> u128 {
    use std::io::{IsTerminal, stderr, stdout};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or_else(|| {
        u128::from(!stdout().is_terminal() && !stderr().is_terminal()) << (signal_hook::consts::SIGHUP - 1)
    })
}

/// Catches Ctrl-C. Without Unix's signals, a handler can only set a flag.
#[cfg(not(unix))]
pub(super) fn catch() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    use std::time::Duration;

    use signal_hook::consts::SIGINT;

    let asked = Arc::new(AtomicBool::new(false));
    let flag = asked.clone();
    let thread = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(Duration::from_millis(50));
            if asked.swap(false, Relaxed) {
                watchdog::on_signal(SIGINT);
            }
        }
    });
    let _ = thread.and_then(|_| signal_hook::flag::register(SIGINT, flag));
}
