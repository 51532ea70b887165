//! The programs and temporary files that must not outlive this process.
//!
//! Each has an owner that cleans it up when dropped. But an exit drops nothing that another thread holds, so they
//! are also listed here, for [`clean_up`].

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(unix)]
use nix::sys::signal::Signal;
use process_wrap::std::{ChildWrapper, CommandWrap};

#[cfg(unix)]
use super::family::{Family, MARK};

enum Leftover {
    Program(Box<dyn ChildWrapper>),
    Path(PathBuf),
}

/// The leftovers, with keys in the order of their creation. It is `None` once the process is ending.
static LEFTOVERS: Mutex<Option<BTreeMap<u64, Leftover>>> = Mutex::new(Some(BTreeMap::new()));
static NEXT_KEY: AtomicU64 = AtomicU64::new(0);
static HAS_STARTED_PROGRAMS: AtomicBool = AtomicBool::new(false);

fn listed() -> MutexGuard<'static, Option<BTreeMap<u64, Leftover>>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn ending() -> io::Error {
    io::Error::other("the process is ending")
}

/// An entry in the list. Dropping a program's entry kills it with its children. Dropping a path's entry does nothing,
/// since the path's owner removes the file.
pub(crate) struct Tracked(u64);

impl Tracked {
    /// Makes a temporary file or folder. The list stays locked meanwhile, so that [`clean_up`] cannot miss it.
    pub(crate) fn path<T: AsRef<Path>>(make: impl FnOnce() -> io::Result<T>) -> io::Result<(T, Self)> {
        let key = NEXT_KEY.fetch_add(1, Relaxed);
        let mut list = listed();
        let list = list.as_mut().ok_or_else(ending)?;
        let made = make()?;
        list.insert(key, Leftover::Path(made.as_ref().into()));
        Ok((made, Self(key)))
    }

    /// Starts a program, with the list locked in the same way.
    pub(super) fn program(command: &mut CommandWrap) -> io::Result<Self> {
        let key = NEXT_KEY.fetch_add(1, Relaxed);
        HAS_STARTED_PROGRAMS.store(true, Relaxed);
        #[cfg(unix)]
        command.command_mut().env(&*MARK, key.to_string());
        listed().as_mut().ok_or_else(ending)?.insert(key, Leftover::Program(command.spawn()?));
        Ok(Self(key))
    }

    /// How the program ended, if it has. Its children may still run.
    pub(super) fn status(&self) -> io::Result<Option<ExitStatus>> {
        match listed().as_mut().and_then(|list| list.get_mut(&self.0)) {
            Some(Leftover::Program(group)) => group.inner_mut().try_wait(),
            _ => Err(ending()),
        }
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        let mut list = listed();
        if let Some(program @ Leftover::Program(_)) = list.as_mut().and_then(|list| list.remove(&self.0)) {
            program.remove(self.0);
        }
    }
}

impl Leftover {
    /// Kills the program or deletes the path. Errors are ignored, since it may be gone already.
    fn remove(self, key: u64) {
        match self {
            Self::Program(mut group) => {
                // Looking at every process takes a while. So what a finished program has left outside its group waits for
                // `clean_up`.
                #[cfg(unix)]
                if matches!(group.inner_mut().try_wait(), Ok(None)) {
                    Family::Of(key, group.id()).signal(Signal::SIGKILL);
                }
                let _ = group.start_kill();
                let _ = group.inner_mut().wait();
            }
            Self::Path(path) => drop(fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path))),
        }
    }
}

/// Kills every outside program that the library has started, and removes its temporary files.
///
/// Call it just before the process exits while work may still be running. No program starts after it.
pub fn clean_up() {
    let mut list = listed();
    list.take().into_iter().flatten().rev().for_each(|(key, leftover)| leftover.remove(key));
    #[cfg(unix)]
    if HAS_STARTED_PROGRAMS.load(Relaxed) {
        Family::All.signal(Signal::SIGKILL);
    }
}

/// Pauses the library's outside programs, calls `wait`, and lets them go on. It is for a process that is about to be
/// suspended, as by Ctrl-Z, which does not reach them.
#[cfg(unix)]
pub fn while_paused(wait: impl FnOnce()) {
    let list = listed();
    let signal_all = |signal: Signal| {
        for leftover in list.iter().flat_map(BTreeMap::values) {
            if let Leftover::Program(group) = leftover {
                let _ = group.signal(signal as i32);
            }
        }
        Family::All.signal(signal);
    };
    signal_all(Signal::SIGSTOP);
    wait();
    signal_all(Signal::SIGCONT);
}

/// Whether this is a folder that will be removed anyway.
pub(crate) fn is_temporary(folder: &Path) -> bool {
    listed()
        .iter()
        .flat_map(BTreeMap::values)
        .any(|leftover| matches!(leftover, Leftover::Path(path) if path == folder))
}
