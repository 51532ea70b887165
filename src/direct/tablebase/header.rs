//! The start of a table's file, and where its pages lie. `docs/methods/tables.md` describes the format.

use std::io::{BufRead, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::army::Army;
use super::numbering::Half;
use super::variant::{Roles, Variant};
use crate::format::Source;
use crate::runtime::Error;
use crate::runtime::compress;

/// Of the file, the numbering of positions, and the parts of passes.
pub(super) const VERSION: u32 = 2;

pub(super) const MAGIC: &str = "pushfight table ";

/// The positions in a page of version 1.
pub(super) const OLD_PAGE_POSITIONS: usize = 1 << 14;

/// A page has as many whole footprints as give about this many positions.
const PAGE_POSITIONS: usize = 1 << 15;

fn page_footprints(footprint_positions: usize) -> usize {
    (PAGE_POSITIONS / footprint_positions.max(1)).max(1)
}

pub(super) fn page_tiles(half: &Half) -> usize {
    page_footprints(half.footprint_positions()).min(half.footprints) * half.opponent.army.pieces()
}

/// Far above the size of the header of any table that can be built.
pub(super) const MOST_HEADER_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) variant: Variant,
    /// For each pass, the positions that it decided, among [`Variant::positions`].
    pub(super) counts: Vec<u64>,
    /// Only version 1 lacks this.
    pub(super) after_push: Option<AfterPush>,
}

/// The same counts, among the positions whose anchor a push can have placed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct AfterPush {
    pub(super) positions: u64,
    pub(super) counts: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
struct StoredHeader {
    board: String,
    white: Army,
    black: Army,
    moves: String,
    counts: Vec<u64>,
    after_push: Option<AfterPush>,
}

/// An error in a file that has no lines to point at.
pub(super) fn fault(path: &Path, cause: impl Into<String>) -> Error {
    Source::new(compress::input_name(path), "").error(cause.into()).into()
}

pub(super) fn damage(path: &Path, place: impl std::fmt::Display) -> Error {
    fault(path, format!("the table is damaged: {place}"))
}

/// Ties a page's bytes to its table and its place there.
pub(super) fn page_checksum(packed: &[u8], header_checksum: u64, page: u64) -> u64 {
    xxh3_64_with_seed(packed, header_checksum.wrapping_add(page))
}

impl Header {
    /// The bytes that one value takes.
    pub(super) fn value_bytes(&self) -> usize {
        (usize::BITS - self.counts.len().leading_zeros()).div_ceil(8).max(1) as usize
    }

    /// More than the bytes of any compressed page.
    pub(super) fn most_page_bytes(&self) -> u64 {
        let footprint = self.variant.total(|roles, _| roles.lanes() * roles.mover.king_sets()) as usize;
        2 * (PAGE_POSITIONS.max(footprint) * self.value_bytes()) as u64
    }

    /// The header's bytes, and its checksum, with which they end.
    pub(super) fn to_bytes(&self) -> (Vec<u8>, u64) {
        let Variant { empty, white, black, moves } = &self.variant;
        let board = empty.to_string();
        let moves = moves.to_string();
        let counts = self.counts.clone();
        let after_push = self.after_push.clone();
        let json = serde_json::to_string(&StoredHeader {
            board,
            white: *white,
            black: *black,
            moves,
            counts,
            after_push,
        });
        let mut bytes =
            format!("{MAGIC}{VERSION}\n{}\n", json.expect("text and numbers serialise")).into_bytes();
        let checksum = xxh3_64(&bytes);
        bytes.extend(checksum.to_le_bytes());
        (bytes, checksum)
    }

    /// The header, and its checksum.
    pub(super) fn read(file: impl BufRead, path: &Path) -> Result<(Self, u64), Error> {
        let mut file = file.take(MOST_HEADER_BYTES);
        let mut bytes = Vec::new();
        let first = file.by_ref().take(64).read_until(b'\n', &mut bytes).map_err(Error::io("read", path))?;
        let version =
            str::from_utf8(&bytes).ok().and_then(|line| line.strip_prefix(MAGIC)?.trim().parse().ok());
        match version {
            Some(1..=VERSION) => {}
            Some(other) => {
                return Err(fault(
                    path,
                    format!("this release reads tables up to version {VERSION}, not {other}"),
                ));
            }
            None => {
                return Err(fault(
                    path,
                    format!("this is no table: it does not start `{}`", MAGIC.trim_end()),
                ));
            }
        }
        file.read_until(b'\n', &mut bytes).map_err(Error::io("read", path))?;
        let checksum = xxh3_64(&bytes);
        let mut stored = [0; 8];
        if file.read_exact(&mut stored).is_err() || u64::from_le_bytes(stored) != checksum {
            return Err(damage(path, "its header fails its checksum"));
        }
        let header = Self::parse(&bytes[first..])
            .filter(|header| header.after_push.is_none() == (version == Some(1)))
            .ok_or_else(|| damage(path, "its header describes no game"))?;
        Ok((header, checksum))
    }

    fn parse(json: &[u8]) -> Option<Self> {
        let StoredHeader { board, white, black, moves, counts, after_push } =
            serde_json::from_slice(json).ok()?;
        let variant = Variant { empty: board.parse().ok()?, white, black, moves: moves.parse().ok()? };
        let sum = |counts: &[u64]| counts.iter().map(|&count| u128::from(count)).sum::<u128>();
        let fits = |part: &AfterPush| {
            part.counts.len() == counts.len() && sum(&part.counts) <= part.positions.into()
        };
        let is_sound = white.pieces() + black.pieces() <= variant.board().area()
            && variant.can_be_numbered()
            && after_push.iter().all(fits)
            && (sum(&counts)..=u64::MAX.into()).contains(&variant.positions());
        is_sound.then_some(Self { variant, counts, after_push })
    }

    pub(super) fn is_version_1(&self) -> bool {
        self.after_push.is_none()
    }

    /// The pages of each block in which the armies have these roles. A page never spans two blocks.
    pub(super) fn block_pages(&self, roles: Roles) -> u128 {
        let board = self.variant.board();
        if self.is_version_1() {
            return roles.block_positions(board).div_ceil(OLD_PAGE_POSITIONS as u128);
        }
        roles
            .footprints(board)
            .div_ceil(page_footprints((roles.lanes() * roles.mover.king_sets()) as usize) as u128)
    }

    pub(super) fn pages(&self) -> u128 {
        self.variant.total(|roles, board| roles.blocks(board).saturating_mul(self.block_pages(roles)))
    }
}
