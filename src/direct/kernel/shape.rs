//! A board as the bulk kernel sees it: as indices into planes.
//!
//! A plane has one vector for each bit of the board. It is padded with empty vectors at both ends, so that
//! the neighbours of any square can be read without a test.

use fearless_simd::{Simd, u64x8};

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::game::Direction;

/// A board as indices into planes.
pub(super) struct Shape {
    pub(super) stride: usize,
    /// The index of bit 0.
    pub(super) offset: usize,
    /// The board's squares as a bitboard.
    pub(super) mask: u64,
    pub(super) squares: Vec<usize>,
    /// For each row of the board, the indices from its first square to its last.
    rows: Vec<std::ops::Range<usize>>,
    /// Each square at an open edge, and the squares behind it.
    pub(super) rays: Vec<(usize, Vec<usize>)>,
}

impl Shape {
    pub(super) fn new(layout: &Layout<u64>) -> Self {
        let stride = layout.stride.0 as usize;
        let offset = stride + 1;
        let mut rays = Vec::new();
        let index = |bit: Bit| offset + bit.0 as usize;
        for side in Direction::ALL {
            let ray = |target| (index(target), layout.ray(target, side.opposite()).map(index).collect());
            rays.extend(layout.open[side.index()].iter().map(ray));
        }
        let squares: Vec<usize> = layout.squares.iter().map(index).collect();
        let rows = squares.chunk_by(|a, b| (a - offset) / stride == (b - offset) / stride);
        let rows = rows.map(|row| row[0]..row[row.len() - 1] + 1).collect();
        Self { stride, offset, mask: layout.squares, squares, rows, rays }
    }

    #[inline(always)]
    pub(super) fn beside<S: Simd>(&self, plane: &[u64x8<S>], square: usize) -> [u64x8<S>; 4] {
        [plane[square - 1], plane[square - self.stride], plane[square + 1], plane[square + self.stride]]
    }

    #[inline(always)]
    pub(super) fn around<S: Simd>(&self, plane: &[u64x8<S>], square: usize) -> u64x8<S> {
        let [a, b, c, d] = self.beside(plane, square);
        a | b | c | d
    }

    /// A partial flood fill of a plane over the holes. Each sweep goes over the rows once, alternately
    /// upwards and downwards, and along each row both ways. A path that changes between up and down more
    /// often than that is not followed to its end.
    #[inline(always)]
    pub(super) fn spread<S: Simd>(&self, plane: &mut [u64x8<S>], holes: &[u64x8<S>], sweeps: usize) {
        let none = holes[0];
        for sweep in 0..sweeps {
            for index in 0..self.rows.len() {
                let rising = sweep % 2 == 0;
                let row = self.rows[if rising { index } else { self.rows.len() - 1 - index }].clone();
                let (below, above) = plane.split_at_mut(if rising { row.start } else { row.end });
                let (cells, before) = match rising {
                    true => (&mut above[..row.len()], &below[row.start - self.stride..]),
                    false => (&mut below[row.start..], &above[self.stride - row.len()..]),
                };
                let holes = &holes[row];
                let mut carry = none;
                for ((cell, &hole), &before) in cells.iter_mut().zip(holes).zip(before) {
                    carry = *cell | (carry | before) & hole;
                    *cell = carry;
                }
                for (cell, &hole) in cells.iter_mut().zip(holes).rev().skip(1) {
                    carry = *cell | carry & hole;
                    *cell = carry;
                }
            }
        }
    }
}
