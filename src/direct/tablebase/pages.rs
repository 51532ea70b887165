//! Reads the pages of a table's file, one at a time.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use flate2::bufread::DeflateDecoder;
use rustc_hash::FxHashMap;

use super::header::{Header, MAGIC, MOST_HEADER_BYTES, damage, page_checksum};
use crate::runtime::{Error, compress};

/// The pages that are kept. The successors of a position share many.
const CACHED_PAGES: usize = 1024;

/// A page that has passed its checksum. Its values are unpacked only if they are asked for.
#[derive(Debug)]
pub(super) struct Page {
    number: u64,
    packed: Vec<u8>,
    /// The length of the bitmap at its start, which says which tiles are stored. An empty page stores none.
    bitmap_bytes: usize,
    values: OnceLock<Option<Vec<u8>>>,
}

impl Page {
    /// The number of a tile among the page's stored tiles, if it is one.
    pub(super) fn rank(&self, tile: usize) -> Option<usize> {
        let (&byte, before) = self.packed.get(..=tile / 8)?.split_last()?;
        let below = byte & ((1 << (tile % 8)) - 1);
        (byte >> (tile % 8) & 1 == 1)
            .then(|| before.iter().chain([&below]).map(|byte| byte.count_ones() as usize).sum())
    }

    pub(super) fn stored_tiles(&self) -> usize {
        self.packed.iter().take(self.bitmap_bytes).map(|byte| byte.count_ones() as usize).sum()
    }
}

#[derive(Debug)]
pub(super) struct Pages {
    pub(super) path: PathBuf,
    pub(super) header: Header,
    pub(super) checksum: u64,
    file: Mutex<File>,
    /// Where the list of the pages' offsets starts.
    index: u64,
    cache: Mutex<FxHashMap<u64, Arc<Page>>>,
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

    pub(super) fn read(&self, number: u64, bitmap_bytes: usize) -> Result<Page, Error> {
        Ok(Page { number, packed: self.packed(number)?, bitmap_bytes, values: OnceLock::new() })
    }

    pub(super) fn cached(&self, number: u64, bitmap_bytes: usize) -> Result<Arc<Page>, Error> {
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(page) = cache().get(&number) {
            return Ok(page.clone());
        }
        let page = self.read(number, bitmap_bytes)?;
        let mut cache = cache();
        if cache.len() == CACHED_PAGES {
            cache.clear();
        }
        Ok(cache.entry(number).or_insert(page.into()).clone())
    }

    /// Visits the numbers that are stored for `count` positions of a page, from the `first`.
    #[inline]
    pub(super) fn for_each_code(
        &self,
        page: &Page,
        first: usize,
        count: usize,
        mut visit: impl FnMut(u32),
    ) -> Result<(), Error> {
        let size = self.header.value_bytes();
        let unpack = || {
            let mut values = Vec::with_capacity(page.stored_tiles().max(256) * 64);
            let decoder = DeflateDecoder::new(page.packed.get(page.bitmap_bytes..)?);
            decoder.take(self.header.most_page_bytes()).read_to_end(&mut values).ok().map(|_| values)
        };
        let invalid = || damage(&self.path, format_args!("page {} holds no values", page.number));
        let values = page
            .values
            .get_or_init(unpack)
            .as_ref()
            .and_then(|values| values.get(first * size..(first + count) * size));
        for bytes in values.ok_or_else(invalid)?.chunks_exact(size) {
            let code = bytes.iter().rev().fold(0, |code, &byte| code << 8 | u32::from(byte));
            if code as usize > self.header.counts.len() {
                return Err(invalid());
            }
            visit(code);
        }
        Ok(())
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
