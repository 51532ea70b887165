//! The memory and the disk that solving a table takes, worked out before they are used.

use std::path::Path;

use rayon::prelude::*;

use super::links::MOST_TILES;
use super::numbering::Numbering;
use super::solver::Solver;
use super::subsets::choose;
use super::variant::{Roles, Variant};
use crate::game::Board;
use crate::runtime::{Budget, Error, Halt, disk, memory};

/// The results of about this many positions wait in memory to be written.
const BATCH_POSITIONS: u128 = 1 << 29;

/// A batch has enough blocks to keep every thread busy, but tiny blocks cost more than their bits.
const BATCH_BLOCKS_PER_THREAD: std::ops::RangeInclusive<u128> = 4..=128;

/// For threads, buffers and the compressor.
const OVERHEAD_BYTES: f64 = 8e6;

/// A block's entries in the lists of blocks, frontiers and pages.
const BLOCK_BYTES: f64 = 300.0;

/// The bytes on disk for each stored position: in the passes, and in the table.
const DISK_BYTES: [f64; 2] = [0.7, 0.3];

/// The number of stored tiles is estimated from so many blocks, or from as many as have this many footprints.
const SAMPLE_BLOCKS: usize = 500;
const SAMPLE_FOOTPRINTS: usize = 10_000_000;

/// A table is refused for its estimate only if this share of it does not fit.
const SURE_SHARE: f64 = 0.85;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    /// The blocks that are worked on between two writes, and those that are packed between two.
    pub(super) batch: usize,
    pub(super) packing_batch: usize,
    /// The memory that does not depend on how many tiles are stored.
    fixed_bytes: f64,
    positions: u128,
}

impl Size {
    /// Fails if the table cannot fit the budget, however few tiles it stores.
    pub(super) fn of(variant: &Variant, budget: &Budget) -> Result<Self, Error> {
        let board = variant.board();
        let threads = budget.threads().get() as u128;
        let largest = variant.roles().iter().map(|roles| roles.block_positions(board)).fold(1, u128::max);
        let (least, most) = BATCH_BLOCKS_PER_THREAD.into_inner();
        let batch = (BATCH_POSITIONS / largest).clamp(least * threads, most * threads);
        let waiting = batch.saturating_mul(largest).min(variant.numbered_positions()) as f64;
        let halves = variant
            .roles()
            .into_iter()
            .filter(|roles| roles.opponent.kings > 0)
            .map(|roles| half_bytes(roles, board));
        let (kept, at_work) =
            halves.fold((0.0, 0.0), |(kept, at_work), half| (kept + half.0, half.1.max(at_work)));
        // The results of a pass wait as bits. While the file is written they are bytes, and the rest has been freed.
        let solving = kept + threads as f64 * at_work + waiting / 8.0;
        let writing = waiting / 4.0 + threads.saturating_mul(largest) as f64;
        let size = Self {
            batch: batch as usize,
            packing_batch: batch as usize / 4,
            fixed_bytes: OVERHEAD_BYTES + solving.max(writing),
            positions: variant.positions(),
        };
        size.check_memory(size.fixed_bytes, 1.0, "at least ", budget)?;
        let has_few_slots = variant.roles().iter().all(|roles| roles.slots(board) < u32::MAX.into());
        match variant.can_be_numbered() && has_few_slots {
            true => Ok(size),
            false => Err(size.refusal("cannot be numbered: one side has more than 2^32 placements".into())),
        }
    }

    fn refusal(&self, cause: String) -> Error {
        let positions = u64::try_from(self.positions).map_or("over 10^19".into(), |count| count.to_string());
        Error::Limit(format!("a table of {positions} positions {cause}"))
    }

    /// Fails if this share of the needed memory is not there.
    fn check_memory(&self, needed: f64, share: f64, how_sure: &str, budget: &Budget) -> Result<(), Error> {
        let limit = budget.memory_bytes();
        let ceiling = memory::ceiling();
        let obstacle = match limit == ceiling.bytes {
            _ if needed * share <= limit as f64 => return Ok(()),
            true => format!("{} leaves {}", ceiling.cause, amount(limit as f64)),
            false => format!("the limit on memory is {}", amount(limit as f64)),
        };
        Err(self.refusal(format!("needs {how_sure}{} of memory, and {obstacle}", amount(needed))))
    }

    /// Fails if the table is unlikely to fit in memory or on the disk. Unless it fits with every tile stored, that is judged
    /// from the mates in a sample of its blocks. `saved` bytes of passes are on the disk already.
    pub(super) fn check_likely_need(
        &self,
        numbering: &Numbering,
        solver: &Solver<'_>,
        (file, folder): (&Path, &Path),
        saved: u64,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let check = |tiles: [f64; 2], share: f64| {
            self.check_memory(self.fixed_bytes + tile_bytes(numbering, tiles), share, "about ", budget)?;
            let [passes, table] = DISK_BYTES.map(|bytes| (bytes * stored_positions(numbering, tiles)) as u64);
            let needs = [(folder, passes.saturating_sub(saved)), (file, table)];
            disk::shortage(&needs, share).map_or(Ok(()), |(place, needed, free)| {
                let [needed, free] = [needed, free].map(|bytes| amount(bytes as f64));
                Err(self.refusal(format!(
                    "needs about {needed} on the disk of {}, which has {free} free",
                    place.display()
                )))
            })
        };
        let blocks =
            |half| (0..numbering.blocks.len()).filter(move |&block| numbering.blocks[block].half == half);
        let all =
            [0, 1].map(|half| blocks(half).map(|block| numbering.half_of(block).block_tiles() as f64).sum());
        if check(all, 1.0).is_ok() {
            return Ok(());
        }
        let mut likely = [0.0; 2];
        for (half, likely) in likely.iter_mut().enumerate() {
            let blocks: Vec<usize> = blocks(half).collect();
            let Some(half) = blocks.first().map(|&block| numbering.half_of(block)) else { continue };
            let count = (SAMPLE_FOOTPRINTS / half.footprints).clamp(1, SAMPLE_BLOCKS).min(blocks.len());
            let stored = |number: usize| {
                let mut words = 0.0;
                let block = blocks[(2 * number + 1) * blocks.len() / (2 * count)];
                solver.survey(block, budget)?.survey.without_mate.for_each(|_, _| words += 1.0);
                Ok(words / half.tile_words() as f64)
            };
            *likely = (0..count).into_par_iter().map(stored).sum::<Result<f64, Halt>>()?
                * blocks.len() as f64
                / count as f64;
        }
        Ok(check(likely, SURE_SHARE)?)
    }

    /// What is left for frontiers, once it is known how many tiles each half stores.
    pub(super) fn spare_bytes(
        &self,
        numbering: &Numbering,
        tiles: [f64; 2],
        budget: &Budget,
    ) -> Result<u64, Error> {
        if tiles.iter().any(|&tiles| tiles >= MOST_TILES as f64) {
            return Err(self.refusal(format!("cannot be numbered: it stores more than {MOST_TILES} tiles")));
        }
        let needed = self.fixed_bytes + tile_bytes(numbering, tiles);
        self.check_memory(needed, 1.0, "", budget)?;
        Ok(((budget.memory_bytes() as f64 - needed) * 0.94) as u64)
    }
}

pub(super) fn stored_positions(numbering: &Numbering, tiles: [f64; 2]) -> f64 {
    numbering.halves.iter().zip(tiles).map(|(half, tiles)| tiles * half.tile_positions() as f64).sum()
}

/// Two bits for each position, and one for each tile.
fn tile_bytes(numbering: &Numbering, tiles: [f64; 2]) -> f64 {
    (2.0 * stored_positions(numbering, tiles) + tiles[0] + tiles[1]) / 8.0
}

/// The memory that a half keeps throughout, and that which a thread needs for one of its blocks.
fn half_bytes(roles: Roles, board: &Board) -> (f64, f64) {
    let [blocks, positions, footprints, king_sets, lanes, slots, sets] = [
        roles.blocks(board),
        roles.block_positions(board),
        roles.footprints(board),
        roles.mover.king_sets(),
        roles.lanes(),
        roles.slots(board),
        choose(board.area(), roles.opponent.pieces()),
    ]
    .map(|count| count as f64);
    let [pieces, anchors] = [roles.mover, roles.opponent].map(|army| army.pieces() as f64);
    let free = board.area() as f64 - anchors;
    let row = (4.0 * king_sets * (lanes / 32.0).ceil()).max(64.0);
    let directory_and_index = blocks * (BLOCK_BYTES + footprints * anchors * 9.0 / 64.0 + positions / 4096.0);
    let numbering = 16.0 * sets + 4.0 * board.area() as f64 * pieces;
    let plan = footprints * (8.0 * pieces + free / 8.0) + (2.0 * pieces + anchors) * row;
    // A footprint with one piece lifted has about two pools, and more if few squares are holes.
    let cliques = (slots / free.max(1.0) * (1.5 + 4.0 * pieces / free.max(1.0))).min(footprints * pieces);
    // A piece starts a push for about a third of its sides, and a link is listed twice while it is found.
    let links = footprints * pieces * 8.0;
    let at_work = 1.125 * (footprints + 2.0 * cliques) * row + 4.0 * slots + links;
    (directory_and_index + numbering + plan, at_work)
}

/// In MiB, the unit of limits, and also in a larger unit if that is easier to read.
fn amount(bytes: f64) -> String {
    match (bytes / f64::from(1 << 20)).ceil() {
        mib if mib < 10_000.0 => format!("{mib} MiB"),
        mib if mib < 1e7 => format!("{mib} MiB ({:.1} GiB)", mib / 1024.0),
        mib => format!("{:.1e} MiB", mib.min(1e30)),
    }
}
