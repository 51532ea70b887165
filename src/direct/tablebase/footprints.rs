//! Lists about the footprints of a half, which are the same for all its blocks.
//!
//! Here a square is numbered among the *free* squares, which are those that the opponent leaves. A *rest* is a footprint
//! with one piece lifted. Rests come in groups of [`GROUP`], so that `pools` can work on a group with vector instructions.

use super::bitmap::FootprintSet;
use super::numbering::{Half, Numbering};
use super::subsets::{choose, for_each_subset};
use super::watch::Watch;

pub(super) const GROUP: usize = 32;

#[derive(Debug)]
pub(super) struct Footprints {
    pub(super) count: usize,
    pub(super) pieces: usize,
    squares: Vec<u32>,
    /// For each piece of each footprint: the place of its rest and its square, in a list by group, square and rest.
    slots: Vec<u32>,
    /// For each group and square, the rests that have a piece there. A rest that does not exist has one everywhere.
    pub(super) taken: Vec<u32>,
    /// For each square, the footprints that have a piece there.
    pub(super) holding: Vec<FootprintSet>,
}

impl Footprints {
    pub(super) fn new(numbering: &Numbering, half: &Half, watch: &Watch) -> Self {
        let pieces = half.mover.army.pieces();
        let free = numbering.squares.count() - half.opponent.army.pieces();
        let rests = pieces.checked_sub(1).map_or(0, |rest| choose(free, rest) as usize);
        let mut all = Self {
            count: half.footprints,
            pieces,
            squares: Vec::with_capacity(half.footprints * pieces),
            slots: Vec::with_capacity(half.footprints * pieces),
            taken: vec![u32::MAX; rests.div_ceil(GROUP) * free],
            holding: vec![FootprintSet::empty(half.footprints); free],
        };
        let term = |square: u32, place: usize| numbering.binomials.term(square, place as u32) as usize;
        for_each_subset(free, pieces, |footprint, squares| {
            if !watch.goes_on(footprint / 16) {
                return;
            }
            all.squares.extend(squares);
            let mut rest: usize =
                squares.iter().skip(1).zip(0..).map(|(&square, place)| term(square, place)).sum();
            for (piece, &square) in squares.iter().enumerate() {
                if let Some(before) = piece.checked_sub(1) {
                    rest = rest + term(squares[before], before) - term(square, before);
                }
                let line = rest / GROUP * free + square as usize;
                all.slots.push((line * GROUP + rest % GROUP) as u32);
                all.taken[line] &= !(1 << (rest % GROUP));
                all.holding[square as usize].insert_if(footprint, true);
            }
        });
        all
    }

    #[inline(always)]
    pub(super) fn squares(&self, footprint: usize) -> &[u32] {
        &self.squares[footprint * self.pieces..][..self.pieces]
    }

    #[inline(always)]
    pub(super) fn slots(&self, footprint: usize) -> &[u32] {
        &self.slots[footprint * self.pieces..][..self.pieces]
    }
}
