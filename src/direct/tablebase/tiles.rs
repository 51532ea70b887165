//! All that is known between two passes: two bits for each position of the stored tiles.
//!
//! A tile is *stored* if a push can lead to it, and some of its positions have no mate. No other tile can affect a value.

use super::bitmap::Bits;
use super::decided::{Decided, SparseWords};
use super::numbering::{Half, Numbering};
use super::pass::Pass;
use crate::runtime::{Budget, Stop};

/// The directory counts the stored tiles before every so many words.
const COUNTED_WORDS: usize = 4;
const COUNTED_TILES: usize = 64 * COUNTED_WORDS;

/// Finds a stored tile by its rank: there is a bit for every tile, and a count of the bits that are set before it.
#[derive(Debug)]
pub(super) struct Directory<'a> {
    numbering: &'a Numbering,
    is_stored: Bits,
    /// Within the block.
    counts: Vec<u32>,
    /// For each block: its first bit, and the stored tiles of its half that come before it.
    starts: Vec<(usize, usize)>,
    /// For each half.
    pub(super) totals: [usize; 2],
}

impl<'a> Directory<'a> {
    pub(super) fn new(numbering: &'a Numbering, budget: &Budget) -> Result<Self, Stop> {
        let mut bits = 0;
        let start = |block| {
            let next = bits + numbering.half_of(block).block_tiles().next_multiple_of(COUNTED_TILES);
            (std::mem::replace(&mut bits, next), 0)
        };
        let starts = (0..numbering.blocks.len()).map(start).collect();
        Ok(Self {
            numbering,
            is_stored: Bits::new(bits, budget)?,
            counts: vec![0; bits / COUNTED_TILES],
            starts,
            totals: [0; 2],
        })
    }

    /// Blocks may be added in any order, and their tiles are kept in that order.
    pub(super) fn add(&mut self, block: usize, without_mate: &SparseWords) {
        let half = self.numbering.half_of(block);
        let first = self.starts[block].0;
        without_mate.for_each(|index, _| self.is_stored.set(first + index / half.tile_words()));
        let mut count = 0;
        for run in (first / COUNTED_TILES..).take(half.block_tiles().div_ceil(COUNTED_TILES)) {
            self.counts[run] = count;
            count += self.is_stored.count(run * COUNTED_TILES, COUNTED_TILES);
        }
        let total = &mut self.totals[self.numbering.blocks[block].half];
        self.starts[block].1 = *total;
        *total += count as usize;
    }

    /// The place of a tile in the directory.
    #[inline(always)]
    pub(super) fn entry(&self, block: usize, tile: usize) -> usize {
        self.starts[block].0 + tile
    }

    #[inline(always)]
    pub(super) fn is_stored(&self, entry: usize) -> bool {
        self.is_stored.get(entry)
    }

    /// The number of a stored tile among those of its block.
    #[inline(always)]
    pub(super) fn rank(&self, entry: usize) -> usize {
        let run = entry / COUNTED_TILES;
        let mut rank = self.counts[run];
        for word in 0..COUNTED_WORDS {
            let bits_before = (entry % COUNTED_TILES).saturating_sub(64 * word).min(64);
            rank += (self.is_stored.word(run * COUNTED_WORDS + word) & ((1u128 << bits_before) - 1) as u64)
                .count_ones();
        }
        rank as usize
    }

    /// The number of a block's first stored tile among those of its half.
    #[inline(always)]
    pub(super) fn first_tile(&self, block: usize) -> usize {
        self.starts[block].1
    }
}

/// The stored tiles of a half.
#[derive(Debug)]
pub(super) struct TileBits {
    pub(super) not_won: Bits,
    pub(super) lost: Bits,
    /// For each tile, whether the last pass decided any of its positions.
    pub(super) is_fresh: Bits,
}

#[derive(Debug)]
pub(super) struct Tiles<'a> {
    pub(super) directory: Directory<'a>,
    pub(super) halves: Vec<TileBits>,
    /// For each block, the positions that are known to be lost and to be won, whether they are stored or not.
    counts: Vec<[u64; 2]>,
}

impl<'a> Tiles<'a> {
    pub(super) fn new(directory: Directory<'a>, budget: &Budget) -> Result<Self, Stop> {
        let numbering = directory.numbering;
        let bits = |(half, tiles): (&Half, usize)| {
            let positions = || Bits::new(tiles * half.tile_positions(), budget);
            Ok(TileBits { not_won: positions()?, lost: positions()?, is_fresh: Bits::new(tiles, budget)? })
        };
        let halves = numbering.halves.iter().zip(directory.totals).map(bits).collect::<Result<_, Stop>>()?;
        Ok(Self { directory, halves, counts: vec![[0; 2]; numbering.blocks.len()] })
    }

    /// The positions of a block that earlier passes of this kind have decided.
    pub(super) fn count(&self, pass: Pass, block: usize) -> u64 {
        self.counts[block][usize::from(pass.finds_wins())]
    }

    /// Forgets which tiles the last pass changed, before the next is recorded.
    pub(super) fn clear_fresh(&mut self) {
        self.halves.iter_mut().for_each(|half| half.is_fresh.clear());
    }

    /// Records what a pass found in a block. It returns how many stored positions that decided, and for the first pass how
    /// many have no mate.
    pub(super) fn record(&mut self, pass: Pass, block: usize, decided: &Decided) -> (u64, u64) {
        let numbering = self.directory.numbering;
        let half = numbering.half_of(block);
        let [positions, words] = [half.tile_positions(), half.tile_words()];
        let TileBits { not_won, lost, is_fresh } = &mut self.halves[numbering.blocks[block].half];
        let first = self.directory.first_tile(block);
        let mut without_mate = 0;
        decided.survey.without_mate.for_each(|index, word| {
            let tile = first + self.directory.rank(self.directory.entry(block, index / words));
            not_won.flip(tile * positions + index % words * 64, word);
            without_mate += u64::from(word.count_ones());
        });
        let changing = if pass.finds_wins() { not_won } else { lost };
        let mut stored = 0;
        decided.stored.for_each(|index, word| {
            let (tile, word_in_tile) = if words == 1 { (index, 0) } else { (index / words, index % words) };
            changing.flip((first + tile) * positions + word_in_tile * 64, word);
            is_fresh.set(first + tile);
            stored += u64::from(word.count_ones());
        });
        self.counts[block][usize::from(pass.finds_wins())] += decided.count;
        self.counts[block][1] += decided.survey.mates;
        (stored, without_mate)
    }
}
