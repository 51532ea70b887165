//! The pushes within a block, found for all footprints and king sets at once.
//!
//! A *push* here is a pusher's square, a direction and the length of the row. It is legal in the footprints that have
//! pieces on the row's free squares and none on the hole after it, which is a product of sets. Two things are left to the
//! caller: the pusher must be a king, and the anchor must not be in the row.

use super::bitmap::FootprintSet;
use super::footprints::Footprints;
use super::numbering::{Numbering, Shift};
use super::squares::Beyond;
use super::subsets::count_below;
use crate::game::Direction;

/// What a square of the board is to a block.
#[derive(Clone, Copy)]
enum Use {
    Free(u32),
    Opponent(u32),
}

/// A push that no rail blocks and that drops no piece of the mover's.
#[derive(Clone, Debug)]
pub(super) struct Push {
    direction: usize,
    /// The free squares on which the mover has pieces: the pusher's, and then those in the row.
    own: Vec<u32>,
    /// The opponent's pieces in the row.
    pub(super) pushed: Vec<u32>,
    /// The free square that must be a hole. With none, the push mates.
    hole: Option<u32>,
}

impl Push {
    pub(super) fn mates(&self) -> bool {
        self.hole.is_none()
    }

    /// The number of the piece that pushes, in a footprint with these squares.
    #[inline(always)]
    pub(super) fn pusher(&self, squares: &[u32]) -> u32 {
        count_below(squares, self.own[0])
    }

    /// Makes `legal` the footprints among `wanted` in which it is legal.
    pub(super) fn find_legal(
        &self,
        footprints: &Footprints,
        wanted: &FootprintSet,
        legal: &mut FootprintSet,
    ) {
        legal.0.clone_from(&wanted.0);
        for &square in &self.own {
            legal.combine(&footprints.holding[square as usize], |legal, holding| legal & holding);
        }
        if let Some(hole) = self.hole {
            legal.combine(&footprints.holding[hole as usize], |legal, holding| legal & !holding);
        }
    }
}

/// The board, with the opponent's pieces on some squares.
pub(super) struct Field<'a> {
    beyond: &'a [[Beyond; 4]],
    pub(super) footprints: &'a Footprints,
    opponent: Vec<u32>,
    /// The squares that the opponent leaves, in order.
    pub(super) free: Vec<u32>,
    uses: Vec<Use>,
}

impl<'a> Field<'a> {
    /// The opponent's squares ascend.
    pub(super) fn new(numbering: &'a Numbering, footprints: &'a Footprints, opponent: Vec<u32>) -> Self {
        let squares = 0..numbering.squares.count() as u32;
        let use_of = |square| match opponent.binary_search(&square) {
            Ok(piece) => Use::Opponent(piece as u32),
            Err(below) => Use::Free(square - below as u32),
        };
        let uses: Vec<Use> = squares.clone().map(use_of).collect();
        let free = squares.filter(|&square| matches!(uses[square as usize], Use::Free(_))).collect();
        Self { beyond: &numbering.squares.beyond, footprints, opponent, free, uses }
    }

    fn use_beyond(&self, square: u32, direction: usize) -> Option<Use> {
        match self.beyond[square as usize][direction] {
            Beyond::Square(next) => Some(self.uses[next as usize]),
            Beyond::Rail | Beyond::Open => None,
        }
    }

    /// The free squares beside each free square. A side that has none leads back to the square itself.
    pub(super) fn neighbours(&self) -> Vec<[u32; 4]> {
        let beside = |square, own, direction| match self.use_beyond(square, direction) {
            Some(Use::Free(next)) => next,
            _ => own,
        };
        self.free
            .iter()
            .zip(0..)
            .map(|(&square, own)| std::array::from_fn(|side| beside(square, own, side)))
            .collect()
    }

    pub(super) fn for_each_push(&self, mut visit: impl FnMut(&Push)) {
        let mut push = Push { direction: 0, own: Vec::new(), pushed: Vec::new(), hole: None };
        for (start, direction) in itertools::iproduct!(0..self.free.len(), 0..4) {
            push.direction = direction;
            push.pushed.clear();
            push.own.clear();
            push.own.push(start as u32);
            let mut last = self.free[start];
            while push.own.len() <= self.footprints.pieces {
                let next = match (self.beyond[last as usize][direction], self.uses[last as usize]) {
                    (Beyond::Square(next), _) => next,
                    (Beyond::Open, Use::Opponent(_)) => {
                        push.hole = None;
                        visit(&push);
                        break;
                    }
                    _ => break,
                };
                match self.uses[next as usize] {
                    Use::Opponent(piece) => push.pushed.push(piece),
                    Use::Free(square) => {
                        push.hole = Some(square);
                        if push.own.len() + push.pushed.len() > 1 {
                            visit(&push);
                        }
                        push.own.push(square);
                    }
                }
                last = next;
            }
        }
    }

    pub(super) fn find_shift(&self, push: &Push, shift: &mut Shift) {
        let advance = |square: &mut u32| {
            if let Beyond::Square(next) = self.beyond[*square as usize][push.direction] {
                *square = next;
            }
        };
        shift.free.clone_from(&self.free);
        shift.opponent.clone_from(&self.opponent);
        push.own.iter().for_each(|&square| advance(&mut shift.free[square as usize]));
        push.pushed.iter().for_each(|&piece| advance(&mut shift.opponent[piece as usize]));
    }

    /// The footprints in which a push can have put the anchor on this piece of the opponent's: it has a hole on one side,
    /// and a piece on the other.
    pub(super) fn after_push(&self, anchor: usize) -> FootprintSet {
        let holding = |square: u32| &self.footprints.holding[square as usize];
        let mut possible = FootprintSet::empty(self.footprints.count);
        for side in Direction::ALL {
            let [behind, ahead] =
                [side.opposite(), side].map(|side| self.use_beyond(self.opponent[anchor], side.index()));
            let mut fitting = match ahead {
                Some(Use::Free(square)) => holding(square).clone(),
                Some(Use::Opponent(_)) => FootprintSet::full(self.footprints.count),
                None => continue,
            };
            if let Some(Use::Free(hole)) = behind {
                fitting.combine(holding(hole), |fitting, holding| fitting & !holding);
                possible.combine(&fitting, |possible, fitting| possible | fitting);
            }
        }
        possible
    }
}
