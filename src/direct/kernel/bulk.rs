//! The kernel for many positions at once, with one bit of a vector for each position.
//!
//! A block of positions is transposed, so that each square has a vector for each kind of piece. Plain logic on those
//! vectors then finds a mate in some positions and rules one out in others, with no branch that depends on a position.
//! The few that are left go to the scalar kernel.
//!
//! Call the first hole behind an enemy piece at an open edge the *gap*. A mate that takes a move either brings a king to the gap, or takes the
//! place of a pawn in front of it, or fills it. So unless a king can get to the gap at once, a mate needs one of:
//! - a *door*: a pawn that a king can get to, and that stands in front of a gap or can move to one;
//! - a pawn that can move to a gap, and a king that can get to the next hole or stands before the one after it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u64x8};

use super::masks::Masks;
use super::transpose::{Kinds, transpose};
use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::game::Direction;

/// The words of a vector.
const WORDS: usize = 8;

/// The positions in a block.
const BLOCK: usize = WORDS * 64;

/// The bits of each byte.
static SPELT: [[bool; 8]; 256] = {
    let (mut bytes, mut index) = ([[false; 8]; 256], 0);
    while index < 256 * 8 {
        bytes[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 != 0;
        index += 1;
    }
    bytes
};

/// A vector for each square, in the order of the bits, with an empty row and square before and after.
type Plane<S> = Vec<u64x8<S>>;

/// Sets `mates` for each position. `undecided` answers for those that the vectors leave open.
pub(super) fn mates_each(
    level: Level,
    layout: &Layout<u64>,
    positions: &[Masks],
    mates: &mut [bool],
    undecided: &dyn Fn(Masks) -> bool,
) {
    let shape = &Shape::new(layout);
    dispatch!(level, simd => each(simd, shape, positions, mates, undecided));
}

#[inline(always)]
fn each<S: Simd>(
    simd: S,
    shape: &Shape,
    positions: &[Masks],
    mates: &mut [bool],
    undecided: &dyn Fn(Masks) -> bool,
) {
    let mut planes = Planes::new(simd, shape);
    for (positions, mates) in positions.chunks(BLOCK).zip(mates.chunks_mut(BLOCK)) {
        planes.load(shape, positions);
        let (yes, open) = planes.decide(shape);
        for (word, (positions, mates)) in positions.chunks(64).zip(mates.chunks_mut(64)).enumerate() {
            let (eights, rest) = mates.as_chunks_mut();
            let bytes = yes[word].to_le_bytes().map(|byte| &SPELT[usize::from(byte)]);
            eights.iter_mut().zip(bytes).for_each(|(eight, spelt)| *eight = *spelt);
            rest.iter_mut().zip(bytes[eights.len() % 8]).for_each(|(mate, &bit)| *mate = bit);
            for Bit(bit) in open[word].iter().take_while(|bit| (bit.0 as usize) < positions.len()) {
                mates[bit as usize] = undecided(positions[bit as usize]);
            }
        }
    }
}

/// A board as indices into planes.
struct Shape {
    stride: usize,
    /// The index of bit 0.
    offset: usize,
    mask: u64,
    squares: Vec<usize>,
    /// From the first square of each row to the last.
    rows: Vec<std::ops::Range<usize>>,
    /// Each square at an open edge, and the squares behind it.
    rays: Vec<(usize, Vec<usize>)>,
}

impl Shape {
    fn new(layout: &Layout<u64>) -> Self {
        let stride = layout.stride.0 as usize;
        let (offset, mut rays) = (stride + 1, Vec::new());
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
    fn beside<S: Simd>(&self, plane: &[u64x8<S>], square: usize) -> [u64x8<S>; 4] {
        [plane[square - 1], plane[square - self.stride], plane[square + 1], plane[square + self.stride]]
    }

    #[inline(always)]
    fn around<S: Simd>(&self, plane: &[u64x8<S>], square: usize) -> u64x8<S> {
        let [a, b, c, d] = self.beside(plane, square);
        a | b | c | d
    }

    /// Spreads a plane over the holes along every way that goes up and down the rows in at most so many sweeps.
    #[inline(always)]
    fn spread<S: Simd>(&self, plane: &mut [u64x8<S>], holes: &[u64x8<S>], sweeps: usize) {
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
                let (holes, mut carry) = (&holes[row], none);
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

struct Planes<S: Simd> {
    simd: S,
    words: Box<[[Kinds; 64]; WORDS]>,
    kings: Plane<S>,
    pawns: Plane<S>,
    enemies: Plane<S>,
    anchor: Plane<S>,
    holes: Plane<S>,
    /// The kings, and the holes that they can move to.
    reach: Plane<S>,
    /// The squares before a gap.
    front: Plane<S>,
    /// The holes joined to a gap.
    inlets: Plane<S>,
    /// The pawns that no push can need, and the holes that they can move to.
    fillers: Plane<S>,
    /// Holes that a pawn can move to without getting in a king's way.
    parking: Plane<S>,
}

impl<S: Simd> Planes<S> {
    #[inline(always)]
    fn new(simd: S, shape: &Shape) -> Self {
        let plane = vec![u64x8::splat(simd, 0); 64 + 2 * shape.offset];
        let [kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking] =
            std::array::from_fn(|_| plane.clone());
        Self {
            simd,
            words: Box::new([[[0; 4]; 64]; WORDS]),
            kings,
            pawns,
            enemies,
            anchor,
            holes,
            reach,
            front,
            inlets,
            fillers,
            parking,
        }
    }

    #[inline(always)]
    fn load(&mut self, shape: &Shape, positions: &[Masks]) {
        let (whole, rest) = positions.as_chunks();
        let mut last = None;
        if let Some(&any) = rest.first() {
            last.insert([any; 64])[..rest.len()].copy_from_slice(rest);
        }
        for (positions, words) in whole.iter().chain(&last).zip(&mut *self.words) {
            transpose(self.simd, positions, shape.mask, words);
        }
        for &square in &shape.squares {
            let bit = (square - shape.offset) % 64;
            let [kings, pawns, enemies, anchor] =
                [&mut self.kings, &mut self.pawns, &mut self.enemies, &mut self.anchor]
                    .map(|plane| plane[square].as_mut_array());
            for (word, words) in self.words.iter().enumerate() {
                [kings[word], pawns[word], enemies[word], anchor[word]] = words[bit];
            }
        }
    }

    /// The positions with a mate, and those left open.
    #[inline(always)]
    fn decide(&mut self, shape: &Shape) -> ([u64; WORDS], [u64; WORDS]) {
        let none = u64x8::splat(self.simd, 0);
        let Self { kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking, .. } = self;
        for &square in &shape.squares {
            holes[square] = !(kings[square] | pawns[square] | enemies[square]);
            (reach[square], fillers[square]) = (kings[square], pawns[square]);
            (front[square], inlets[square]) = (none, none);
        }
        // Which rays have an enemy piece to push off, in any position.
        let mut rays = smallvec::SmallVec::<[(u64x8<S>, &[usize]); 16]>::new();
        for (target, ray) in &shape.rays {
            let exposed = enemies[*target] & !anchor[*target];
            if exposed.simd_ne(none).any_true() {
                rays.push((exposed, ray));
            }
        }
        for &(exposed, ray) in &rays {
            let (mut solid, mut one_gap) = (exposed, none);
            for &square in ray {
                let (free, hole) = (!anchor[square], holes[square]);
                fillers[square] &= !(solid | one_gap);
                inlets[square] |= solid & hole;
                one_gap = (one_gap & !(hole | kings[square]) | solid & hole) & free;
                solid &= free & !hole;
                front[square] |= solid;
            }
        }
        for &square in &shape.squares {
            // A shortest way never forks, so holes that do leave room beside it.
            let [a, b, c, d] = shape.beside(holes, square);
            parking[square] =
                holes[square] & (a & b & (c | d | holes[square - 1 - shape.stride]) | c & d & (a | b));
        }
        shape.spread(reach, holes, 3);
        shape.spread(inlets, holes, 3);
        shape.spread(fillers, holes, 2);
        shape.spread(parking, holes, 2);

        let (mut yes, mut open, mut fillable) = (none, none, none);
        for &square in &shape.squares {
            parking[square] |= holes[square] & !(reach[square] | inlets[square]);
        }
        for &square in &shape.squares {
            let (by_king, by_inlet) = (shape.around(reach, square), shape.around(inlets, square));
            let door = pawns[square] & by_king & (front[square] | by_inlet);
            yes |= reach[square] & (front[square] | inlets[square]) | door & shape.around(parking, square);
            // A spread that has not finished proves nothing.
            open |= door & shape.around(holes, square)
                | holes[square] & (by_king & !reach[square] | by_inlet & !inlets[square]);
            fillable |= pawns[square] & by_inlet;
        }
        let mut behind_gap = none;
        for &(exposed, ray) in &rays {
            let (mut solid, mut filled, mut one_gap, mut two_gaps) = (exposed, none, none, none);
            for &square in ray {
                let (free, hole) = (!anchor[square], holes[square]);
                yes |= filled & reach[square];
                behind_gap |= one_gap & reach[square] | two_gaps & kings[square];
                let piece = free & !hole;
                two_gaps = two_gaps & piece | one_gap & hole;
                one_gap = one_gap & piece | solid & hole;
                filled = filled & piece | solid & hole & fillers[square];
                solid &= piece;
            }
        }
        (yes.to_array(), ((open | behind_gap & fillable) & !yes).to_array())
    }
}
