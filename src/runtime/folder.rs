//! The files in a folder, at any depth.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::runtime::Error;

pub(crate) enum Entry {
    /// A regular file, or a link that leads nowhere, which fails when it is read.
    File(PathBuf),
    /// A file or folder whose name starts with a dot. It is not opened.
    Hidden(PathBuf),
    /// A pipe, socket or device. Reading it might never end.
    Special(PathBuf),
}

/// Goes through folders in order of name. It follows symbolic links, but lists each file only once, under the first
/// name by which it is reached.
#[derive(Default)]
pub(crate) struct Walk {
    visited: FxHashSet<PathBuf>,
}

impl Walk {
    /// Whether this is the first time that the walk comes to a file or folder, by any name.
    pub(crate) fn visit(&mut self, path: &Path) -> bool {
        self.visited.insert(fs::canonicalize(path).unwrap_or_else(|_| path.into()))
    }

    /// The entries that have not been visited yet. A folder that cannot be read gives an error in its place.
    pub(crate) fn entries(&mut self, folder: &Path) -> Vec<Result<Entry, Error>> {
        let mut entries = Vec::new();
        let mut waiting = vec![folder.to_path_buf()];
        while let Some(path) = waiting.pop() {
            let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            if is_hidden && path != folder {
                entries.push(Ok(Entry::Hidden(path)));
                continue;
            }
            if !self.visit(&path) {
                continue;
            }
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_dir() => match paths_in(&path) {
                    Ok(paths) => waiting.extend(paths.into_iter().sorted().rev()),
                    Err(error) => entries.push(Err(error)),
                },
                Ok(metadata) if !metadata.is_file() => entries.push(Ok(Entry::Special(path))),
                _ => entries.push(Ok(Entry::File(path))),
            }
        }
        entries
    }
}

fn paths_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map_ok(|entry| entry.path()).collect());
    paths.map_err(Error::io("read", folder))
}
