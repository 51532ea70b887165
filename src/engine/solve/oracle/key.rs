//! Positions are known by a hash of 128 bits, since a game on a large board has too many to keep whole.
//!
//! It is Zobrist's hash: the exclusive or of a number for each square and its content. A turn therefore updates it in the
//! time of the squares that it changes.

use std::ops::BitXor;
use std::rc::Rc;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::game::{Cell, Position, Turn};
use crate::runtime::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::engine::solve) struct Key([u64; 2]);

impl BitXor for Key {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self([self.0[0] ^ other.0[0], self.0[1] ^ other.0[1]])
    }
}

impl Key {
    fn of_number(number: u64) -> Self {
        let hash = xxhash_rust::xxh3::xxh3_128(&number.to_le_bytes());
        Self([hash as u64, (hash >> 64) as u64])
    }

    fn of_piece(position: &Position, cell: Cell) -> Self {
        let number = |piece: crate::game::Piece| {
            (cell.index() as u64) << 3 | (piece.colour as u64) << 1 | piece.kind as u64
        };
        position.at(cell).map_or(Self::default(), |piece| Self::of_number(number(piece)))
    }

    fn of_anchor(position: &Position) -> Self {
        position.anchor_cell().map_or(Self::default(), |cell| Self::of_number((cell.index() as u64) << 3 | 4))
    }
}

#[derive(Clone, Debug)]
pub(in crate::engine::solve) struct Keyed {
    pub(in crate::engine::solve) position: Position,
    pub(in crate::engine::solve) key: Key,
}

/// A turn and the key of its result.
pub(in crate::engine::solve) type Successor = (Rc<Turn>, Key);

impl Keyed {
    pub(in crate::engine::solve) fn new(position: Position) -> Self {
        let pieces = position.board().cells().map(|cell| Key::of_piece(&position, cell));
        Self { key: pieces.fold(Key::of_anchor(&position), BitXor::bitxor), position }
    }

    /// The key of the pieces alone. A turn changes it alike in all the positions in which it does the same.
    pub(super) fn key_of_pieces(&self) -> Key {
        self.key ^ Key::of_anchor(&self.position)
    }

    /// Plays a turn by the plain rules.
    pub(in crate::engine::solve) fn after(&self, turn: &Turn) -> Result<Self, Error> {
        match self.position.play(turn) {
            Ok(played) => Ok(self.with_result(turn, played.position)),
            Err(fault) => Err(Error::Rejected(format!("the solver's turn {turn} was rejected: {fault}"))),
        }
    }

    /// The same, where the turn has been played already.
    pub(super) fn with_result(&self, turn: &Turn, position: Position) -> Self {
        let board = position.board();
        let push = turn.push();
        let king = board.cell_in_box(push.from);
        let direction = push.from.direction_to(push.to).expect("the push is legal");
        let row = board.ray(king, direction).take_while(|&cell| !position.is_hole(cell));
        let changed = row.filter(|&cell| position.at(cell) != self.position.at(cell));
        let ends =
            turn.moves().iter().flat_map(|step| [step.from, step.to]).map(|end| board.cell_in_box(end));
        let mut touched: SmallVec<[Cell; 16]> = changed.chain(ends).chain([king]).collect();
        touched.sort_unstable();
        let changes = touched
            .into_iter()
            .dedup()
            .map(|cell| Key::of_piece(&self.position, cell) ^ Key::of_piece(&position, cell));
        Self { key: changes.fold(self.key_of_pieces() ^ Key::of_anchor(&position), BitXor::bitxor), position }
    }
}
