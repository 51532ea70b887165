//! The bit-sliced tests of the bulk kernel. A *plane* holds one vector for each square, with one bit for each
//! position.
//!
//! Call the first hole of an approach its *gap*, and the pieces before the gap its *front*. If a king is in a
//! front or can move to a gap, there is a mate. Any other mate in two moves needs one of these:
//!
//! - a *door*, which is a pawn that a king can walk up to, and that is in a front or can move to a gap;
//! - a pawn that can move to a gap, and a king that can get to the next hole or stands before the hole after
//!   that.
//!
//! The tests say "yes" if they can also see that the two moves do not get in each other's way. They say "no"
//! if neither condition holds, and leave any other position open.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::masks::Masks;
use super::shape::Shape;
use super::transpose::{BLOCK, ByteRows, transpose};
use super::upcoming::Upcoming;

/// How many squares behind an enemy piece [`Planes::glance`] looks at.
const GLANCE: usize = 4;

type Plane<S> = Vec<u64x8<S>>;

/// For each position of a block, whether it has a mate or is still open. A position that is neither has no
/// mate.
pub(super) struct Verdicts<S: Simd> {
    pub(super) yes: u64x8<S>,
    pub(super) open: u64x8<S>,
}

pub(super) struct Planes<S: Simd> {
    simd: S,
    /// Working space for the transposition.
    bytes: Box<ByteRows>,
    /// The mover's kings. The anchored enemy king is among them until [`Self::decide`] sets it apart.
    kings: Plane<S>,
    pawns: Plane<S>,
    enemies: Plane<S>,
    anchor: Plane<S>,
    holes: Plane<S>,
    /// The kings, and the holes that they can move to.
    reach: Plane<S>,
    /// The squares of the approaches before their gaps.
    front: Plane<S>,
    /// The gaps, and the holes that are joined to one.
    inlets: Plane<S>,
    /// The pawns that no push can need, and the holes that they can move to.
    fillers: Plane<S>,
    /// Holes that a pawn can move to without getting in a king's way.
    parking: Plane<S>,
}

impl<S: Simd> Planes<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, shape: &Shape) -> Self {
        let plane = vec![u64x8::splat(simd, 0); 64 + 2 * shape.offset];
        let [kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking] =
            std::array::from_fn(|_| plane.clone());
        let bytes = Box::new([[0; BLOCK]; 16]);
        Self { simd, bytes, kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking }
    }

    /// Transposes a block of positions into the planes of kings, pawns and enemies.
    #[inline(always)]
    pub(super) fn load(&mut self, shape: &Shape, positions: &[Masks; BLOCK], upcoming: &mut Upcoming) {
        let mut planes =
            [&mut self.kings, &mut self.pawns, &mut self.enemies].map(|plane| &mut plane[shape.offset..]);
        transpose(self.simd, positions, shape.mask, &mut self.bytes, &mut planes, upcoming);
    }

    /// The cheap test. It says "yes" if a king has a simple path to a short row, and "no" if no enemy piece
    /// can fall.
    #[inline(always)]
    pub(super) fn glance(&mut self, shape: &Shape, upcoming: &mut Upcoming) -> Verdicts<S> {
        let none = u64x8::splat(self.simd, 0);
        let Self { kings, pawns, enemies, holes, reach, .. } = self;
        for &square in &shape.squares {
            holes[square] = !(kings[square] | pawns[square] | enemies[square]);
            reach[square] = kings[square] & !enemies[square];
            upcoming.prefetch::<4>(self.simd);
        }
        shape.spread(reach, holes, 2);
        let mut yes = none;
        let mut open = none;
        for (target, ray) in &shape.rays {
            let mut solid = enemies[*target] & !kings[*target];
            open |= solid;
            upcoming.prefetch::<8>(self.simd);
            for &square in ray.iter().take(GLANCE) {
                yes |= solid & reach[square];
                solid &= pawns[square] | enemies[square] & !kings[square];
            }
        }
        Verdicts { yes, open: open & !yes }
    }

    /// The thorough test, by the conditions at the top of this file. It leaves few positions open.
    #[inline(always)]
    pub(super) fn decide(&mut self, shape: &Shape) -> Verdicts<S> {
        let none = u64x8::splat(self.simd, 0);
        let Self { kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking, .. } = self;
        for &square in &shape.squares {
            holes[square] = !(kings[square] | pawns[square] | enemies[square]);
            anchor[square] = kings[square] & enemies[square];
            kings[square] ^= anchor[square];
            reach[square] = kings[square];
            fillers[square] = pawns[square];
            front[square] = none;
            inlets[square] = none;
        }
        // Keep only the rays that have an enemy piece to push off in some position of the block.
        let mut rays = smallvec::SmallVec::<[(u64x8<S>, &[usize]); 16]>::new();
        for (target, ray) in &shape.rays {
            let exposed = enemies[*target] & !anchor[*target];
            if exposed.simd_ne(none).any_true() {
                rays.push((exposed, ray));
            }
        }
        // Walk along each approach. `solid` holds the positions with no hole so far, and `one_gap` those with
        // one.
        for &(exposed, ray) in &rays {
            let mut solid = exposed;
            let mut one_gap = none;
            for &square in ray {
                let free = !anchor[square];
                let hole = holes[square];
                fillers[square] &= !(solid | one_gap);
                inlets[square] |= solid & hole;
                one_gap = (one_gap & !(hole | kings[square]) | solid & hole) & free;
                solid &= free & !hole;
                front[square] |= solid;
            }
        }
        for &square in &shape.squares {
            // A shortest path never forks or fills a block of two by two. Holes that do so leave a pawn room
            // beside it.
            let [a, b, c, d] = shape.beside(holes, square);
            parking[square] =
                holes[square] & (a & b & (c | d | holes[square - 1 - shape.stride]) | c & d & (a | b));
        }
        shape.spread(reach, holes, 3);
        shape.spread(inlets, holes, 3);
        shape.spread(fillers, holes, 2);
        shape.spread(parking, holes, 2);

        let mut yes = none;
        let mut open = none;
        let mut fillable = none;
        for &square in &shape.squares {
            parking[square] |= holes[square] & !(reach[square] | inlets[square]);
        }
        for &square in &shape.squares {
            let by_king = shape.around(reach, square);
            let by_inlet = shape.around(inlets, square);
            let door = pawns[square] & by_king & (front[square] | by_inlet);
            yes |= reach[square] & (front[square] | inlets[square]) | door & shape.around(parking, square);
            // If a flood fill could still grow, it cannot show that something is out of reach, so the
            // position stays open.
            open |= door & shape.around(holes, square)
                | holes[square] & (by_king & !reach[square] | by_inlet & !inlets[square]);
            fillable |= pawns[square] & by_inlet;
        }
        // Walk along each approach again, for the mates that fill a gap. `filled` holds the positions with
        // one hole so far, which a spare pawn can fill.
        let mut behind_gap = none;
        for &(exposed, ray) in &rays {
            let mut solid = exposed;
            let mut filled = none;
            let mut one_gap = none;
            let mut two_gaps = none;
            for &square in ray {
                let free = !anchor[square];
                let hole = holes[square];
                yes |= filled & reach[square];
                behind_gap |= one_gap & reach[square] | two_gaps & kings[square];
                let piece = free & !hole;
                two_gaps = two_gaps & piece | one_gap & hole;
                one_gap = one_gap & piece | solid & hole;
                filled = filled & piece | solid & hole & fillers[square];
                solid &= piece;
            }
        }
        Verdicts { yes, open: (open | behind_gap & fillable) & !yes }
    }
}
