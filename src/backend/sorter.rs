//! An external merge sort, for more records than memory should hold.
//!
//! `lp_file` needs it because MPS lists a matrix by columns, and the encoders write it by rows. The records are sorted
//! in runs, which wait in a temporary file and are then merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

const RECORD_BYTES: usize = 12;

/// Records are compared as bytes, so numbers in them are big-endian.
pub(super) type SortKey = [u8; RECORD_BYTES];

/// 1.5 MiB.
const RUN_RECORDS: usize = 1 << 17;

/// The records that all runs together hold in memory while they are merged, and the least that each does.
const MERGE_RECORDS: usize = RUN_RECORDS;
const LEAST_BLOCK: usize = 64;

#[derive(Default)]
pub(super) struct Sorter {
    latest: Vec<SortKey>,
    file: Option<File>,
    /// The bytes of each run in the file.
    runs: Vec<Range<u64>>,
}

impl Sorter {
    pub(super) fn push(&mut self, record: SortKey) -> io::Result<()> {
        self.latest.push(record);
        if self.latest.len() == RUN_RECORDS { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let explain = |error: io::Error| {
            io::Error::new(error.kind(), format!("sorting in {}: {error}", std::env::temp_dir().display()))
        };
        let mut file = self.file.take().map_or_else(tempfile::tempfile, Ok).map_err(explain)?;
        self.latest.sort_unstable();
        file.write_all(self.latest.as_flattened()).map_err(explain)?;
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + (self.latest.len() * RECORD_BYTES) as u64);
        self.latest.clear();
        self.file = Some(file);
        Ok(())
    }

    /// Hands over every record, in order.
    pub(super) fn drain(mut self, take: &mut dyn FnMut(SortKey) -> io::Result<()>) -> io::Result<()> {
        if self.file.is_some() {
            self.spill()?;
        }
        let Some(mut file) = self.file else {
            self.latest.sort_unstable();
            return self.latest.into_iter().try_for_each(take);
        };
        drop(self.latest);
        let count = self.runs.len();
        let block_bytes = (MERGE_RECORDS / count).max(LEAST_BLOCK) * RECORD_BYTES;
        // Each run's next records, the first of them last.
        let mut blocks = vec![Vec::<SortKey>::new(); count];
        let mut next = |index: usize| {
            let run = &mut self.runs[index];
            let block = &mut blocks[index];
            if block.is_empty() && !run.is_empty() {
                block.resize(
                    block_bytes.min((run.end - run.start) as usize) / RECORD_BYTES,
                    SortKey::default(),
                );
                file.seek(SeekFrom::Start(run.start))?;
                file.read_exact(block.as_flattened_mut())?;
                run.start += (block.len() * RECORD_BYTES) as u64;
                block.reverse();
            }
            io::Result::Ok(block.pop().map(|record| Reverse((record, index))))
        };
        let mut heads = BinaryHeap::new();
        for index in 0..count {
            heads.extend(next(index)?);
        }
        while let Some(Reverse((record, index))) = heads.pop() {
            take(record)?;
            heads.extend(next(index)?);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn records_come_back_sorted_from_any_number_of_runs() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for count in [0, 5, RUN_RECORDS, 2 * RUN_RECORDS + 7] {
            let mut records: Vec<SortKey> = (0..count).map(|_| rng.random()).collect();
            let mut sorter = Sorter::default();
            let mut sorted = Vec::new();
            records.iter().try_for_each(|&record| sorter.push(record)).unwrap();
            let mut keep = |record| {
                sorted.push(record);
                Ok(())
            };
            sorter.drain(&mut keep).unwrap();
            records.sort_unstable();
            assert!(sorted == records, "{count} records");
        }
    }
}
