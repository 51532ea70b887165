//! Tells whether two paths lead to one file.

use std::fs;
use std::path::{Path, PathBuf};

/// As many symbolic links in a chain as Linux follows.
const MOST_LINKS: usize = 40;

/// What stays the same however a plain file's path is spelt.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileIdentity(Identity);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Identity {
    /// The device and the inode.
    #[cfg(unix)]
    Inode(u64, u64),
    /// The path with no links in it, for a file that does not exist yet.
    Path(PathBuf),
}

impl FileIdentity {
    /// That of the file which writing to this path would replace or make. A folder, a pipe or a device has none.
    pub fn of(path: &Path) -> Option<Self> {
        Some(Self(match fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => return None,
            #[cfg(unix)]
            Ok(metadata) => {
                use std::os::unix::fs::MetadataExt;
                Identity::Inode(metadata.dev(), metadata.ino())
            }
            _ => {
                let target = links(path).last()?;
                Identity::Path(folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
            }
        }))
    }
}

/// The path, and then each path that its symbolic links lead to.
pub(super) fn links(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
