//! The room that is left on a disk.

use std::path::Path;

/// The first place whose disk lacks room for this share of all the bytes that are to be written to it. It comes with those
/// bytes, and the bytes that are free. A place need not exist yet, and one whose disk cannot be asked is taken to have room.
pub(crate) fn shortage<'a>(needs: &[(&'a Path, u64)], share: f64) -> Option<(&'a Path, u64, u64)> {
    needs.iter().find_map(|&(place, _)| {
        let (device, free) = disk_of(place)?;
        let on_it = needs.iter().filter(|(other, _)| disk_of(other).is_some_and(|disk| disk.0 == device));
        let needed = on_it.fold(0, |sum: u64, &(_, bytes)| sum.saturating_add(bytes));
        (needed as f64 * share > free as f64).then_some((place, needed, free))
    })
}

/// The device, and its free bytes.
#[cfg(unix)]
fn disk_of(place: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let whole = std::path::absolute(place).ok()?;
    let existing = whole.ancestors().find(|folder| folder.exists())?;
    let disk = nix::sys::statvfs::statvfs(existing).ok()?;
    #[allow(clippy::useless_conversion, reason = "these have 32 bits on some systems")]
    let free = u64::from(disk.blocks_available()).saturating_mul(disk.fragment_size().into());
    // Some network disks report no size at all.
    (disk.blocks() > 0).then_some((existing.metadata().ok()?.dev(), free))
}

#[cfg(not(unix))]
fn disk_of(_: &Path) -> Option<(u64, u64)> {
    None
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_needs_on_one_disk_add_up() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["a/b", "c"].map(|name| folder.path().join(name));
        let most = disk_of(&first).unwrap().1 / 4 * 3;
        assert_eq!(shortage(&[(&first, most)], 1.0), None);
        assert_eq!(shortage(&[(&first, most), (&second, most)], 1.0).map(|short| short.1), Some(2 * most));
    }
}
