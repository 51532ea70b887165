//! The programs and temporary files that must not outlive this process.
//!
//! Each has an owner that cleans it up when dropped. But an exit drops nothing that another thread holds, so they
//! are also listed here, for [`clean_up`].

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use process_wrap::std::{ChildWrapper, CommandWrap};

enum Leftover {
    Program(Box<dyn ChildWrapper>),
    Path(PathBuf),
}

/// The leftovers, with keys in the order of their creation. It is `None` once the process is ending.
static LEFTOVERS: Mutex<Option<BTreeMap<u64, Leftover>>> = Mutex::new(Some(BTreeMap::new()));
static NEXT_KEY: AtomicU64 = AtomicU64::new(0);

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
    pub(crate) fn path(path: &Path) -> Self {
        let key = NEXT_KEY.fetch_add(1, Relaxed);
        let leftover = Leftover::Path(path.into());
        match listed().as_mut() {
            Some(list) => drop(list.insert(key, leftover)),
            None => leftover.remove(),
        }
        Self(key)
    }

    /// Starts a program. The list stays locked meanwhile, so that [`clean_up`] cannot miss it.
    pub(super) fn program(command: &mut CommandWrap) -> io::Result<Self> {
        let key = NEXT_KEY.fetch_add(1, Relaxed);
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
            program.remove();
        }
    }
}

impl Leftover {
    /// Kills the program or deletes the path. Errors are ignored, since it may be gone already.
    fn remove(self) {
        match self {
            Self::Program(mut group) => {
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
    list.take().into_iter().flat_map(BTreeMap::into_values).rev().for_each(Leftover::remove);
}
