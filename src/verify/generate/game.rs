//! A small game: a rectangle with rails along its top and bottom and open ends, as the standard board has.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::game::{Colour, Direction, MoveLimit, Piece, Position, Setup, Tile};
use crate::runtime::{Error, limits};
use crate::verify::sweep::check_range;

const COLUMNS: std::ops::RangeInclusive<u32> = 3..=26;
const ROWS: std::ops::RangeInclusive<u32> = 2..=8;
const MOVES: std::ops::RangeInclusive<u32> = 0..=10;

/// A side has one piece for this many squares, and at least two.
const SQUARES_PER_PIECE: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Game {
    columns: u32,
    rows: u32,
    pub(super) moves: MoveLimit,
    pub(super) depth: u32,
}

impl Game {
    pub(super) fn new(columns: u32, rows: u32, moves: u32, depth: u32) -> Result<Self, Error> {
        check_range("columns", columns, COLUMNS)?;
        check_range("rows", rows, ROWS)?;
        check_range("moves", moves, MOVES)?;
        check_range("turns of the depth", depth, 1..=limits::DEPTH)?;
        Ok(Self { columns, rows, moves: MoveLimit::AtMost(moves.into()), depth })
    }

    /// Both sides have the same pieces, of which every other one is a king. White is to move, with no anchor.
    pub(super) fn draw(self, rng: &mut impl Rng) -> Position {
        let mut setup = Setup::new(self.columns, self.rows, Tile::Empty);
        let mut places = setup.places().collect_vec();
        for &place in &places {
            setup.open(place, Direction::Left);
            setup.open(place, Direction::Right);
        }
        places.shuffle(rng);
        let count = (self.columns * self.rows / SQUARES_PER_PIECE).max(2) as usize;
        let army = |colour| [Piece::king(colour), Piece::pawn(colour)].into_iter().cycle().take(count);
        for (place, piece) in places.into_iter().zip(army(Colour::White).chain(army(Colour::Black))) {
            setup.set(place, Tile::Piece(piece));
        }
        setup.build().expect("the board has squares, and no anchor")
    }
}
