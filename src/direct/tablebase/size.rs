//! The memory that solving a table takes, worked out before any of it is allocated.

use super::header::PAGE_POSITIONS;
use super::subsets::choose;
use super::variant::{Roles, Variant};
use crate::game::Board;
use crate::runtime::{Budget, Error};

/// The results of about this many positions wait in memory to be written.
const BATCH_POSITIONS: u128 = 1 << 27;

/// A batch has enough blocks to keep every thread busy, but tiny blocks cost more than their bits.
const BATCH_BLOCKS_PER_THREAD: std::ops::RangeInclusive<u128> = 4..=256;

/// For threads, buffers and the compressor.
const OVERHEAD_BYTES: f64 = 8e6;

/// A block's entries in the lists of blocks, frontiers and pages.
const BLOCK_BYTES: f64 = 200.0;

/// For each piece of a footprint: its clique, and up to four links in a list that may have doubled.
const PIECE_BYTES: f64 = 4.0 + 4.0 * 48.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    /// The blocks that are worked on between two writes.
    pub(super) batch: usize,
    /// What is left of the budget for frontiers.
    pub(super) spare_bytes: u64,
}

impl Size {
    /// Fails if the table does not fit the budget or the machine.
    pub(super) fn of(variant: &Variant, budget: &Budget) -> Result<Self, Error> {
        let board = variant.board();
        let threads = budget.threads().get() as u128;
        let largest = variant.roles().iter().map(|roles| roles.block_positions(board)).fold(1, u128::max);
        let (least, most) = BATCH_BLOCKS_PER_THREAD.into_inner();
        let batch = (BATCH_POSITIONS / largest).clamp(least * threads, most * threads);
        let waiting = batch.saturating_mul(largest).min(variant.stored_positions()) as f64;
        let halves = variant.roles().into_iter().map(|roles| half_bytes(roles, board, threads as f64));
        let needed = OVERHEAD_BYTES + waiting + halves.sum::<f64>();

        let limit = budget.memory_bytes();
        let machine = machine_bytes().unwrap_or(u64::MAX);
        let obstacle = if needed > limit as f64 {
            format!("the limit on memory is {}", amount(limit as f64))
        } else if needed > machine as f64 {
            format!("this machine has {}", amount(machine as f64))
        } else if !variant.can_be_numbered() {
            "one side has more than 2^32 placements".into()
        } else {
            // Half of what is left, since freed frontiers leave gaps.
            return Ok(Self { batch: batch as usize, spare_bytes: (limit.min(machine) - needed as u64) / 2 });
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

fn half_bytes(roles: Roles, board: &Board, threads: f64) -> f64 {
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
    let at_work = footprints * (pieces * (PIECE_BYTES + row / 2.0) + row + 32.0) + 2.0 * positions;
    bitmaps_and_index + numbering + shape + threads * at_work
}

/// The machine's memory, where the system tells it.
fn machine_bytes() -> Option<u64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kib: u64 = info.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    Some(kib << 10)
}

/// In MiB, the unit of limits, and also in a larger unit if that is easier to read.
fn amount(bytes: f64) -> String {
    match (bytes / f64::from(1 << 20)).ceil() {
        mib if mib < 10_000.0 => format!("{mib} MiB"),
        mib if mib < 1e7 => format!("{mib} MiB ({:.1} GiB)", mib / 1024.0),
        mib => format!("{:.1e} MiB", mib.min(1e30)),
    }
}
