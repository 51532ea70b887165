//! Reads the pages of a table's file, one at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::bufread::DeflateDecoder;
use rustc_hash::FxHashMap;

use super::header::{Header, MAGIC, MOST_HEADER_BYTES, PAGE_POSITIONS, damage, page_checksum};
use crate::runtime::{Error, compress};

/// Unpacked pages that are kept. The successors of a position share many.
const CACHED_PAGES: usize = 1024;

#[derive(Debug)]
pub(super) struct Pages {
    pub(super) path: PathBuf,
    pub(super) header: Header,
    pub(super) checksum: u64,
    file: Mutex<File>,
    /// Where the list of the pages' offsets starts.
    index: u64,
    cache: Mutex<FxHashMap<u64, Arc<Vec<u8>>>>,
}

impl Pages {
    pub(super) fn open(path: &Path) -> Result<Self, Error> {
        let file = match plain_table(path) {
            Some(file) => file,
            None => unpacked_copy(path)?,
        };
        let (header, checksum) = Header::read(BufReader::new(&file), path)?;
        let length = file.metadata().map_err(Error::io("read", path))?.len();
        let wrong_length = || damage(path, "it is cut short, or has grown");
        let index_bytes = header.pages().saturating_add(1).saturating_mul(8);
        let index = u128::from(length).checked_sub(index_bytes).ok_or_else(wrong_length)? as u64;
        let pages =
            Self { path: path.into(), header, checksum, file: file.into(), index, cache: Mutex::default() };
        if pages.bytes(length - 8, 8)? != index.to_le_bytes() {
            return Err(wrong_length());
        }
        Ok(pages)
    }

    fn bytes(&self, start: u64, length: usize) -> Result<Vec<u8>, Error> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; length];
        match file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut bytes)) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Err(damage(&self.path, "it is cut short"))
            }
            read => read.map(|()| bytes).map_err(Error::io("read", &self.path)),
        }
    }

    /// A page's compressed bytes, which have passed their checksum.
    pub(super) fn packed(&self, page: u64) -> Result<Vec<u8>, Error> {
        let failed = || damage(&self.path, format_args!("page {page} fails its checksum"));
        let offsets = self.bytes(self.index + 8 * page, 16)?;
        let [start, end] = [0, 1].map(|which| u64::from_le_bytes(offsets.as_chunks().0[which]));
        let most = self.header.most_page_bytes();
        let length = end.checked_sub(start).filter(|length| (8..most).contains(length) && end <= self.index);
        let mut packed = self.bytes(start, length.ok_or_else(failed)? as usize)?;
        let stored = packed.split_off(packed.len() - 8);
        if stored == page_checksum(&packed, self.checksum, page).to_le_bytes() {
            Ok(packed)
        } else {
            Err(failed())
        }
    }

    /// The number that is stored for a position of a page.
    pub(super) fn code(&self, page: u64, place: usize) -> Result<u32, Error> {
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let cached = cache().get(&page).cloned();
        let values = match cached {
            Some(values) => values,
            None => {
                let values = self.unpacked(page)?;
                let mut cache = cache();
                if cache.len() == CACHED_PAGES {
                    cache.clear();
                }
                cache.entry(page).or_insert(Arc::new(values)).clone()
            }
        };
        self.code_in(&values, place).ok_or_else(|| self.invalid(page))
    }

    /// The numbers of all the positions of a page, which has this many.
    pub(super) fn codes(&self, page: u64, count: usize) -> Result<Vec<u32>, Error> {
        let values = self.unpacked(page)?;
        let codes: Option<_> = (0..count).map(|place| self.code_in(&values, place)).collect();
        codes.ok_or_else(|| self.invalid(page))
    }

    fn unpacked(&self, page: u64) -> Result<Vec<u8>, Error> {
        let packed = self.packed(page)?;
        let mut values = Vec::with_capacity(PAGE_POSITIONS * self.header.value_bytes() + 1);
        let mut decoder = DeflateDecoder::new(&packed[..]).take(values.capacity() as u64);
        decoder.read_to_end(&mut values).map_err(|_| self.invalid(page))?;
        Ok(values)
    }

    fn code_in(&self, values: &[u8], place: usize) -> Option<u32> {
        let size = self.header.value_bytes();
        let bytes = values.get(place * size..(place + 1) * size)?;
        let code = bytes.iter().rev().fold(0, |code, &byte| code << 8 | u32::from(byte));
        (code as usize <= self.header.counts.len()).then_some(code)
    }

    fn invalid(&self, page: u64) -> Error {
        damage(&self.path, format_args!("page {page} holds no values"))
    }
}

/// The file, if it is a table whose pages can be read where they lie.
fn plain_table(path: &Path) -> Option<File> {
    // Opening a pipe to look at it would take its first bytes away.
    if path == Path::new("-") || !path.is_file() {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let mut start = [0; MAGIC.len()];
    file.read_exact(&mut start).and_then(|()| file.rewind()).ok()?;
    (start == MAGIC.as_bytes()).then_some(file)
}

/// Copies a compressed or piped table to a temporary file that has no name, and so vanishes when it is closed.
fn unpacked_copy(path: &Path) -> Result<File, Error> {
    let mut stream = compress::open(path, u64::MAX)?;
    let mut start = Vec::new();
    stream.by_ref().take(MOST_HEADER_BYTES).read_to_end(&mut start).map_err(Error::io("read", path))?;
    // The header says how long the table can be, so a stream that never ends cannot fill the disk.
    let (header, _) = Header::read(&start[..], path)?;
    let most_bytes =
        header.pages().saturating_add(1).saturating_mul(u128::from(header.most_page_bytes()) + 8);
    let mut stream = start.as_slice().chain(stream.take(most_bytes.try_into().unwrap_or(u64::MAX)));

    let unwritten = |error| Error::io("copy the table to", &std::env::temp_dir())(error);
    let mut copy = tempfile::tempfile().map_err(unwritten)?;
    while let bytes @ [_, ..] = stream.fill_buf().map_err(Error::io("read", path))? {
        copy.write_all(bytes).map_err(unwritten)?;
        let count = bytes.len();
        stream.consume(count);
    }
    copy.rewind().map_err(unwritten)?;
    Ok(copy)
}
