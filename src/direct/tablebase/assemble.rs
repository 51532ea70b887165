//! Puts a table's file together from its passes.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;

use super::bitmap::{self, Sparse};
use super::header::{Header, PAGE_POSITIONS, page_checksum};
use super::journal::Part;
use super::numbering::Numbering;
use super::pass::Pass;
use crate::runtime::output::Draft;
use crate::runtime::{Budget, Error, Halt};

/// Deflate's level, from 1 to 9.
const LEVEL: u32 = 2;

/// `passes` has the parts of each pass. The blocks are packed `batch` at a time.
pub(super) fn assemble(
    (header, numbering): (&Header, &Numbering),
    mut passes: Vec<Vec<Part>>,
    batch: usize,
    path: &Path,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut draft = Draft::new(path)?;
    let (start, checksum) = header.to_bytes();
    let mut write = |bytes: &[u8]| draft.write_all(bytes).map_err(Error::io("write", path));
    write(&start)?;
    let mut offset = start.len() as u64;
    let mut index = Vec::new();
    for first in (0..numbering.blocks.len()).step_by(batch) {
        budget.report(format_args!("writing the table: {}%", 100 * first / numbering.blocks.len()));
        let end = numbering.blocks.len().min(first + batch);
        let mut results: Vec<Vec<(Pass, Sparse)>> = (first..end).map(|_| Vec::new()).collect();
        for (parts, pass) in passes.iter_mut().zip(0..) {
            for part in parts {
                part.read_until(end, &mut |block, decided| {
                    results[block - first].push((Pass(pass), decided))
                })?;
            }
        }
        let pack = |(at, results): (usize, &Vec<(Pass, Sparse)>)| -> Result<_, Halt> {
            budget.check()?;
            let positions = numbering.half_of(first + at).block_positions();
            Ok(pages(results, positions, header.value_bytes()).map_err(Error::io("write", path))?)
        };
        let packed: Vec<_> = results.par_iter().enumerate().map(pack).collect::<Result<_, _>>()?;
        for page in packed.iter().flatten() {
            write(page)?;
            write(&page_checksum(page, checksum, index.len() as u64).to_le_bytes())?;
            index.push(offset.to_le_bytes());
            offset += page.len() as u64 + 8;
        }
    }
    debug_assert_eq!(index.len() as u128, header.pages());
    index.push(offset.to_le_bytes());
    write(index.as_flattened())?;
    Ok(draft.finish()?)
}

/// A block's values, compressed: 0 for a draw, and otherwise one more than the pass.
fn pages(results: &[(Pass, Sparse)], positions: usize, value_bytes: usize) -> io::Result<Vec<Vec<u8>>> {
    let mut values = vec![0; positions * value_bytes];
    for (pass, decided) in results {
        for (place, &byte) in (pass.0 + 1).to_le_bytes()[..value_bytes].iter().enumerate() {
            decided.for_each(|index, word| match (word, value_bytes) {
                (u64::MAX, 1) => values[64 * index..][..64].fill(byte),
                _ => {
                    bitmap::ones(word).for_each(|bit| values[(64 * index + bit) * value_bytes + place] = byte)
                }
            });
        }
    }
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(LEVEL));
    let pack = |page| encoder.write_all(page).and_then(|()| encoder.reset(Vec::new()));
    values.chunks(PAGE_POSITIONS * value_bytes).map(pack).collect()
}
