//! Puts a table's file together from its passes.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;

use super::bitmap;
use super::decided::Decided;
use super::header::{Header, page_checksum, page_tiles};
use super::journal::Part;
use super::numbering::{Half, Numbering};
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
        let mut results: Vec<Vec<(Pass, Decided)>> = (first..end).map(|_| Vec::new()).collect();
        for (parts, pass) in passes.iter_mut().zip(0..) {
            for part in parts {
                part.read_until(end, &mut |block, decided| {
                    results[block - first].push((Pass(pass), decided))
                })?;
            }
        }
        let pack = |(at, results): (usize, &Vec<(Pass, Decided)>)| -> Result<_, Halt> {
            budget.check()?;
            Ok(pages(results, numbering.half_of(first + at), header.value_bytes())
                .map_err(Error::io("write", path))?)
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

/// The pages of a block. Each has a bit for each tile, and the compressed values of the tiles that are stored.
fn pages(results: &[(Pass, Decided)], half: &Half, value_bytes: usize) -> io::Result<Vec<Vec<u8>>> {
    let [positions, words] = [half.tile_positions(), half.tile_words()];
    let set = |values: &mut [u8], rank: usize, index: usize, word: u64, code: u32| {
        let values = &mut values[(rank * positions + index % words * 64) * value_bytes..];
        for (place, &byte) in code.to_le_bytes()[..value_bytes].iter().enumerate() {
            bitmap::ones(word).for_each(|bit| values[bit * value_bytes + place] = byte);
        }
    };
    // A stored tile starts as draws and mates.
    let mut stored = Vec::new();
    let mut values = Vec::new();
    let mates = Pass::MATES.code().to_le_bytes()[..value_bytes].repeat(positions);
    for (pass, decided) in results {
        decided.survey.without_mate.for_each(|index, word| {
            if stored.last() != Some(&(index / words)) {
                stored.push(index / words);
                values.extend_from_slice(&mates);
            }
            set(&mut values, stored.len() - 1, index, word, 0);
        });
        decided.stored.for_each(|index, word| set(&mut values, index / words, index, word, pass.code()));
    }
    let tiles = page_tiles(half);
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(LEVEL));
    let pack = |first: usize| {
        let [start, end] = [first, first + tiles].map(|bound| stored.partition_point(|&tile| tile < bound));
        if start == end {
            return Ok(Vec::new());
        }
        let bitmap = encoder.get_mut();
        bitmap.resize(tiles.div_ceil(8), 0);
        stored[start..end].iter().for_each(|tile| bitmap[(tile - first) / 8] |= 1 << ((tile - first) % 8));
        encoder.write_all(&values[start * mates.len()..end * mates.len()])?;
        encoder.reset(Vec::new())
    };
    (0..half.block_tiles()).step_by(tiles).map(pack).collect()
}
