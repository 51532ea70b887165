//! Folders of gadget files: a user's, and the one that is compiled into the library.

use std::fs;
use std::path::{Path, PathBuf};

use crate::runtime::folder::{Entry, Walk};
use crate::runtime::{Error, output};

macro_rules! included {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../instances/gadgets/", $name)))),*] };
}

/// The name and text of each file in `instances/gadgets`. The Q3SAT board is built from these.
///
/// ```
/// for (name, text) in pushfight::gadget::BUILT_IN {
///     assert!(text.parse::<pushfight::gadget::Gadget>().is_ok(), "{name}");
/// }
/// ```
pub const BUILT_IN: &[(&str, &str)] = included!(
    "existential.pf" "universal.pf" "bridge.pf" "clause.pf" "reward.pf" "reward-1.pf"
    "wastes-1.pf" "wastes-2.pf" "wastes-3.pf" "wastes-4.pf" "wastes-5.pf" "wastes-6.pf" "wastes-8.pf"
    "wastes-odd.pf" "wastes-even.pf"
);

/// Writes the [built-in files](BUILT_IN) to a folder, unless one of their names is taken there.
///
/// ```
/// use pushfight::gadget::{self, BUILT_IN};
///
/// let folder = tempfile::tempdir()?;
/// gadget::copy_built_in(&folder)?;
/// assert_eq!(gadget::files(&folder)?.len(), BUILT_IN.len());
/// assert!(gadget::copy_built_in(&folder).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn copy_built_in(folder: impl AsRef<Path>) -> Result<(), Error> {
    let folder = folder.as_ref();
    if let Some(taken) = BUILT_IN.iter().map(|(name, _)| folder.join(name)).find(|file| file.exists()) {
        return Err(Error::Usage(format!("{} exists already", taken.display())));
    }
    fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
    let write = |&(name, text): &(&str, &str)| {
        output::write_file(&folder.join(name), |out| out.write_all(text.as_bytes()))
    };
    BUILT_IN.iter().try_for_each(write)
}

/// A folder's `.pf` files at any depth, by name, without hidden entries. Links are followed, and each file is listed
/// once. Any other path stands for itself.
pub fn files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let path = path.as_ref();
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut found = Vec::new();
    for entry in Walk::default().entries(path) {
        match entry? {
            Entry::File(file) if output::ending(&file) == "pf" => found.push(file),
            _ => {}
        }
    }
    if found.is_empty() {
        return Err(Error::Usage(format!("{} holds no .pf file", path.display())));
    }
    Ok(found)
}
