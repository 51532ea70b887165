//! Output files that appear whole or not at all, in the format that their names promise.
//!
//! A [`Draft`] is written to a temporary file in the target's folder, and then renamed, which is atomic.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::runtime::Error;
use crate::runtime::compress::{Compression, Packer};
use crate::runtime::identity::{folder_of, links};
use crate::runtime::pipe::Pipe;
use crate::runtime::process::leftovers::{self, Tracked};

const BUFFER_BYTES: usize = 1 << 16;

/// Endings that promise a format. A file with any other may hold anything.
const WELL_KNOWN: &str = "pf json jsonl svg html htm tex tikz cnf dimacs lp mps opb pbo wbo wcnf qdimacs qcir \
    drat lrat cert stp tsp sol smt2 aag aig nl csv tsv xml yaml yml toml md png jpg jpeg gif bmp webp tif tiff \
    avif ico svgz pdf ps eps doc docx odt rtf xls xlsx ods pptx mp4";

/// Endings of archives and compressions that cannot be written. `gz`, `xz` and `bz2` are here because [`ending`] has
/// already removed one of them, so another would ask for a file that is compressed twice.
const UNWRITTEN_PACKINGS: &str = "zip zst zstd lz lz4 lzma lzo br z bz 7z rar tar tgz txz tbz tbz2 gz xz bz2";

/// A name's ending in lower case, ignoring the ending of its compression: `lp` for `x.LP.gz`.
pub fn ending(path: &Path) -> String {
    let inner = path.file_stem().filter(|_| Compression::of_name(path).is_some()).map_or(path, Path::new);
    inner.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn is_among(ending: &str, list: &str) -> bool {
    list.split(' ').contains(&ending)
}

/// The [`ending`] of an output's name. It is an error if that promises a well-known format other than those `written`.
pub fn checked_ending(path: &Path, written: &[&str]) -> Result<String, Error> {
    let ending = ending(path);
    check_packing(path).map_err(Error::io("write", path))?;
    if written.contains(&ending.as_str()) || !is_among(&ending, WELL_KNOWN) {
        return Ok(ending);
    }
    let names = written.iter().map(|ending| format!(".{ending}")).collect_vec();
    let remedy = match &names[..] {
        [] => "choose another ending".into(),
        [only] => format!("end the name in {only}"),
        [others @ .., last] => format!("end the name in {} or {last}", others.join(", ")),
    };
    Err(Error::Usage(format!("{}: this output is no .{ending} file; {remedy}", path.display())))
}

fn check_packing(path: &Path) -> io::Result<()> {
    let ending = ending(path);
    if !is_among(&ending, UNWRITTEN_PACKINGS) {
        return Ok(());
    }
    let cause =
        format!("a .{ending} file is not written; to compress, end the name in one of .gz, .xz and .bz2");
    Err(io::Error::new(io::ErrorKind::Unsupported, cause))
}

/// A file that is written beside its target, and takes the target's place only when finished.
///
/// It is buffered, and compressed if its name ends in `.gz`, `.xz` or `.bz2`.
pub struct Draft {
    name: PathBuf,
    out: BufWriter<Packer>,
    /// Absent for a device, a pipe or an open descriptor, which is written in place.
    replacement: Option<Replacement>,
}

struct Replacement {
    temporary: tempfile::TempPath,
    target: PathBuf,
    _tracked: Tracked,
}

impl Draft {
    /// Opens the draft, so that a bad name is known before any work is done. Dropping it leaves the target as it was.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let start = || {
            check_packing(path)?;
            let (file, replacement) = open(path)?;
            let packer = Packer::new(file, Compression::of_name(path))?;
            Ok(Self { name: path.into(), out: BufWriter::with_capacity(BUFFER_BYTES, packer), replacement })
        };
        start().map_err(Error::io("write", path))
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// Puts the file in the target's place. When this returns, the file is on the disk and would survive a power cut.
    pub fn finish(self) -> Result<(), Error> {
        let finish = || {
            let file = self.out.into_inner()?.finish()?;
            match self.replacement {
                Some(replacement) => replacement.commit(file),
                None => close(file),
            }
        };
        finish().map_err(Error::io("write", &self.name))
    }
}

impl Replacement {
    /// The content is synced before the rename, so that the name never leads to less than a whole file.
    fn commit(self, file: File) -> io::Result<()> {
        let lasts = !leftovers::is_temporary(folder_of(&self.target));
        if lasts {
            sync(&file)?;
        }
        close(file)?;
        self.temporary.persist(&self.target)?;
        // Not every folder can be opened, and a folder is synced only by opening it.
        match File::open(folder_of(&self.target)) {
            Ok(folder) if lasts => sync(&folder),
            _ => Ok(()),
        }
    }
}

/// A file system that cannot sync at all is no reason to refuse the output.
fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

/// Dropping a file would ignore the error with which a network file system reports a lost write.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn open(path: &Path) -> io::Result<(Pipe<File>, Option<Replacement>)> {
    // Through symbolic links, it is the file linked to that is replaced.
    let links = links(path).collect_vec();
    if let Some(descriptor) = links.iter().find(|link| is_descriptor(link)) {
        return Ok((Pipe::open(descriptor, open_descriptor)?, None));
    }
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok((Pipe::open(path, |path| File::create(path))?, None));
    }
    let target = links.last().map_or(path, PathBuf::as_path);
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let make = || tempfile::Builder::new().prefix(".pushfight-").make_in(folder_of(target), create);
    let (made, tracked) = Tracked::path(make)?;
    let (file, temporary) = made.into_parts();
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok((Pipe::plain_file(file), Some(Replacement { _tracked: tracked, temporary, target: target.into() })))
}

/// Whether the path is like `/dev/fd/1`, which `/dev/stdout` links to. The file behind it is the caller's.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path)).is_ok_and(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

/// Opens the file behind a descriptor for appending. This process's standard output and error are duplicated instead,
/// so that they and the new handle share one offset and do not overwrite each other.
fn open_descriptor(descriptor: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let is_own = fs::canonicalize(folder_of(descriptor)).ok() == fs::canonicalize("/dev/fd").ok();
        if is_own && descriptor.ends_with("1") {
            return io::stdout().as_fd().try_clone_to_owned().map(File::from);
        } else if is_own && descriptor.ends_with("2") {
            return io::stderr().as_fd().try_clone_to_owned().map(File::from);
        }
    }
    File::options().append(true).open(descriptor)
}

/// Writes a whole file, or leaves whatever was there.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut draft = Draft::new(path)?;
    write(&mut draft).map_err(Error::io("write", path))?;
    draft.finish()
}
