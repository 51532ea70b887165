//! Small changes to a board. A fault that shows on one board mostly shows on many that are a few edits away.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::rule::Rule;
use crate::format::Instance;
use crate::game::{Arrangements, Direction, MoveLimit, Piece, Position, Setup, Square, Tile};

/// The most edits that make one board from another.
const MOST_EDITS: u32 = 3;

/// The most moves in a turn of a game.
const MOST_MOVES: u64 = 4;

/// A random turn is chosen from this many of the nearest arrangements.
const ARRANGEMENTS_FOR_A_TURN: usize = 50;

#[derive(Clone, Copy)]
enum Axis {
    Columns,
    Rows,
}

impl Axis {
    fn lines(self, setup: &Setup) -> u32 {
        match self {
            Self::Columns => setup.width(),
            Self::Rows => setup.height(),
        }
    }

    /// The board that is made of these columns or rows, in this order.
    fn select(self, setup: &Setup, lines: &[u32]) -> Setup {
        let mut new = match self {
            Self::Columns => Setup::new(lines.len() as u32, setup.height(), Tile::Off),
            Self::Rows => Setup::new(setup.width(), lines.len() as u32, Tile::Off),
        };
        for place in new.places() {
            let old = match self {
                Self::Columns => Square::new(lines[place.column() as usize], place.row()),
                Self::Rows => Square::new(place.column(), lines[place.row() as usize]),
            };
            new.set(place, setup.get(old));
            Direction::ALL
                .into_iter()
                .filter(|&side| setup.is_open(old, side))
                .for_each(|side| new.open(place, side));
        }
        new
    }

    fn without(self, setup: &Setup, gone: u32) -> Setup {
        self.select(setup, &(0..self.lines(setup)).filter(|&line| line != gone).collect_vec())
    }

    /// The board with one column or row doubled. In the copy, kings become pawns, and holes become `fills` if it is
    /// given.
    fn with_copy(self, setup: &Setup, line: u32, fills: Option<Tile>) -> Setup {
        let mut new = self.select(setup, &(0..=line).chain(line..self.lines(setup)).collect_vec());
        for place in new.places() {
            let is_in_copy = match self {
                Self::Columns => place.column() == line,
                Self::Rows => place.row() == line,
            };
            match (new.get(place), fills) {
                _ if !is_in_copy => {}
                (Tile::Empty, Some(pawn)) => new.set(place, pawn),
                (tile, _) => tile
                    .piece()
                    .into_iter()
                    .for_each(|piece| new.set(place, Tile::Piece(Piece::pawn(piece.colour)))),
            }
        }
        new
    }
}

/// The position without each of its columns and rows in turn. The rest close up.
pub(super) fn each_without_a_line(position: &Position) -> impl Iterator<Item = Position> + use<> {
    let setup = position.setup();
    let lines = [Axis::Columns, Axis::Rows].map(|axis| (0..axis.lines(&setup)).map(move |line| (axis, line)));
    lines.into_iter().flatten().filter_map(move |(axis, line)| axis.without(&setup, line).build().ok())
}

/// The board after a few random edits, unless they leave no position.
pub(super) fn mutate(rule: Rule, board: &Instance, rng: &mut impl Rng) -> Option<Instance> {
    let mut board = board.clone();
    for _ in 0..rng.random_range(1..=MOST_EDITS) {
        match rng.random_range(0..16) {
            0 if rule.is_about_games() => board.position = after_a_turn(&board, rng)?,
            1 if rule == Rule::Zones || rule == Rule::Cage => {
                board.moves = Some(MoveLimit::AtMost(rng.random_range(0..=MOST_MOVES)))
            }
            _ => board.position = edit(rule, &board.position, rng)?.build().ok()?,
        }
    }
    Some(board)
}

fn after_a_turn(board: &Instance, rng: &mut impl Rng) -> Option<Position> {
    let count = rng.random_range(1..=ARRANGEMENTS_FOR_A_TURN);
    let (arrangement, _) = Arrangements::new(&board.position, board.move_limit()).take(count).last()?;
    let pushes: Vec<_> = arrangement.legal_pushes().collect();
    let (_, played) = pushes.choose(rng)?;
    played.fallen.is_none().then(|| played.position.clone())
}

fn edit(rule: Rule, position: &Position, rng: &mut impl Rng) -> Option<Setup> {
    let mut setup = position.setup();
    let mover = position.mover();
    let pawn = Tile::Piece(Piece::pawn(mover));
    let king = Tile::Piece(Piece::king(mover));
    let enemy = Tile::Piece(Piece::pawn(mover.other()));
    let places = setup.places().collect_vec();
    let place = *places.choose(rng)?;
    let side = *Direction::ALL.choose(rng)?;
    let axis = if rng.random() { Axis::Columns } else { Axis::Rows };
    let line = rng.random_range(0..axis.lines(&setup));
    match rng.random_range(0..12) {
        0 => return Some(axis.without(&setup, line)),
        1 => return Some(axis.with_copy(&setup, line, (!rule.is_about_games()).then_some(pawn))),
        // A wall is made or removed.
        2 | 3 if setup.get(place) == Tile::Off => setup.set(place, pawn),
        2 | 3 => setup.set(place, Tile::Off),
        4 | 5 => setup.set(place, *[pawn, pawn, Tile::Empty, Tile::Empty, enemy].choose(rng)?),
        6 if rule != Rule::Sliding => {
            setup.set(place, *[king, Tile::Piece(Piece::king(mover.other()))].choose(rng)?)
        }
        7 => {
            let edges =
                position.board().squares().filter(|&square| setup.is_boundary(square, side)).collect_vec();
            let square = *edges.choose(rng)?;
            if setup.is_open(square, side) { setup.rail(square, side) } else { setup.open(square, side) }
        }
        // A king, a hole or an enemy piece changes places with its neighbour, or with any square.
        _ => {
            let movable = position
                .board()
                .squares()
                .filter(|&square| setup.get(square) != pawn || rule.is_about_games());
            let from = *movable.collect_vec().choose(rng)?;
            let to = if rng.random() { from.neighbour(side)? } else { place };
            let moved = setup.get(from);
            let displaced = Some(setup.get(to)).filter(|&tile| tile != Tile::Off)?;
            setup.set(to, moved);
            setup.set(from, displaced);
        }
    }
    Some(setup)
}
