//! The process's memory, and the limits that the system puts on it.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// Memory is sampled and so can overshoot. Work takes only this share of an amount beyond which it would be killed.
const SAFE_PERCENT: u64 = 80;

/// Under `ulimit`, this much is left unallocated for the work between two samples.
const SPARE_BYTES: u64 = 32 << 20;

/// The most memory that work may take on this system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ceiling {
    pub(crate) bytes: u64,
    /// What sets it, as the subject of a sentence.
    pub(crate) cause: &'static str,
}

/// The soft limits of `ulimit -v` and `ulimit -d`, each with the field of `/proc/self/status` that it bounds.
static ALLOCATION_LIMITS: LazyLock<Vec<(u64, &str)>> = LazyLock::new(|| {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let kinds = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
    kinds.into_iter().filter_map(|(name, field)| Some((number_after(name, &limits)?, field))).collect()
});

/// The lowest of the system's limits, as they were when this was first asked. Only Linux tells them.
pub(crate) fn ceiling() -> Ceiling {
    static CEILING: LazyLock<Ceiling> = LazyLock::new(|| {
        let safe = |bytes: u64, cause| Ceiling { bytes: bytes / 100 * SAFE_PERCENT, cause };
        let info = fs::read_to_string("/proc/meminfo").unwrap_or_default();
        let machine = number_after("MemTotal:", &info).map(|kib| safe(kib << 10, "this machine"));
        let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let group = cgroup_bytes(&groups, "/sys/fs/cgroup".as_ref()).map(|bytes| safe(bytes, "the cgroup"));
        // `ulimit` also counts what is allocated and never used, which is up to half of a list that grows.
        let allocation =
            ALLOCATION_LIMITS.iter().map(|limit| Ceiling { bytes: limit.0 / 2, cause: "ulimit" });
        let none = Ceiling { bytes: u64::MAX, cause: "the system" };
        allocation.chain(machine).chain(group).min().unwrap_or(none)
    });
    *CEILING
}

/// The lowest limit of the process's control groups and their parents, in version 1 or 2. `groups` is the text of
/// `/proc/self/cgroup`. A container may see its own group at the root, and none of the folders that the text names.
fn cgroup_bytes(groups: &str, root: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, files) = match controllers {
            "" => (root.to_owned(), &["memory.max", "memory.high"][..]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), &["memory.limit_in_bytes"][..])
            }
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors().map(|folder| mount.join(folder));
        let paths = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        paths.filter_map(|path| fs::read_to_string(path).ok()?.trim().parse::<u64>().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

fn number_after(name: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Whether `ulimit -v` or `ulimit -d` is set. Rust aborts a process whose allocation passes such a limit.
pub fn has_allocation_limit() -> bool {
    !ALLOCATION_LIMITS.is_empty()
}

/// Whether `ulimit` leaves room to allocate this much more.
pub(super) fn can_allocate(bytes: u64) -> bool {
    ALLOCATION_LIMITS.iter().all(|&(limit, field)| {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let allocated = number_after(field, &status).unwrap_or(0) << 10;
        bytes.saturating_add(allocated + SPARE_BYTES.min(limit / 8)) <= limit
    })
}

pub(super) fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Gives freed memory back to the system. glibc otherwise keeps tens of MiB for each thread, so that after one case of
/// a batch had run out of memory, all the later ones did too.
pub(super) fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "no safe interface to these two functions exists")]
    // SAFETY: both take no pointer, and lock the allocator while they work.
    unsafe {
        // Trimming misses the top of each thread's heap. That is released when it is freed, if it is above this size.
        nix::libc::mallopt(nix::libc::M_TRIM_THRESHOLD, 1 << 20);
        nix::libc::malloc_trim(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_of_a_cgroup_and_its_parents_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("memory.max", "9000\n"),
            ("job/memory.max", "5000\n"),
            ("job/step/memory.max", "max\n"),
            ("job/slow/memory.high", "4000\n"),
            ("memory/old/memory.limit_in_bytes", "3000\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        for (groups, bytes) in [
            ("0::/job/step\n", Some(5000)),
            ("0::/job/slow\n", Some(4000)),
            ("0::/hidden/from/the/container\n", Some(9000)),
            ("5:cpu:/job\n4:hugetlb,memory:/old\n", Some(3000)),
            ("5:cpu:/job\n", None),
        ] {
            assert_eq!(cgroup_bytes(groups, root.path()), bytes, "{groups}");
        }
    }
}
