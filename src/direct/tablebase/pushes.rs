//! The pushes within a block, found for all king sets at once.
//!
//! Whether a row can be pushed depends only on where pieces stand, but for two things: the pusher must be a
//! king, and the anchor must not be in the row. Both are left to the caller, as masks.

use super::numbering::Numbering;
use super::squares::Beyond;
use super::subsets::for_each_subset;

/// What stands on a square: a piece of the mover's or the opponent's, by its number, or nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occupant {
    Hole,
    Mover(u32),
    Opponent(u32),
}

/// A push that no rail blocks and that drops no piece of the mover's.
pub(super) struct Push<'a> {
    pub(super) footprint: usize,
    pub(super) pusher: u32,
    /// The opponent's pieces in the row.
    pub(super) pushed: &'a [u32],
    /// The square of each of the mover's pieces afterwards, and of the opponent's. `None` if the push mates.
    pub(super) after: Option<(&'a [u32], &'a [u32])>,
}

/// The squares of a block.
pub(super) struct Field<'a> {
    numbering: &'a Numbering,
    mover_pieces: usize,
    opponent: Vec<u32>,
    /// The squares that the opponent leaves, in order.
    pub(super) free: Vec<u32>,
}

impl<'a> Field<'a> {
    pub(super) fn new(numbering: &'a Numbering, block: usize) -> Self {
        let opponent = numbering.opponent_squares(block);
        let free =
            (0..numbering.squares.count() as u32).filter(|square| !opponent.contains(square)).collect();
        Self { numbering, mover_pieces: numbering.half_of(block).mover.army.pieces(), opponent, free }
    }

    /// Visits the pushes from the footprints that are `wanted`.
    #[inline]
    pub(super) fn for_each_push(&self, wanted: impl Fn(usize) -> bool, mut visit: impl FnMut(&Push<'_>)) {
        let beyond = &self.numbering.squares.beyond;
        let mut occupants = vec![Occupant::Hole; beyond.len()];
        self.opponent
            .iter()
            .zip(0..)
            .for_each(|(&square, piece)| occupants[square as usize] = Occupant::Opponent(piece));
        let mut mover = Vec::new();
        let mut pushed = Vec::new();
        let mut mover_after = vec![0; self.mover_pieces];
        let mut opponent_after = self.opponent.clone();
        for_each_subset(self.free.len(), self.mover_pieces, |footprint, subset| {
            if !wanted(footprint) {
                return;
            }
            mover.drain(..).for_each(|square| occupants[square as usize] = Occupant::Hole);
            mover.extend(subset.iter().map(|&place| self.free[place as usize]));
            mover
                .iter()
                .zip(0..)
                .for_each(|(&square, piece)| occupants[square as usize] = Occupant::Mover(piece));
            for (&start, pusher) in mover.iter().zip(0..) {
                for (direction, &first) in beyond[start as usize].iter().enumerate() {
                    let Beyond::Square(mut square) = first else { continue };
                    if occupants[square as usize] == Occupant::Hole {
                        continue;
                    }
                    mover_after.copy_from_slice(&mover);
                    pushed
                        .drain(..)
                        .for_each(|piece| opponent_after[piece as usize] = self.opponent[piece as usize]);
                    mover_after[pusher as usize] = square;
                    let after = loop {
                        match (occupants[square as usize], beyond[square as usize][direction]) {
                            (Occupant::Hole, _) => break Some(Some((&mover_after[..], &opponent_after[..]))),
                            (_, Beyond::Rail) | (Occupant::Mover(_), Beyond::Open) => break None,
                            (Occupant::Opponent(piece), Beyond::Open) => {
                                pushed.push(piece);
                                break Some(None);
                            }
                            (Occupant::Mover(piece), Beyond::Square(next)) => {
                                (mover_after[piece as usize], square) = (next, next);
                            }
                            (Occupant::Opponent(piece), Beyond::Square(next)) => {
                                pushed.push(piece);
                                (opponent_after[piece as usize], square) = (next, next);
                            }
                        }
                    };
                    if let Some(after) = after {
                        visit(&Push { footprint, pusher, pushed: &pushed, after });
                    }
                }
            }
        });
    }
}
