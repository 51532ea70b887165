//! Gives each position its place in a table.
//!
//! The *mover* is to move, and the *waiter* has the anchor. From the outside in, a position is:
//!
//! | Part | Is |
//! | --- | --- |
//! | half | which army moves; there is only one half if the armies are equal |
//! | block | the waiter's squares, turned or mirrored to their least rank |
//! | footprint | the mover's squares, among those that are left |
//! | anchor | which of the waiter's pieces has it |
//! | the mover's casting | which of the mover's pieces are kings |
//! | the waiter's casting | the same, among the castings that crown the anchored piece |
//!
//! Moves stay within a block, and do not depend on the anchor or the waiter's casting. A push fixes the first
//! four parts of its result, whatever the castings are, so all its results lie in one run of places: a *tile*.

use std::ops::Range;

use super::army::Castings;
use super::squares::Squares;
use super::subsets::{Binomials, count_below, for_each_subset};
use super::variant::{Roles, Variant};
use crate::game::{Kind, Position};

#[derive(Debug)]
pub(super) struct Numbering {
    pub(super) squares: Squares,
    pub(super) binomials: Binomials,
    pub(super) halves: Vec<Half>,
    pub(super) blocks: Vec<Block>,
}

/// The positions in which one army is to move.
#[derive(Debug)]
pub(super) struct Half {
    pub(super) mover: Castings,
    pub(super) waiter: Castings,
    pub(super) footprints: usize,
    /// For each rank of the waiter's squares: their block, and the symmetry that takes them to its squares.
    homes: Vec<(u32, u8)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) half: usize,
    /// The rank of the waiter's squares.
    rank: u32,
    /// How many sets of squares it stands for.
    pub(super) images: u8,
    /// Where it starts in a bitmap of all positions.
    pub(super) first_word: usize,
}

/// Where each piece comes, in the order of the squares, once a position is turned to fit its block.
#[derive(Debug, Default)]
pub(super) struct Places {
    pub(super) mover: Vec<u32>,
    pub(super) waiter: Vec<u32>,
    turned_mover: Vec<u32>,
    turned_waiter: Vec<u32>,
}

impl Half {
    pub(super) fn tile_positions(&self) -> usize {
        self.mover.count() * self.waiter.count_crowning()
    }

    pub(super) fn footprint_positions(&self) -> usize {
        self.waiter.army.pieces() * self.tile_positions()
    }

    pub(super) fn block_positions(&self) -> usize {
        self.footprints * self.footprint_positions()
    }

    /// Where a tile starts in its block.
    pub(super) fn tile(&self, footprint: u32, anchor: u32) -> usize {
        (footprint as usize * self.waiter.army.pieces() + anchor as usize) * self.tile_positions()
    }
}

impl Numbering {
    pub(super) fn new(variant: &Variant) -> Self {
        debug_assert!(variant.can_be_numbered());
        let squares = Squares::new(variant.board());
        let binomials = Binomials::new(squares.count(), variant.white.pieces().max(variant.black.pieces()));
        let mut numbering = Self { squares, binomials, halves: Vec::new(), blocks: Vec::new() };
        for roles in variant.roles() {
            numbering.halves.push(Half {
                mover: Castings::new(roles.mover),
                waiter: Castings::new(roles.waiter),
                footprints: roles.footprints(variant.board()) as usize,
                homes: Vec::new(),
            });
            if roles.waiter.kings > 0 {
                numbering.add_blocks(numbering.halves.len() - 1);
            }
        }
        debug_assert_eq!(numbering.blocks.len() as u128, variant.total(Roles::blocks));
        numbering
    }

    fn add_blocks(&mut self, half: usize) {
        let mut homes: Vec<(u32, u8)> = Vec::new();
        for_each_subset(self.squares.count(), self.halves[half].waiter.army.pieces(), |rank, waiter| {
            let image = |symmetry: &Vec<u32>| {
                let mut turned: Vec<u32> = waiter.iter().map(|&square| symmetry[square as usize]).collect();
                turned.sort_unstable();
                self.binomials.rank(&turned)
            };
            let images = self.squares.symmetries.iter().map(image).zip(0..);
            let (least, symmetry) = images.min().expect("the identity is a symmetry");
            let block = homes.get(least as usize).map_or(self.blocks.len(), |home| home.0 as usize);
            if least as usize == rank {
                self.blocks.push(Block { half, rank: least, images: 0, first_word: self.word_count() });
            }
            self.blocks[block].images += 1;
            homes.push((block as u32, symmetry));
        });
        self.halves[half].homes = homes;
    }

    /// The length of a bitmap of all positions.
    pub(super) fn word_count(&self) -> usize {
        self.blocks.len().checked_sub(1).map_or(0, |last| self.words(last).end)
    }

    /// A block's part of a bitmap of all positions.
    pub(super) fn words(&self, block: usize) -> Range<usize> {
        let first = self.blocks[block].first_word;
        first..first + self.half_of(block).block_positions().div_ceil(64)
    }

    pub(super) fn half_of(&self, block: usize) -> &Half {
        &self.halves[self.blocks[block].half]
    }

    /// The half that pushes from this block lead to.
    pub(super) fn half_after(&self, block: usize) -> &Half {
        &self.halves[self.halves.len() - 1 - self.blocks[block].half]
    }

    pub(super) fn waiter_squares(&self, block: usize) -> Vec<u32> {
        self.binomials.subset(self.half_of(block).waiter.army.pieces(), self.blocks[block].rank)
    }

    /// The block of the waiter's squares, given in any order, and the symmetry that takes them there.
    #[inline]
    pub(super) fn home(&self, half: &Half, waiter: &[u32]) -> (usize, &[u32]) {
        let rank: u32 =
            waiter.iter().map(|&square| self.binomials.term(square, count_below(waiter, square))).sum();
        let (block, symmetry) = half.homes[rank as usize];
        (block as usize, &self.squares.symmetries[usize::from(symmetry)])
    }

    /// The footprint of the mover's squares, under the symmetry from [`Self::home`]. It fills in `places`.
    #[inline]
    pub(super) fn footprint(
        &self,
        symmetry: &[u32],
        mover: &[u32],
        waiter: &[u32],
        places: &mut Places,
    ) -> u32 {
        let turn = |squares: &[u32], turned: &mut Vec<u32>, places: &mut Vec<u32>| {
            turned.clear();
            turned.extend(squares.iter().map(|&square| symmetry[square as usize]));
            places.clear();
            places.extend(turned.iter().map(|&square| count_below(turned, square)));
        };
        turn(mover, &mut places.turned_mover, &mut places.mover);
        turn(waiter, &mut places.turned_waiter, &mut places.waiter);
        let term = |(&square, &place)| {
            self.binomials.term(square - count_below(&places.turned_waiter, square), place)
        };
        places.turned_mover.iter().zip(&places.mover).map(term).sum()
    }

    /// The block of a position with this board and these armies, and its place there. It must have an anchor.
    pub(super) fn locate(&self, position: &Position) -> Option<(usize, usize)> {
        let roles = Roles::of(position);
        let half = self
            .halves
            .iter()
            .find(|half| (half.mover.army, half.waiter.army) == (roles.mover, roles.waiter))?;
        let mut squares = [vec![], vec![]];
        let mut kings = [vec![], vec![]];
        let mut anchor = None;
        for (cell, square) in position.board().cells().zip(0..) {
            let Some(piece) = position.at(cell) else { continue };
            let side = usize::from(piece.colour != position.mover());
            if piece.kind == Kind::King {
                kings[side].push(squares[side].len() as u32);
            }
            if position.anchor_cell() == Some(cell) {
                anchor = Some(squares[side].len());
            }
            squares[side].push(square);
        }
        let anchor = anchor?;
        let [mover, waiter] = squares;
        let mut places = Places::default();
        let (block, symmetry) = self.home(half, &waiter);
        let footprint = self.footprint(symmetry, &mover, &waiter, &mut places);
        let [mover_casting, waiter_casting] = kings.map(|kings| self.binomials.rank(&kings));
        let mover_casting = half.mover.reordered(mover_casting, &places.mover, &self.binomials) as usize;
        let waiter_casting = half.waiter.reordered(waiter_casting, &places.waiter, &self.binomials);
        let anchor = places.waiter[anchor];
        let in_tile =
            mover_casting * half.waiter.count_crowning() + half.waiter.place_crowning(anchor, waiter_casting);
        Some((block, half.tile(footprint, anchor) + in_tile))
    }
}
