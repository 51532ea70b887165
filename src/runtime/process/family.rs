//! Finds all the processes that an outside program has started, wherever they have gone.
//!
//! A signal to the program's process group misses a child that has a group of its own, as `timeout` makes one. So each
//! program is given a mark in its environment, which its descendants inherit. On Linux they are found by that mark, or by
//! the program's session if they have cleared their environment. Elsewhere only the group is reached.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::SystemTime;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// The name of the variable that marks a program. It is this process's own, so that a `pushfight` which the program runs
/// adds a mark and removes none.
pub(super) static MARK: LazyLock<String> = LazyLock::new(|| {
    let nanoseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    format!("PUSHFIGHT_JOB_{}_{nanoseconds}", std::process::id())
});

/// The descendants of one program, or of all that this process has ever started.
#[derive(Clone, Copy)]
pub(super) enum Family {
    /// The value of its mark, and the id of its first process. That one must not have been waited for yet, or the id
    /// might be another's by now.
    Of(u64, u32),
    All,
}

impl Family {
    /// Signals each member once. It looks again until it finds no new one, as a member may start another meanwhile.
    pub(super) fn signal(self, signal: Signal) {
        /// A family that survives the signal could grow for ever.
        const MOST_LOOKS: usize = 10;
        let mut signalled = Vec::new();
        for _ in 0..MOST_LOOKS {
            let new: Vec<i32> = self.members().filter(|id| !signalled.contains(id)).collect();
            if new.is_empty() {
                return;
            }
            // It fails only if the process has ended.
            new.iter().for_each(|&id| _ = kill(Pid::from_raw(id), signal));
            signalled.extend(new);
        }
    }

    fn members(self) -> impl Iterator<Item = i32> {
        fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(move |entry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            self.has(&entry.path()).then_some(id)
        })
    }

    fn has(self, process: &Path) -> bool {
        let environment = fs::read(process.join("environ")).unwrap_or_default();
        let mut variables = environment.split(|&byte| byte == 0);
        let mark = variables.find_map(|variable| variable.strip_prefix(MARK.as_bytes())?.strip_prefix(b"="));
        match self {
            Self::All => mark.is_some(),
            Self::Of(key, leader) => {
                mark == Some(key.to_string().as_bytes()) || session(process) == Some(leader)
            }
        }
    }
}

fn session(process: &Path) -> Option<u32> {
    let stat = fs::read(process.join("stat")).ok()?;
    // After the name, which is in brackets and may hold anything, come the state, the parent, the group and the session.
    let fields = stat.rsplit(|&byte| byte == b')').next()?;
    str::from_utf8(fields).ok()?.split_whitespace().nth(3)?.parse().ok()
}
