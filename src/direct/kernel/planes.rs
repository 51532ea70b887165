//! Logic on whole vectors that finds a mate in some positions of a block and rules one out in others.
//!
//! Call the first hole behind an enemy piece at an open edge the *gap*. A mate that takes a move either brings a king to the gap, or takes the
//! place of a pawn in front of it, or fills it. So unless a king can get to the gap at once, a mate needs one of:
//! - a *door*: a pawn that a king can get to, and that stands in front of a gap or can move to one;
//! - a pawn that can move to a gap, and a king that can get to the next hole or stands before the one after it.

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::masks::Masks;
use super::shape::Shape;
use super::transpose::{BLOCK, ByteRows, transpose};
use super::upcoming::Upcoming;

/// How many squares behind an enemy piece [`Planes::glance`] looks at.
const GLANCE: usize = 4;

type Plane<S> = Vec<u64x8<S>>;

/// A position that is in neither has no mate.
pub(super) struct Verdicts<S: Simd> {
    pub(super) yes: u64x8<S>,
    pub(super) open: u64x8<S>,
}

pub(super) struct Planes<S: Simd> {
    simd: S,
    bytes: Box<ByteRows>,
    /// The anchored king is among these until [`Self::decide`] sets it apart.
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
    pub(super) fn new(simd: S, shape: &Shape) -> Self {
        let plane = vec![u64x8::splat(simd, 0); 64 + 2 * shape.offset];
        let [kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking] =
            std::array::from_fn(|_| plane.clone());
        let bytes = Box::new([[0; BLOCK]; 16]);
        Self { simd, bytes, kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, shape: &Shape, positions: &[Masks; BLOCK], upcoming: &mut Upcoming) {
        let mut planes =
            [&mut self.kings, &mut self.pawns, &mut self.enemies].map(|plane| &mut plane[shape.offset..]);
        transpose(self.simd, positions, shape.mask, &mut self.bytes, &mut planes, upcoming);
    }

    /// Settles the positions in which a king has an easy way to a mate, or no enemy piece is at an open edge.
    #[inline(always)]
    pub(super) fn glance(&mut self, shape: &Shape, upcoming: &mut Upcoming) -> Verdicts<S> {
        let none = u64x8::splat(self.simd, 0);
        let Self { kings, pawns, enemies, holes, reach, .. } = self;
        for &square in &shape.squares {
            holes[square] = !(kings[square] | pawns[square] | enemies[square]);
            reach[square] = kings[square] & !enemies[square];
            upcoming.ask::<4>(self.simd);
        }
        shape.spread(reach, holes, 2);
        let mut yes = none;
        let mut open = none;
        for (target, ray) in &shape.rays {
            let mut solid = enemies[*target] & !kings[*target];
            open |= solid;
            upcoming.ask::<8>(self.simd);
            for &square in ray.iter().take(GLANCE) {
                yes |= solid & reach[square];
                solid &= pawns[square] | enemies[square] & !kings[square];
            }
        }
        Verdicts { yes, open: open & !yes }
    }

    /// Leaves few positions open.
    #[inline(always)]
    pub(super) fn decide(&mut self, shape: &Shape) -> Verdicts<S> {
        let none = u64x8::splat(self.simd, 0);
        let Self { kings, pawns, enemies, anchor, holes, reach, front, inlets, fillers, parking, .. } = self;
        for &square in &shape.squares {
            holes[square] = !(kings[square] | pawns[square] | enemies[square]);
            anchor[square] = kings[square] & enemies[square];
            kings[square] ^= anchor[square];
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
            // A shortest way never forks, so holes that do leave room beside it.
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
            // A spread that has not finished proves nothing.
            open |= door & shape.around(holes, square)
                | holes[square] & (by_king & !reach[square] | by_inlet & !inlets[square]);
            fillable |= pawns[square] & by_inlet;
        }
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
