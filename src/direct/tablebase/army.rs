//! One side's pieces, and the ways to say which of them are kings.
//!
//! Pieces are counted in the order of their squares. A *casting* is the set of those that are kings. Moving
//! pieces changes their order, and so the number of the casting, though each piece stays what it was.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::subsets::{Binomials, choose, for_each_subset};
use crate::game::{Colour, Piece, Position};

/// How many pieces of each kind a side has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Army {
    pub(super) kings: u32,
    pub(super) pawns: u32,
}

impl Army {
    pub(super) fn of(position: &Position, colour: Colour) -> Self {
        let count = |piece| position.board().cells().filter(|&cell| position.at(cell) == Some(piece)).count();
        Self { kings: count(Piece::king(colour)) as u32, pawns: count(Piece::pawn(colour)) as u32 }
    }

    pub(super) fn pieces(self) -> usize {
        self.kings as usize + self.pawns as usize
    }

    pub(super) fn castings(self) -> u128 {
        choose(self.pieces(), self.kings as usize)
    }
}

impl fmt::Display for Army {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count| if count == 1 { "" } else { "s" };
        write!(f, "{} king{} and {} pawn{}", self.kings, plural(self.kings), self.pawns, plural(self.pawns))
    }
}

/// The castings of an army, by number.
#[derive(Debug)]
pub(super) struct Castings {
    pub(super) army: Army,
    kings: Vec<Vec<u32>>,
    /// For each piece, the castings in which it is a king, in order.
    crowning: Vec<Vec<u32>>,
}

impl Castings {
    pub(super) fn new(army: Army) -> Self {
        let mut kings = Vec::new();
        let mut crowning = vec![Vec::new(); army.pieces()];
        for_each_subset(army.pieces(), army.kings as usize, |casting, pieces| {
            kings.push(pieces.to_vec());
            pieces.iter().for_each(|&piece| crowning[piece as usize].push(casting as u32));
        });
        Self { army, kings, crowning }
    }

    pub(super) fn count(&self) -> usize {
        self.kings.len()
    }

    /// The number of castings in which any one piece is a king.
    pub(super) fn count_crowning(&self) -> usize {
        self.crowning.first().map_or(0, Vec::len)
    }

    pub(super) fn kings(&self, casting: u32) -> &[u32] {
        &self.kings[casting as usize]
    }

    /// The castings in which this piece is a king.
    pub(super) fn crowning(&self, piece: u32) -> &[u32] {
        &self.crowning[piece as usize]
    }

    /// The place of a casting in [`Self::crowning`].
    pub(super) fn place_crowning(&self, piece: u32, casting: u32) -> usize {
        debug_assert!(self.kings(casting).contains(&piece));
        self.crowning(piece).partition_point(|&other| other < casting)
    }

    /// What a casting becomes when each piece moves to the place in the order that `places` gives it.
    pub(super) fn reordered(&self, casting: u32, places: &[u32], binomials: &Binomials) -> u32 {
        let kings = || self.kings(casting).iter().map(|&king| places[king as usize]);
        kings().map(|king| binomials.term(king, kings().filter(|&other| other < king).count() as u32)).sum()
    }
}
