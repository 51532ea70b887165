//! Pawns and kings of two colours.

use std::fmt;
use std::str::FromStr;

use crate::runtime::NotationError;

/// A player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Colour {
    /// Moves first, and whenever the anchor is not on a white king.
    White,
    /// Moves when the anchor is on a white king.
    Black,
}

impl Colour {
    /// The opponent.
    pub const fn other(self) -> Self {
        match self {
            Self::White => Self::Black,
            Self::Black => Self::White,
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::White => "White",
            Self::Black => "Black",
        })
    }
}

impl FromStr for Colour {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let named = [Self::White, Self::Black]
            .into_iter()
            .find(|colour| text.eq_ignore_ascii_case(&colour.to_string()));
        named.ok_or_else(|| NotationError::new(text, "a player: white or black"))
    }
}

/// What a piece can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Moves, but cannot push.
    Pawn,
    /// Moves and pushes.
    King,
}

/// A piece. The anchor belongs to the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    /// Its owner.
    pub colour: Colour,
    /// Pawn or king.
    pub kind: Kind,
}

impl Piece {
    /// A pawn of this colour.
    pub const fn pawn(colour: Colour) -> Self {
        Self { colour, kind: Kind::Pawn }
    }

    /// A king of this colour.
    pub const fn king(colour: Colour) -> Self {
        Self { colour, kind: Kind::King }
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.colour, self.kind) {
            (Colour::White, Kind::Pawn) => "white pawn",
            (Colour::White, Kind::King) => "white king",
            (Colour::Black, Kind::Pawn) => "black pawn",
            (Colour::Black, Kind::King) => "black king",
        })
    }
}

/// An `Option<Piece>` in one byte, so that a large board is quick to copy, compare and search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Occupant(pub(super) u8);

impl From<Option<Piece>> for Occupant {
    fn from(piece: Option<Piece>) -> Self {
        Self(piece.map_or(0, |piece| 4 | (piece.colour as u8) << 1 | piece.kind as u8))
    }
}

impl Occupant {
    #[inline]
    pub(super) fn piece(self) -> Option<Piece> {
        let colour = if self.0 & 2 == 0 { Colour::White } else { Colour::Black };
        let kind = if self.0 & 1 == 0 { Kind::Pawn } else { Kind::King };
        (self.0 != 0).then_some(Piece { colour, kind })
    }
}
