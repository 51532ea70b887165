//! Pieces on a board.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;

use super::piece::Occupant;
use super::{Board, Cell, Colour, Kind, Piece, Square};
use crate::runtime::Error;

/// A board with its pieces and at most one anchor, which also says who is to move.
///
/// Parse one from text in any position format, build one with a [`Setup`](super::Setup), or read an
/// [`Instance`](crate::format::Instance) from a file. Two positions are equal if they look the same.
#[derive(Clone, Debug, Eq)]
pub struct Position {
    pub(super) board: Arc<Board>,
    pub(super) pieces: Vec<Occupant>,
    /// Always on a king.
    pub(super) anchor: Option<Cell>,
    /// Set once a piece has fallen.
    pub(super) winner: Option<Colour>,
}

impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        self.board == other.board && self.pieces == other.pieces && self.anchor == other.anchor
    }
}

impl Hash for Position {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pieces.hash(state);
        self.anchor.hash(state);
    }
}

impl Position {
    /// The position with these pieces on a board. The anchor must be on a king.
    pub(crate) fn placed(
        board: &Arc<Board>,
        piece: impl Fn(Square) -> Option<Piece>,
        anchor: Option<Square>,
    ) -> Self {
        let mut pieces = vec![Occupant::default(); board.cell_count()];
        board.cells().for_each(|cell| pieces[cell.index()] = piece(board.square(cell)).into());
        let position = Self {
            board: board.clone(),
            pieces,
            anchor: anchor.and_then(|square| board.cell(square)),
            winner: None,
        };
        debug_assert!(position.anchor.is_none_or(|cell| position.holds_king(cell)));
        position
    }

    /// A position on the same board, with these contents of squares and no other piece. The anchor must be on a king.
    pub(crate) fn with_pieces(
        &self,
        contents: impl Iterator<Item = (Square, Option<Piece>)>,
        anchor: Option<Square>,
    ) -> Self {
        let mut pieces = vec![Occupant::default(); self.pieces.len()];
        contents.for_each(|(square, piece)| pieces[self.board.cell_in_box(square).index()] = piece.into());
        let anchor = anchor.map(|square| self.board.cell_in_box(square));
        Self { board: self.board.clone(), pieces, anchor, winner: None }
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The piece on a square.
    pub fn piece(&self, square: Square) -> Option<Piece> {
        self.at(self.board.cell(square)?)
    }

    /// The square of the anchored king.
    pub fn anchor(&self) -> Option<Square> {
        self.anchor.map(|cell| self.board.square(cell))
    }

    /// Who is to move: Black if the anchor is on a white king, and otherwise White.
    pub fn mover(&self) -> Colour {
        self.anchor.and_then(|cell| self.at(cell)).map_or(Colour::White, |king| king.colour.other())
    }

    /// Who has won, if a piece has fallen. No turn can be played then, and no question asked.
    ///
    /// A player who has no turn has lost too, but that depends on the limit on moves; see [`Self::turns`].
    pub fn winner(&self) -> Option<Colour> {
        self.winner
    }

    /// The same position, in a game that this player has won.
    pub(crate) fn won_by(self, winner: Option<Colour>) -> Self {
        Self { winner, ..self }
    }

    /// The same position with the anchor on the king at this square, or with no anchor.
    pub(crate) fn anchored_at(self, king: Option<Square>) -> Self {
        let anchor = king.and_then(|square| self.board.cell(square)).filter(|&cell| self.holds_king(cell));
        Self { anchor, ..self }
    }

    /// Fails if the game is over.
    pub fn check_unfinished(&self) -> Result<(), Error> {
        self.winner.map_or(Ok(()), |winner| Err(Error::Usage(format!("the game is over: {winner} has won"))))
    }

    pub(crate) fn at(&self, cell: Cell) -> Option<Piece> {
        self.pieces[cell.index()].piece()
    }

    /// A number below 16 that tells apart all that a square can hold, the anchor included. It is 0 for a hole.
    pub(crate) fn content(&self, cell: Cell) -> u8 {
        self.pieces[cell.index()].0 + 8 * u8::from(self.anchor == Some(cell))
    }

    pub(crate) fn anchor_cell(&self) -> Option<Cell> {
        self.anchor
    }

    /// Whether the cell is a square of the board with no piece on it.
    pub(crate) fn is_hole(&self, cell: Cell) -> bool {
        self.board.has(cell) && self.at(cell).is_none()
    }

    pub(crate) fn holds(&self, cell: Cell, colour: Colour) -> bool {
        self.at(cell).is_some_and(|piece| piece.colour == colour)
    }

    pub(crate) fn holds_king(&self, cell: Cell) -> bool {
        self.at(cell).is_some_and(|piece| piece.kind == Kind::King)
    }

    /// The mover's kings.
    pub(crate) fn pushers(&self) -> impl Iterator<Item = Cell> + '_ {
        self.cells_with(Piece::king(self.mover()))
    }

    /// The squares that hold such a piece, in order. Stretches without one are passed over with vector instructions.
    pub(crate) fn cells_with(&self, piece: Piece) -> impl Iterator<Item = Cell> + '_ {
        const STRETCH: usize = 64;
        let wanted = Occupant::from(Some(piece));
        let is_match = move |occupant: &Occupant| *occupant == wanted;
        let stretches = self.pieces.chunks(STRETCH).enumerate();
        let hits = stretches
            .filter(move |(_, stretch)| stretch.iter().fold(0, |any, x| any | u8::from(is_match(x))) != 0);
        hits.flat_map(move |(number, stretch)| {
            stretch.iter().positions(is_match).map(move |place| Cell::at_index(number * STRETCH + place))
        })
    }
}
