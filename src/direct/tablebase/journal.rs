//! The folder in which finished passes are kept, until the table is put together from them.
//!
//! Each shard of a pass writes one *part*, which appears whole or not at all. A run learns the result of a pass only
//! by reading its parts, even those that it has just written. So resuming, sharding and a plain run are one code path.
//!
//! A part has an entry for each block with a result: its number, the length of its [`Decided`] bytes, those bytes and a
//! checksum. Each checksum is seeded with the one before, and the list ends with an empty entry for [`END`].

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::decided::Decided;
use super::header::{self, VERSION};
use super::pass::Pass;
use super::variant::Variant;
use crate::runtime::output::Draft;
use crate::runtime::{Error, Shard};

const END: u64 = u64::MAX;

#[derive(Debug)]
pub(super) struct Journal {
    /// Named after the game, so that the passes of two games cannot meet.
    folder: PathBuf,
    fingerprint: u64,
}

impl Journal {
    fn of(parent: &Path, variant: &Variant) -> Self {
        let Variant { empty, white, black, moves } = variant;
        let fingerprint = xxh3_64(format!("{VERSION} {empty} {white} {black} {moves}").as_bytes());
        Self { folder: parent.join(format!("{fingerprint:016x}")), fingerprint }
    }

    pub(super) fn open(parent: &Path, variant: &Variant) -> Result<Self, Error> {
        let journal = Self::of(parent, variant);
        fs::create_dir_all(&journal.folder).map_err(Error::io("create", &journal.folder))?;
        Ok(journal)
    }

    fn part(&self, pass: Pass, (number, count): (u64, u64)) -> Part {
        let name = format!("pass-{}-part-{number}-of-{count}", pass.0);
        let checksum = xxh3_64_with_seed(name.as_bytes(), self.fingerprint);
        Part { path: self.folder.join(name), offset: 0, checksum }
    }

    pub(super) fn has(&self, pass: Pass, shard: Shard) -> bool {
        self.part(pass, shard.number_and_count()).path.is_file()
    }

    /// The parts of a pass, if all are there for some number of shards.
    pub(super) fn parts(&self, pass: Pass) -> Result<Option<Vec<Part>>, Error> {
        let prefix = format!("pass-{}-part-1-of-", pass.0);
        let list =
            || fs::read_dir(&self.folder)?.map_ok(|entry| entry.file_name()).collect::<io::Result<Vec<_>>>();
        let names = list().map_err(Error::io("read", &self.folder))?;
        let counts = names.iter().filter_map(|name| name.to_str()?.strip_prefix(&prefix)?.parse().ok());
        let all = |count: u64| {
            let parts = (1..=count).map(|number| self.part(pass, (number, count)));
            parts.map(|part| part.path.is_file().then_some(part)).collect()
        };
        Ok(counts.filter(|&count| count > 0).sorted().find_map(all))
    }

    pub(super) fn start(&self, pass: Pass, shard: Shard) -> Result<PartWriter, Error> {
        let part = self.part(pass, shard.number_and_count());
        Ok(PartWriter { draft: Draft::new(&part.path)?, part })
    }

    /// The bytes that the passes take so far.
    pub(super) fn bytes(&self) -> u64 {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.metadata().ok()).map(|file| file.len()).sum()
    }

    /// Deletes the folder of this game, and then its parent, if they are empty.
    pub(super) fn remove_if_empty(parent: &Path, variant: &Variant) {
        let _ = fs::remove_dir(Self::of(parent, variant).folder).and_then(|()| fs::remove_dir(parent));
    }

    /// Deletes the passes of this game. What cannot be deleted does no harm.
    pub(super) fn remove_from(parent: &Path, variant: &Variant) {
        let _ = fs::remove_dir_all(Self::of(parent, variant).folder);
    }
}

pub(super) struct PartWriter {
    draft: Draft,
    part: Part,
}

impl PartWriter {
    /// Adds a block, which must come after those already added.
    pub(super) fn add(&mut self, block: u64, decided: &Decided) -> Result<(), Error> {
        let bytes = decided.to_bytes();
        let start = [block, bytes.len() as u64].map(u64::to_le_bytes);
        self.part.checksum = entry_checksum(start.as_flattened(), &bytes, self.part.checksum);
        let parts = [start.as_flattened(), &bytes, &self.part.checksum.to_le_bytes()];
        parts
            .iter()
            .try_for_each(|part| self.draft.write_all(part))
            .map_err(Error::io("write", &self.part.path))
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        self.add(END, &Decided::default())?;
        self.draft.finish()
    }
}

fn entry_checksum(start: &[u8], bytes: &[u8], before: u64) -> u64 {
    xxh3_64_with_seed(bytes, xxh3_64_with_seed(start, before))
}

/// A part, and how far it has been read. It holds no open file, since a table can have thousands of parts.
#[derive(Clone, Debug)]
pub(super) struct Part {
    path: PathBuf,
    offset: u64,
    checksum: u64,
}

impl Part {
    /// Reads on, up to the first block from `end`.
    pub(super) fn read_until(
        &mut self,
        end: usize,
        visit: &mut dyn FnMut(usize, Decided),
    ) -> Result<(), Error> {
        self.read(end, visit).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidData => header::fault(
                &self.path,
                "this part of a pass is damaged; delete it, and it is worked out again",
            ),
            _ => Error::io("read", &self.path)(error),
        })
    }

    fn read(&mut self, end: usize, visit: &mut dyn FnMut(usize, Decided)) -> io::Result<()> {
        let mut file = File::open(&self.path)?;
        let file_bytes = file.metadata()?.len();
        file.seek(SeekFrom::Start(self.offset))?;
        let mut file = BufReader::new(file);
        let mut bytes = Vec::new();
        loop {
            let mut start = [[0; 8]; 2];
            file.read_exact(start.as_flattened_mut())?;
            let [block, length] = start.map(u64::from_le_bytes);
            if length > file_bytes {
                return Err(io::ErrorKind::InvalidData.into());
            }
            // Even an entry that is left for later is checked, as a damaged number would hide the rest.
            bytes.resize(length as usize + 8, 0);
            file.read_exact(&mut bytes)?;
            let (entry, stored) = bytes.split_at(length as usize);
            let checksum = entry_checksum(start.as_flattened(), entry, self.checksum);
            if stored != checksum.to_le_bytes() {
                return Err(io::ErrorKind::InvalidData.into());
            }
            if block == END || block >= end as u64 {
                return Ok(());
            }
            self.offset += length + 24;
            self.checksum = checksum;
            visit(block as usize, Decided::from_bytes(entry).ok_or(io::ErrorKind::InvalidData)?);
        }
    }
}
