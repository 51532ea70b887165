//! A railed square of white pawns, with a white king near one corner and a black pawn at the only open edge, near
//! the opposite corner.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::game::{Colour, Direction, Piece, Position, Setup, Square, Tile};
use crate::runtime::Error;
use crate::verify::sweep::{check_range, choose};

/// Up to this many placements of the king and the holes, the fewest moves are worked out.
const SMALL_PLACEMENTS: u64 = 200_000_000;

const SIDES: std::ops::RangeInclusive<u32> = 4..=1000;

/// A sliding field has one black pawn for this many squares.
const SQUARES_PER_OBSTACLE: u32 = 25;

#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    side: u32,
    holes: u32,
    /// Black pawns that stand in the way.
    obstacles: u32,
    /// How far the king and the target stand from their corners.
    inset: u32,
}

impl Field {
    pub(super) fn dense(side: u32, holes: u32) -> Result<Self, Error> {
        Self { side, holes, obstacles: side / 2, inset: 0 }.checked()
    }

    pub(super) fn sliding(side: u32, holes: u32) -> Result<Self, Error> {
        Self { side, holes, obstacles: side.saturating_mul(side) / SQUARES_PER_OBSTACLE, inset: 1 }.checked()
    }

    fn checked(self) -> Result<Self, Error> {
        check_range("squares along a side", self.side, SIDES)?;
        check_range("holes", self.holes, 1..=self.side * self.side / 2)?;
        Ok(self)
    }

    pub(super) fn is_small(self) -> bool {
        let squares = u64::from(self.side).pow(2);
        choose(squares, self.holes.into()).saturating_mul(squares) <= SMALL_PLACEMENTS
    }

    /// A guess at the fewest moves: two for each step of the king's way.
    pub(super) fn likely_moves(self) -> u64 {
        4 * u64::from(self.side - 1 - self.inset)
    }

    pub(super) fn draw(self, rng: &mut impl Rng) -> Position {
        let last = self.side - 1;
        let king = Square::new(self.inset, self.inset);
        let target = Square::new(last - self.inset, last);
        let mut setup = Setup::new(self.side, self.side, Tile::Piece(Piece::pawn(Colour::White)));
        let mut places = setup.places().filter(|place| ![king, target].contains(place)).collect_vec();
        places.shuffle(rng);
        let obstacle = Tile::Piece(Piece::pawn(Colour::Black));
        let strewn = std::iter::repeat_n(Tile::Empty, self.holes as usize)
            .chain(std::iter::repeat_n(obstacle, self.obstacles as usize));
        places.into_iter().zip(strewn).for_each(|(place, tile)| setup.set(place, tile));
        setup.set(king, Tile::Piece(Piece::king(Colour::White)));
        setup.set(target, obstacle);
        setup.open(target, Direction::Up);
        setup.build().expect("the board has squares, and no anchor")
    }
}
