//! Gives each position its index in a table.
//!
//! The *mover* is to move, and the *opponent* has the anchor. An index is made of these parts, the most
//! significant first:
//!
//! | Part | What it says |
//! | --- | --- |
//! | half | which side's pieces are to move; there is only one half if both sides have the same pieces |
//! | block | the opponent's squares, rotated or mirrored to the form of least rank |
//! | footprint | the mover's squares, among those that are left |
//! | anchor | which of the opponent's pieces has it |
//! | the mover's king set | which of the mover's pieces are kings |
//! | the opponent's king set | the same, among the king sets that include the anchored piece |
//!
//! Moves stay within a block, and do not depend on the anchor or on the opponent's king set. A push fixes the
//! first four parts of its result, whichever pieces are kings. So all its results lie in one run of indices,
//! which is called a *tile*.

use std::ops::Range;

use super::army::KingSets;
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
    pub(super) mover: KingSets,
    pub(super) opponent: KingSets,
    pub(super) footprints: usize,
    /// For each rank of the opponent's squares: their block, and the symmetry that takes them to its squares.
    homes: Vec<(u32, u8)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub(super) half: usize,
    /// The rank of the opponent's squares.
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
    pub(super) opponent: Vec<u32>,
    turned_mover: Vec<u32>,
    turned_opponent: Vec<u32>,
}

impl Half {
    pub(super) fn tile_positions(&self) -> usize {
        self.mover.count() * self.opponent.count_containing()
    }

    pub(super) fn footprint_positions(&self) -> usize {
        self.opponent.army.pieces() * self.tile_positions()
    }

    pub(super) fn block_positions(&self) -> usize {
        self.footprints * self.footprint_positions()
    }

    /// Where a tile starts in its block.
    pub(super) fn tile(&self, footprint: u32, anchor: u32) -> usize {
        (footprint as usize * self.opponent.army.pieces() + anchor as usize) * self.tile_positions()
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
                mover: KingSets::new(roles.mover),
                opponent: KingSets::new(roles.opponent),
                footprints: roles.footprints(variant.board()) as usize,
                homes: Vec::new(),
            });
            if roles.opponent.kings > 0 {
                numbering.add_blocks(numbering.halves.len() - 1);
            }
        }
        debug_assert_eq!(numbering.blocks.len() as u128, variant.total(Roles::blocks));
        numbering
    }

    fn add_blocks(&mut self, half: usize) {
        let mut homes: Vec<(u32, u8)> = Vec::new();
        for_each_subset(self.squares.count(), self.halves[half].opponent.army.pieces(), |rank, opponent| {
            let image = |symmetry: &Vec<u32>| {
                let mut turned: Vec<u32> = opponent.iter().map(|&square| symmetry[square as usize]).collect();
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

    pub(super) fn opponent_squares(&self, block: usize) -> Vec<u32> {
        self.binomials.subset(self.half_of(block).opponent.army.pieces(), self.blocks[block].rank)
    }

    /// The block of the opponent's squares, given in any order, and the symmetry that takes them there.
    #[inline]
    pub(super) fn home(&self, half: &Half, opponent: &[u32]) -> (usize, &[u32]) {
        let rank: u32 =
            opponent.iter().map(|&square| self.binomials.term(square, count_below(opponent, square))).sum();
        let (block, symmetry) = half.homes[rank as usize];
        (block as usize, &self.squares.symmetries[usize::from(symmetry)])
    }

    /// The footprint of the mover's squares, under the symmetry from [`Self::home`]. It fills in `places`.
    #[inline]
    pub(super) fn footprint(
        &self,
        symmetry: &[u32],
        mover: &[u32],
        opponent: &[u32],
        places: &mut Places,
    ) -> u32 {
        let turn = |squares: &[u32], turned: &mut Vec<u32>, places: &mut Vec<u32>| {
            turned.clear();
            turned.extend(squares.iter().map(|&square| symmetry[square as usize]));
            places.clear();
            places.extend(turned.iter().map(|&square| count_below(turned, square)));
        };
        turn(mover, &mut places.turned_mover, &mut places.mover);
        turn(opponent, &mut places.turned_opponent, &mut places.opponent);
        let term = |(&square, &place)| {
            self.binomials.term(square - count_below(&places.turned_opponent, square), place)
        };
        places.turned_mover.iter().zip(&places.mover).map(term).sum()
    }

    /// The block of a position with this board and these armies, and its place there. It must have an anchor.
    pub(super) fn locate(&self, position: &Position) -> Option<(usize, usize)> {
        let roles = Roles::of(position);
        let half = self
            .halves
            .iter()
            .find(|half| (half.mover.army, half.opponent.army) == (roles.mover, roles.opponent))?;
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
        let [mover, opponent] = squares;
        let mut places = Places::default();
        let (block, symmetry) = self.home(half, &opponent);
        let footprint = self.footprint(symmetry, &mover, &opponent, &mut places);
        let [mover_king_set, opponent_king_set] = kings.map(|kings| self.binomials.rank(&kings));
        let mover_king_set = half.mover.reordered(mover_king_set, &places.mover, &self.binomials) as usize;
        let opponent_king_set = half.opponent.reordered(opponent_king_set, &places.opponent, &self.binomials);
        let anchor = places.opponent[anchor];
        let in_tile = mover_king_set * half.opponent.count_containing()
            + half.opponent.place_among_containing(anchor, opponent_king_set);
        Some((block, half.tile(footprint, anchor) + in_tile))
    }
}
