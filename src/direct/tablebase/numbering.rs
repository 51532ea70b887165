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
//! | the opponent's king set | which of the opponent's pieces are kings, among the sets that include the anchored piece |
//! | the mover's king set | which of the mover's pieces are kings |
//!
//! Moves stay within a block, and do not depend on the anchor or on the opponent's king set. A push fixes the
//! first four parts of its result, whichever pieces are kings. So all its results lie in one run of indices,
//! which is called a *tile*.

use smallvec::SmallVec;

use super::army::{Army, KingSets};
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
}

/// A tile, by its block and its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TileAddress {
    pub(super) block: usize,
    pub(super) tile: usize,
}

/// Where each piece comes, in the order of the squares, once a position is turned to fit its block.
#[derive(Debug)]
pub(super) struct Places {
    pub(super) mover: Vec<u32>,
    pub(super) opponent: Vec<u32>,
    /// Room for the squares of both sides.
    squares: Vec<u32>,
}

impl Places {
    pub(super) fn new(half: &Half) -> Self {
        let [mover, opponent] = [&half.mover, &half.opponent].map(|sets| sets.army.pieces());
        Self { mover: vec![0; mover], opponent: vec![0; opponent], squares: vec![0; mover + opponent] }
    }
}

/// Where a push that does not mate takes the pieces, as squares of the board.
#[derive(Clone, Debug, Default)]
pub(super) struct Shift {
    /// For a piece of the pusher's side on each square that the other side leaves free.
    pub(super) free: Vec<u32>,
    /// For each piece of the other side.
    pub(super) opponent: Vec<u32>,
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

    pub(super) fn block_tiles(&self) -> usize {
        self.footprints * self.opponent.army.pieces()
    }

    /// The words of 64 bits that a tile takes, where each tile starts a new word.
    pub(super) fn tile_words(&self) -> usize {
        self.tile_positions().div_ceil(64)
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
                self.blocks.push(Block { half, rank: least, images: 0 });
            }
            self.blocks[block].images += 1;
            homes.push((block as u32, symmetry));
        });
        self.halves[half].homes = homes;
    }

    pub(super) fn half_of(&self, block: usize) -> &Half {
        &self.halves[self.blocks[block].half]
    }

    /// The half that pushes from this block lead to.
    pub(super) fn half_after(&self, block: usize) -> usize {
        self.halves.len() - 1 - self.blocks[block].half
    }

    pub(super) fn opponent_squares(&self, block: usize) -> Vec<u32> {
        self.binomials.subset(self.half_of(block).opponent.army.pieces(), self.blocks[block].rank)
    }

    /// The tile of `half` that a push leads to from a footprint with these free squares. It fills in `places`.
    #[inline(always)]
    pub(super) fn tile_after(
        &self,
        half: &Half,
        footprint: &[u32],
        pusher: u32,
        shift: &Shift,
        places: &mut Places,
    ) -> TileAddress {
        let pushers = |piece: usize| shift.free[footprint[piece] as usize];
        let others = |piece: usize| shift.opponent[piece];
        let Places { mover, opponent, squares } = places;
        // The first arm is the second with constants, which unroll its loops.
        match (&mut mover[..], &mut opponent[..]) {
            (mover @ [_, _, _, _, _], opponent @ [_, _, _, _, _]) => self.tile(
                half,
                (others, pushers),
                pusher,
                [&mut mover[..5], &mut opponent[..5], &mut [0; 10]],
            ),
            (mover, opponent) => self.tile(half, (others, pushers), pusher, [mover, opponent, squares]),
        }
    }

    /// The tile of the position with the mover's and the opponent's pieces on these squares, in any order. `lists` has the
    /// fields of [`Places`].
    #[inline(always)]
    fn tile(
        &self,
        half: &Half,
        (movers_square, opponents_square): (impl Fn(usize) -> u32, impl Fn(usize) -> u32),
        anchor: u32,
        [mover_places, opponent_places, squares]: [&mut [u32]; 3],
    ) -> TileAddress {
        let (mover, opponent) = squares.split_at_mut(mover_places.len());
        opponent.iter_mut().enumerate().for_each(|(piece, square)| *square = opponents_square(piece));
        let rank: u32 =
            opponent.iter().map(|&square| self.binomials.term(square, count_below(opponent, square))).sum();
        let (block, symmetry) = half.homes[rank as usize];
        let symmetry = &self.squares.symmetries[usize::from(symmetry)];
        opponent.iter_mut().for_each(|square| *square = symmetry[*square as usize]);
        mover
            .iter_mut()
            .enumerate()
            .for_each(|(piece, square)| *square = symmetry[movers_square(piece) as usize]);
        opponent_places
            .iter_mut()
            .zip(&*opponent)
            .for_each(|(place, &square)| *place = count_below(opponent, square));
        let mut footprint = 0;
        for (place, &square) in mover_places.iter_mut().zip(&*mover) {
            *place = count_below(mover, square);
            footprint += self.binomials.term(square - count_below(opponent, square), *place) as usize;
        }
        TileAddress {
            block: block as usize,
            tile: footprint * opponent.len() + opponent_places[anchor as usize] as usize,
        }
    }

    /// The half in which these armies have these roles.
    pub(super) fn half_with(&self, roles: Roles) -> Option<usize> {
        self.halves
            .iter()
            .position(|half| (half.mover.army, half.opponent.army) == (roles.mover, roles.opponent))
    }

    /// The tile of a position with this board and these armies, and its place there. It must have an anchor.
    pub(super) fn locate(&self, position: &Position) -> Option<(TileAddress, usize)> {
        let mut squares: [SmallVec<[u32; 8]>; 2] = Default::default();
        let mut kings = squares.clone();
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
        let [mover, opponent] = [0, 1].map(|side| Army {
            kings: kings[side].len() as u32,
            pawns: (squares[side].len() - kings[side].len()) as u32,
        });
        let half = &self.halves[self.half_with(Roles { mover, opponent })?];
        let mut places = Places::new(half);
        let sides = (|piece: usize| squares[0][piece], |piece: usize| squares[1][piece]);
        let tile = self.tile(
            half,
            sides,
            anchor as u32,
            [&mut places.mover, &mut places.opponent, &mut places.squares],
        );
        let [mover_king_set, opponent_king_set] = kings.map(|kings| self.binomials.rank(&kings));
        let mover_king_set = half.mover.reordered(mover_king_set, &places.mover, &self.binomials) as usize;
        let opponent_king_set = half.opponent.reordered(opponent_king_set, &places.opponent, &self.binomials);
        let opponents_place =
            half.opponent.place_among_containing(places.opponent[anchor], opponent_king_set);
        Some((tile, opponents_place * half.mover.count() + mover_king_set))
    }
}
