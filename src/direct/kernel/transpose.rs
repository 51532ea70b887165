//! Turns a block of positions into a vector for each square, with one bit for each position.
//!
//! A square holds one of five things, which three bits tell apart. So three bitboards describe a position,
//! and five bytes of each fit one 128-bit register, which covers a board of 40 bits in one pass. The bytes of
//! sixteen such registers are transposed by shuffles, and then the bits within the bytes by shifts.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u64x2, u64x4, u64x8};

use super::masks::Masks;
use super::upcoming::Upcoming;

/// The words of a vector.
pub(super) const WORDS: usize = 8;

/// The positions in a block.
pub(super) const BLOCK: usize = WORDS * 64;

/// The bytes of each mask that one pass takes.
const BYTES: usize = 5;

/// A shuffle's index for a byte of zeros.
const ZERO: u8 = 0x80;

/// The index, in its block, of the position that this bit of this word of a vector belongs to.
pub(super) fn position(word: usize, bit: usize) -> usize {
    bit % 8 * 64 + word * 8 + bit / 8
}

/// Writes out the bits of a vector, in the order of the positions.
#[inline(always)]
pub(super) fn unpack<S: Simd>(bits: u64x8<S>, flags: &mut [bool; BLOCK]) {
    let bytes = bits.to_bytes().to_array();
    for (bit, flags) in flags.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        for index in 0..64 {
            flags[index] = bytes[index] & 1 << bit != 0;
        }
    }
}

/// For each byte of a register, that byte of every position.
pub(super) type ByteRows = [[u8; BLOCK]; 16];

/// Fills three planes: the mover's kings with the anchored king, the mover's pawns, and the enemy's pieces.
/// Only the bytes of the masks that meet `wanted` are transposed.
#[inline(always)]
pub(super) fn transpose<S: Simd>(
    simd: S,
    positions: &[Masks; BLOCK],
    wanted: u64,
    bytes: &mut ByteRows,
    planes: &mut [&mut [u64x8<S>]; 3],
    upcoming: &mut Upcoming,
) {
    for first in [0, BYTES].into_iter().filter(|first| wanted >> (8 * first) != 0) {
        split_bytes(simd, positions, first, bytes, upcoming);
        for (plane, bytes) in planes.iter_mut().zip(bytes.as_chunks::<BYTES>().0) {
            let eights = plane.as_chunks_mut().0.iter_mut().zip(wanted.to_le_bytes()).skip(first);
            for ((squares, _), bytes) in eights.zip(bytes).filter(|((_, wanted), _)| *wanted != 0) {
                upcoming.prefetch::<12>(simd);
                split_bits(simd, bytes, squares);
            }
        }
    }
}

/// Transposes five bytes of each mask, starting at the byte `first`, into one row of `bytes` for each.
#[inline(always)]
fn split_bytes<S: Simd>(
    simd: S,
    positions: &[Masks; BLOCK],
    first: usize,
    bytes: &mut ByteRows,
    upcoming: &mut Upcoming,
) {
    // Each plane takes its bytes from one of a register's two words, or from neither.
    let shuffle = |words: [Option<usize>; 3]| -> [u8; 16] {
        std::array::from_fn(|index| match (words.get(index / BYTES), first + index % BYTES) {
            (Some(Some(word)), byte @ ..8) => (8 * word + byte) as u8,
            _ => ZERO,
        })
    };
    let own = u8x16::load_array(simd, shuffle([Some(0), Some(1), None]));
    let foe = u8x16::load_array(simd, shuffle([Some(1), None, Some(0)]));
    for (group, positions) in positions.as_chunks::<16>().0.iter().enumerate() {
        upcoming.prefetch::<4>(simd);
        let mut rows = [u8x16::splat(simd, 0); 16];
        for index in 0..16 {
            let Masks { kings, pawns, enemies, anchor } = positions[index];
            rows[index] = u64x2::load_array(simd, [kings, pawns]).to_bytes().swizzle_dyn_precise(own)
                | u64x2::load_array(simd, [enemies, anchor]).to_bytes().swizzle_dyn_precise(foe);
        }
        let rows = interleave(interleave(interleave(interleave(rows))));
        for index in 0..3 * BYTES {
            rows[index].store_array(&mut bytes[index].as_chunks_mut().0[group]);
        }
    }
}

/// A perfect shuffle of the rows. Four of them transpose sixteen rows of sixteen bytes.
#[inline(always)]
fn interleave<S: Simd>(rows: [u8x16<S>; 16]) -> [u8x16<S>; 16] {
    let mut next = rows;
    for index in 0..8 {
        (next[2 * index], next[2 * index + 1]) = rows[index].interleave(rows[index + 8]);
    }
    next
}

/// Splits one byte of every position into a vector for each of its eight bits, by transposing blocks of 8 by
/// 8 bits.
#[inline(always)]
fn split_bits<S: Simd>(simd: S, bytes: &[u8; BLOCK], squares: &mut [u64x8<S>; 8]) {
    for part in 0..2 {
        let row = |index: usize| &bytes.as_chunks::<32>().0[2 * index + part];
        let mut rows = [u64x4::splat(simd, 0); 8];
        for (index, loaded) in rows.iter_mut().enumerate() {
            *loaded = Bytes::from_bytes(u8x32::load_array_ref(simd, row(index)));
        }
        let rows = swap::<S, 1>(swap::<S, 2>(swap::<S, 4>(rows)));
        for index in 0..8 {
            rows[index].store_array(&mut squares[index].as_mut_array().as_chunks_mut().0[part]);
        }
    }
}

/// One step of that transposition. Between rows that are `BITS` apart, it swaps the upper run of that many
/// bits in one with the lower run in the other.
#[inline(always)]
fn swap<S: Simd, const BITS: usize>(mut rows: [u64x4<S>; 8]) -> [u64x4<S>; 8] {
    for pair in 0..4 {
        let low = pair / BITS * 2 * BITS + pair % BITS;
        let change = ((rows[low] >> BITS as u32) ^ rows[low + BITS]) & (u64::MAX / ((1 << BITS) + 1));
        rows[low] ^= change << BITS as u32;
        rows[low + BITS] ^= change;
    }
    rows
}
