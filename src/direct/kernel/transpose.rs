//! Turns 64 positions into a word for each square and each kind of piece.

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use super::masks::Masks;

/// Kings, pawns, enemies and anchor.
pub(super) type Kinds = [u64; 4];

/// Sets `squares[n]` to bit `n` of each position, for the `wanted` bits at least.
///
/// The four masks of a position are one vector, so four matrices of 64 by 64 bits are transposed side by side: first
/// their bytes, and then the bits within those.
#[inline(always)]
pub(super) fn transpose<S: Simd>(simd: S, positions: &[Masks; 64], wanted: u64, squares: &mut [Kinds; 64]) {
    for first in 0..8 {
        let rows = eight::<S, 8>(
            #[inline(always)]
            |index| {
                let masks = &positions[first + 8 * index];
                u64x4::load_array(simd, [masks.kings, masks.pawns, masks.enemies, masks.anchor])
            },
        );
        store(squares, first, 8, rows);
    }
    for first in (0..64).step_by(8).filter(|first| wanted >> first & 0xff != 0) {
        let rows = eight::<S, 1>(
            #[inline(always)]
            |index| u64x4::load_array_ref(simd, &squares[first + index]),
        );
        store(squares, first, 1, rows);
    }
}

/// A tuple stays in registers, as an array may not.
type Eight<V> = (V, V, V, V, V, V, V, V);

#[inline(always)]
fn store<S: Simd>(
    rows: &mut [Kinds; 64],
    first: usize,
    apart: usize,
    (a, b, c, d, e, f, g, h): Eight<u64x4<S>>,
) {
    a.store_array(&mut rows[first]);
    b.store_array(&mut rows[first + apart]);
    c.store_array(&mut rows[first + 2 * apart]);
    d.store_array(&mut rows[first + 3 * apart]);
    e.store_array(&mut rows[first + 4 * apart]);
    f.store_array(&mut rows[first + 5 * apart]);
    g.store_array(&mut rows[first + 6 * apart]);
    h.store_array(&mut rows[first + 7 * apart]);
}

/// Transposes every square of eight by eight fields, of so many bits each.
#[inline(always)]
fn eight<S: Simd, const BITS: u32>(row: impl Fn(usize) -> u64x4<S>) -> Eight<u64x4<S>> {
    let ((a, e), (b, f)) = (swap(row(0), row(4), 4 * BITS), swap(row(1), row(5), 4 * BITS));
    let ((c, g), (d, h)) = (swap(row(2), row(6), 4 * BITS), swap(row(3), row(7), 4 * BITS));
    let ((a, c), (b, d)) = (swap(a, c, 2 * BITS), swap(b, d, 2 * BITS));
    let ((e, g), (f, h)) = (swap(e, g, 2 * BITS), swap(f, h, 2 * BITS));
    let ((a, b), (c, d), (e, f), (g, h)) =
        (swap(a, b, BITS), swap(c, d, BITS), swap(e, f, BITS), swap(g, h, BITS));
    (a, b, c, d, e, f, g, h)
}

/// Of every two runs of so many bits, swaps the upper one of the first row with the lower one of the second.
#[inline(always)]
fn swap<S: Simd>(first: u64x4<S>, second: u64x4<S>, bits: u32) -> (u64x4<S>, u64x4<S>) {
    let change = ((first >> bits) ^ second) & (u64::MAX / ((1 << bits) + 1));
    (first ^ (change << bits), second ^ change)
}
