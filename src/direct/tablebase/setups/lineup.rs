//! Where one side has placed its pieces.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::game::{Colour, Piece, Position, Square, Tile};
use crate::runtime::Error;

/// One side's set-up. It displays, and parses, as each piece's letter and square: `Oc2,Od1,Od4,od2,od3`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lineup(Vec<(Square, Piece)>);

impl Lineup {
    pub(super) fn new(pieces: impl IntoIterator<Item = (Square, Piece)>) -> Self {
        let order = |&(square, piece): &(Square, Piece)| {
            (piece != Piece::king(piece.colour), square.column(), square.row())
        };
        Self(pieces.into_iter().sorted_by_key(order).collect())
    }

    /// The pieces of one colour, where they stand in a position.
    pub fn of(position: &Position, colour: Colour) -> Self {
        let pieces = position.board().squares().filter_map(|square| Some((square, position.piece(square)?)));
        Self::new(pieces.filter(|(_, piece)| piece.colour == colour))
    }

    /// Each piece with its square, the kings first.
    pub fn pieces(&self) -> &[(Square, Piece)] {
        &self.0
    }
}

impl fmt::Display for Lineup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pieces = self.0.iter().map(|&(square, piece)| format!("{}{square}", Tile::Piece(piece).letter()));
        write!(f, "{}", pieces.format(","))
    }
}

impl FromStr for Lineup {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let piece = |word: &str| {
            let mut letters = word.chars();
            let Some(Tile::Piece(piece)) = letters.next().and_then(Tile::from_letter) else { return None };
            Some((letters.as_str().parse().ok()?, piece))
        };
        let wrong = |word| {
            Error::Usage(format!("`{word}` is no piece with its square; write a set-up as Oc2,Od1,od2"))
        };
        let words = text.split([',', ' ']).filter(|word| !word.is_empty());
        let pieces: Vec<_> = words.map(|word| piece(word).ok_or_else(|| wrong(word))).try_collect()?;
        match pieces.iter().map(|&(square, _): &(Square, Piece)| square).duplicates().next() {
            Some(square) => Err(Error::Usage(format!("the set-up has two pieces on {square}"))),
            None => Ok(Self::new(pieces)),
        }
    }
}

impl Serialize for Lineup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
