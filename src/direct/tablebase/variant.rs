//! The game that a table is for, and how large the table is.

use std::iter::repeat_n;

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::army::Army;
use super::squares::Squares;
use super::subsets::choose;
use crate::game::{Board, Colour, MoveLimit, Piece, Position, Square, Tile};

/// A board, the pieces of both sides, and a limit on moves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Variant {
    /// The board with no pieces on it.
    pub(super) empty: Position,
    pub(super) white: Army,
    pub(super) black: Army,
    pub(super) moves: MoveLimit,
}

/// Who moves and who has the anchor, by their armies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Roles {
    pub(super) mover: Army,
    pub(super) opponent: Army,
}

impl Roles {
    pub(super) fn of(position: &Position) -> Self {
        let mover = position.mover();
        Self { mover: Army::of(position, mover), opponent: Army::of(position, mover.other()) }
    }

    /// The sets of squares that the mover can hold, once the opponent's are fixed.
    pub(super) fn footprints(self, board: &Board) -> u128 {
        choose(board.area().saturating_sub(self.opponent.pieces()), self.mover.pieces())
    }

    /// The ways to say which of the opponent's pieces are kings, and which king is anchored.
    pub(super) fn lanes(self) -> u128 {
        self.opponent.king_sets().saturating_mul(self.opponent.kings.into())
    }

    pub(super) fn block_positions(self, board: &Board) -> u128 {
        self.footprints(board).saturating_mul(self.mover.king_sets()).saturating_mul(self.lanes())
    }

    /// The ways to lift one of the mover's pieces from a footprint, times the free squares, with room for padding.
    pub(super) fn slots(self, board: &Board) -> u128 {
        let free = board.area().saturating_sub(self.opponent.pieces());
        choose(free, self.mover.pieces().saturating_sub(1)).saturating_add(32).saturating_mul(free as u128)
    }

    pub(super) fn blocks(self, board: &Board) -> u128 {
        if self.opponent.kings == 0 { 0 } else { Squares::distinct_sets(board, self.opponent.pieces()) }
    }
}

impl Variant {
    pub(super) fn of(position: &Position, moves: MoveLimit) -> Self {
        let mut setup = position.setup();
        position.board().squares().for_each(|square| setup.set(square, Tile::Empty));
        let empty = setup.build().expect("the squares are those of a position");
        Self {
            empty,
            white: Army::of(position, Colour::White),
            black: Army::of(position, Colour::Black),
            moves,
        }
    }

    pub(super) fn board(&self) -> &Board {
        self.empty.board()
    }

    /// Black's pieces and then White's, each with the kings first.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece> {
        [(Colour::Black, self.black), (Colour::White, self.white)].into_iter().flat_map(|(colour, army)| {
            repeat_n(Piece::king(colour), army.kings as usize)
                .chain(repeat_n(Piece::pawn(colour), army.pawns as usize))
        })
    }

    /// The tiles of a position in which this side has the anchor, if it has a king.
    pub(super) fn tiles(&self, anchored: Colour) -> Option<Vec<Tile>> {
        let mut tiles: Vec<Tile> = self.pieces().map(Tile::Piece).collect();
        let king = tiles.iter_mut().find(|tile| **tile == Tile::Piece(Piece::king(anchored)))?;
        *king = Tile::Anchored(anchored);
        Some(tiles)
    }

    /// The pieces on random squares, with the anchor on a black king if there is one.
    pub(super) fn shuffled(&self, rng: &mut ChaCha8Rng) -> Position {
        let tiles = self.tiles(Colour::Black).unwrap_or_else(|| self.pieces().map(Tile::Piece).collect());
        self.scattered(&tiles, rng)
    }

    pub(super) fn scattered(&self, tiles: &[Tile], rng: &mut ChaCha8Rng) -> Position {
        let mut squares: Vec<Square> = self.board().squares().collect();
        squares.shuffle(rng);
        self.placed(tiles, &squares)
    }

    /// The position that has each tile on the square with the same place in the list.
    pub(super) fn placed(&self, tiles: &[Tile], squares: &[Square]) -> Position {
        let mut setup = self.empty.setup();
        squares.iter().zip(tiles).for_each(|(&square, &tile)| setup.set(square, tile));
        setup.build().expect("there are squares, and one anchor at most")
    }

    /// White to move, and then Black to move unless exchanging the colours makes that the same.
    pub(super) fn roles(&self) -> Vec<Roles> {
        let (white, black) = (self.white, self.black);
        let mut roles =
            vec![Roles { mover: white, opponent: black }, Roles { mover: black, opponent: white }];
        roles.dedup();
        roles
    }

    /// The placements with White to move and an anchored black king. The count saturates.
    pub(super) fn positions(&self) -> u128 {
        let roles = Roles { mover: self.white, opponent: self.black };
        roles.block_positions(self.board()).saturating_mul(choose(self.board().area(), self.black.pieces()))
    }

    /// The sum, which saturates, of some size over the roles.
    pub(super) fn total(&self, size: impl Fn(Roles, &Board) -> u128) -> u128 {
        self.roles().into_iter().fold(0, |sum, roles| sum.saturating_add(size(roles, self.board())))
    }

    /// The positions that the table numbers: those of both movers, less the symmetric ones.
    pub(super) fn numbered_positions(&self) -> u128 {
        self.total(|roles, board| roles.blocks(board).saturating_mul(roles.block_positions(board)))
    }

    /// Whether every number within a block, and every rank of a set of squares, fits 32 bits.
    pub(super) fn can_be_numbered(&self) -> bool {
        let fits = |count: u128| count < u32::MAX.into();
        self.roles().into_iter().all(|roles| {
            let entries = roles.footprints(self.board()).saturating_mul(roles.mover.king_sets());
            fits(choose(self.board().area(), roles.opponent.pieces()))
                && fits(roles.lanes().saturating_add(64).saturating_mul(roles.mover.king_sets()))
                && fits(entries.saturating_mul(roles.mover.pieces().max(1) as u128))
                && fits(roles.footprints(self.board()).saturating_mul(roles.opponent.pieces() as u128))
        })
    }
}
