//! The memory that solving a table takes, worked out before any of it is allocated.

use super::header::PAGE_POSITIONS;
use super::subsets::choose;
use super::variant::{Roles, Variant};
use crate::game::Board;
use crate::runtime::{Budget, Error, memory};

/// The results of about this many positions wait in memory to be written.
const BATCH_POSITIONS: u128 = 1 << 27;

/// A batch has enough blocks to keep every thread busy, but tiny blocks cost more than their bits.
const BATCH_BLOCKS_PER_THREAD: std::ops::RangeInclusive<u128> = 4..=256;

/// For threads, buffers and the compressor.
const OVERHEAD_BYTES: f64 = 8e6;

/// A block's entries in the lists of blocks, frontiers and pages.
const BLOCK_BYTES: f64 = 200.0;

/// A link, and its flag while a pass marks.
const LINK_BYTES: f64 = 25.0;

/// About this share of the pushes that a piece could start are legal, and lead to a position that is still open.
const USEFUL_PUSHES: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    /// The blocks that are worked on between two writes.
    pub(super) batch: usize,
    /// What is left of the budget for frontiers.
    pub(super) spare_bytes: u64,
}

impl Size {
    /// Fails if the table does not fit the budget.
    pub(super) fn of(variant: &Variant, budget: &Budget) -> Result<Self, Error> {
        let board = variant.board();
        let threads = budget.threads().get() as u128;
        let largest = variant.roles().iter().map(|roles| roles.block_positions(board)).fold(1, u128::max);
        let (least, most) = BATCH_BLOCKS_PER_THREAD.into_inner();
        let batch = (BATCH_POSITIONS / largest).clamp(least * threads, most * threads);
        let waiting = batch.saturating_mul(largest).min(variant.stored_positions()) as f64;
        let halves = variant.roles().into_iter().map(|roles| half_bytes(roles, board));
        let (kept, at_work) =
            halves.fold((0.0, 0.0), |(kept, at_work), half| (kept + half.0, half.1.max(at_work)));
        // The results of a pass wait as bits. While the file is written they are bytes, and the rest has been freed.
        let solving = kept + threads as f64 * at_work + waiting / 4.0;
        let writing = waiting + (threads.saturating_mul(largest)) as f64;
        let needed = OVERHEAD_BYTES + solving.max(writing);

        let limit = budget.memory_bytes();
        let ceiling = memory::ceiling();
        let obstacle = if needed > limit as f64 && limit == ceiling.bytes {
            format!("{} leaves {}", ceiling.cause, amount(limit as f64))
        } else if needed > limit as f64 {
            format!("the limit on memory is {}", amount(limit as f64))
        } else if !variant.can_be_numbered() {
            "one side has more than 2^32 placements".into()
        } else {
            // Half of what is left, since freed frontiers leave gaps.
            return Ok(Self { batch: batch as usize, spare_bytes: (limit - needed as u64) / 2 });
        };
        Err(Error::Limit(match u64::try_from(variant.positions()) {
            Ok(positions) => {
                format!("a table of {positions} positions needs {} of memory, and {obstacle}", amount(needed))
            }
            Err(_) => format!(
                "a table of over 10^19 positions needs over {} of memory, and {obstacle}",
                amount(needed)
            ),
        }))
    }
}

/// The memory that a half keeps throughout, and that which a thread needs for one of its blocks.
fn half_bytes(roles: Roles, board: &Board) -> (f64, f64) {
    let [blocks, positions, footprints, king_sets, lanes, sets] = [
        roles.blocks(board),
        roles.block_positions(board),
        roles.footprints(board),
        roles.mover.king_sets(),
        roles.lanes(),
        choose(board.area(), roles.opponent.pieces()),
    ]
    .map(|count| count as f64);
    let pieces = roles.mover.pieces() as f64;
    let row = 8.0 * king_sets * (lanes / 64.0).ceil();
    let bitmaps_and_index = blocks * (BLOCK_BYTES + positions * (2.0 / 8.0 + 16.0 / PAGE_POSITIONS as f64));
    let numbering = 16.0 * sets + 4.0 * board.area() as f64 * pieces;
    let shape = pieces * (row + 16.0 * king_sets) + 12.0 * king_sets * lanes;
    // A piece starts a push for each neighbouring square that holds another piece.
    let area = board.area() as f64;
    let neighbours = board.cells().map(|cell| board.neighbours(cell).count()).sum::<usize>() as f64 / area;
    let others = pieces + roles.opponent.pieces() as f64 - 1.0;
    let links = pieces * neighbours * others / area * USEFUL_PUSHES;
    // A clique is a footprint with one piece lifted, and a pool of holes. Most of those footprints have one pool.
    let cliques = footprints * pieces * (1.5 / (area - others).max(1.0)).min(0.5);
    let at_work =
        footprints * (row + 4.0 * pieces + LINK_BYTES * links + 16.0) + cliques * row + positions / 4.0;
    (bitmaps_and_index + numbering + shape, at_work)
}

/// In MiB, the unit of limits, and also in a larger unit if that is easier to read.
fn amount(bytes: f64) -> String {
    match (bytes / f64::from(1 << 20)).ceil() {
        mib if mib < 10_000.0 => format!("{mib} MiB"),
        mib if mib < 1e7 => format!("{mib} MiB ({:.1} GiB)", mib / 1024.0),
        mib => format!("{:.1e} MiB", mib.min(1e30)),
    }
}
