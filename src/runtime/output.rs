//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::runtime::Error;

/// A file that is written beside its target, and takes the target's place only when finished.
pub(crate) struct Draft {
    target: PathBuf,
    file: File,
    /// Absent for a device or a pipe, which is written in place.
    temporary: Option<tempfile::TempPath>,
}

impl Draft {
    pub(crate) fn new(path: &Path) -> Result<Self, Error> {
        Self::open(path).map_err(Error::io("write", path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self { target: path.into(), file: File::create(path)?, temporary: None });
        }
        // Through a symbolic link, it is the file linked to that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let made: NamedTempFile = tempfile::Builder::new().prefix(".pushfight-").make_in(folder, create)?;
        let (file, temporary) = made.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { target, file, temporary: Some(temporary) })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        temporary.persist(&self.target).map_err(|failure| Error::io("write", &self.target)(failure.error))
    }
}

/// Writes a whole file, or leaves whatever was there.
pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let draft = Draft::new(path)?;
    let mut out = BufWriter::new(draft.file());
    write(&mut out).and_then(|()| out.flush()).map_err(Error::io("write", path))?;
    drop(out);
    draft.finish()
}
