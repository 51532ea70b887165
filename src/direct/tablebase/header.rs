//! The start of a table's file, and where its pages lie. `docs/methods/tables.md` describes the format.

use std::io::{BufRead, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::army::Army;
use super::variant::Variant;
use crate::format::Source;
use crate::runtime::Error;
use crate::runtime::compress;

/// Of the file, the numbering of positions, and the parts of passes.
pub(super) const VERSION: u32 = 1;

pub(super) const MAGIC: &str = "pushfight table ";

/// The positions in a page: what one look-up reads and unpacks.
pub(super) const PAGE_POSITIONS: usize = 1 << 14;

/// Far above the size of the header of any table that can be built.
pub(super) const MOST_HEADER_BYTES: u64 = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) variant: Variant,
    /// For each pass, the positions that it decided, among [`Variant::positions`].
    pub(super) counts: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
struct StoredHeader {
    board: String,
    white: Army,
    black: Army,
    moves: String,
    counts: Vec<u64>,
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
        2 * (PAGE_POSITIONS * self.value_bytes()) as u64
    }

    /// The header's bytes, and its checksum, with which they end.
    pub(super) fn to_bytes(&self) -> (Vec<u8>, u64) {
        let Variant { empty, white, black, moves } = &self.variant;
        let board = empty.to_string();
        let moves = moves.to_string();
        let counts = self.counts.clone();
        let json =
            serde_json::to_string(&StoredHeader { board, white: *white, black: *black, moves, counts });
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
            Some(VERSION) => {}
            Some(other) => {
                return Err(fault(
                    path,
                    format!("this release reads tables of version {VERSION}, not {other}"),
                ));
            }
            None => {
                return Err(fault(path, format!("this is no table: it does not start `{MAGIC}{VERSION}`")));
            }
        }
        file.read_until(b'\n', &mut bytes).map_err(Error::io("read", path))?;
        let checksum = xxh3_64(&bytes);
        let mut stored = [0; 8];
        if file.read_exact(&mut stored).is_err() || u64::from_le_bytes(stored) != checksum {
            return Err(damage(path, "its header fails its checksum"));
        }
        let header =
            Self::parse(&bytes[first..]).ok_or_else(|| damage(path, "its header describes no game"))?;
        Ok((header, checksum))
    }

    fn parse(json: &[u8]) -> Option<Self> {
        let StoredHeader { board, white, black, moves, counts } = serde_json::from_slice(json).ok()?;
        let variant = Variant { empty: board.parse().ok()?, white, black, moves: moves.parse().ok()? };
        let decided: u128 = counts.iter().map(|&count| u128::from(count)).sum();
        let is_sound = white.pieces() + black.pieces() <= variant.board().area()
            && variant.can_be_numbered()
            && (decided..=u64::MAX.into()).contains(&variant.positions());
        is_sound.then_some(Self { variant, counts })
    }

    /// The number of pages. A page never spans two blocks.
    pub(super) fn pages(&self) -> u128 {
        self.variant.total(|roles, board| {
            roles.blocks(board).saturating_mul(roles.block_positions(board).div_ceil(PAGE_POSITIONS as u128))
        })
    }
}
