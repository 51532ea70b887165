//! One side's pieces, and the ways to say which of them are kings.
//!
//! The pieces are numbered in the order of their squares, and a *king set* says which of those numbers are
//! kings. A move can change the order of the pieces. It then changes the king set too, though each piece
//! stays what it was.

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

    pub(super) fn king_sets(self) -> u128 {
        choose(self.pieces(), self.kings as usize)
    }
}

impl fmt::Display for Army {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count| if count == 1 { "" } else { "s" };
        write!(f, "{} king{} and {} pawn{}", self.kings, plural(self.kings), self.pawns, plural(self.pawns))
    }
}

/// The king sets of an army, by number.
#[derive(Debug)]
pub(super) struct KingSets {
    pub(super) army: Army,
    kings: Vec<Vec<u32>>,
    /// For each piece, the king sets in which it is a king, in order.
    containing: Vec<Vec<u32>>,
}

impl KingSets {
    pub(super) fn new(army: Army) -> Self {
        let mut kings = Vec::new();
        let mut containing = vec![Vec::new(); army.pieces()];
        for_each_subset(army.pieces(), army.kings as usize, |king_set, pieces| {
            kings.push(pieces.to_vec());
            pieces.iter().for_each(|&piece| containing[piece as usize].push(king_set as u32));
        });
        Self { army, kings, containing }
    }

    pub(super) fn count(&self) -> usize {
        self.kings.len()
    }

    /// The number of king sets in which any one piece is a king.
    pub(super) fn count_containing(&self) -> usize {
        self.containing.first().map_or(0, Vec::len)
    }

    pub(super) fn kings(&self, king_set: u32) -> &[u32] {
        &self.kings[king_set as usize]
    }

    /// The king sets in which this piece is a king.
    pub(super) fn containing(&self, piece: u32) -> &[u32] {
        &self.containing[piece as usize]
    }

    /// The place of a king set in [`Self::containing`].
    pub(super) fn place_among_containing(&self, piece: u32, king_set: u32) -> usize {
        debug_assert!(self.kings(king_set).contains(&piece));
        self.containing(piece).partition_point(|&other| other < king_set)
    }

    /// What a king set becomes when this piece is counted last.
    pub(super) fn with_last(&self, king_set: u32, piece: u32, binomials: &Binomials) -> u32 {
        let last = self.army.pieces() as u32 - 1;
        let places: Vec<u32> = (0..piece).chain([last]).chain(piece..last).collect();
        self.reordered(king_set, &places, binomials)
    }

    /// What a king set becomes when each piece moves to the place in the order that `places` gives it.
    pub(super) fn reordered(&self, king_set: u32, places: &[u32], binomials: &Binomials) -> u32 {
        let kings = || self.kings(king_set).iter().map(|&king| places[king as usize]);
        kings().map(|king| binomials.term(king, kings().filter(|&other| other < king).count() as u32)).sum()
    }
}
