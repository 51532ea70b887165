//! The move-wasting gadget, with the corridor that joins it to the right side of the board.
//!
//! On the paper's board the corridor is one pawn. On any other, with c moves a turn, it is c + 1 pawns long, so
//! that White cannot bring in a hole from the board in one turn. It then also starts with a bend, so that no push
//! along a row of the board reaches into the gadget, and none from the gadget reaches out. On the board of corridors it is
//! twice as long, so that its outer half never changes.
//!
//! ```text
//!             . . Y o      For c = 4: the bend, a corridor of five pawns, and the gadget.
//!   o o o o o o o o o      The board lies to the left of the bottom row.
//! o o
//! ```

use itertools::Itertools;

use super::Gadgets;
use crate::gadget::harness::PAWN;
use crate::game::{Area, Direction, Setup, Square, Tile};

/// The move-wasting gadget and its corridor, drawn apart from the board.
pub(crate) struct WastingSection {
    setup: Setup,
    /// The row in which the corridor meets the board.
    pub(crate) row: u32,
}

impl WastingSection {
    pub(crate) fn of(gadgets: &Gadgets) -> Self {
        let drawing = gadgets.wasting();
        let (door, side) = drawing.only_door().expect("a set of gadgets has a door to its wasting one");
        // The drawing is turned so that its door faces left, and mirrored if that brings the door lower.
        let turned = |(x, y): (i64, i64)| match side {
            Direction::Left => (x, y),
            Direction::Right => (-x, y),
            Direction::Down => (y, x),
            Direction::Up => (-y, x),
        };
        let from_door = |at: Square| {
            let away = |axis: fn(Square) -> u32| i64::from(axis(at)) - i64::from(axis(door));
            turned((away(Square::column), away(Square::row)))
        };
        let span = |axis: fn((i64, i64)) -> i64| {
            drawing.tiles().map(|(at, _)| axis(from_door(at))).minmax().into_option().unwrap_or_default()
        };
        let (left, right) = span(|at| at.0);
        let (bottom, top) = span(|at| at.1);
        let (up, below, above) = if -bottom > top { (-1, top, -bottom) } else { (1, -bottom, top) };

        let bend = i64::from(!gadgets.are_the_papers());
        let halves = 1 + i64::from(gadgets.has_corridors);
        let corridor = halves * (1 + bend * i64::from(gadgets.moves)).max(1 + bend - left);
        let door_column = bend + corridor;
        let door_row = below.max(bend);
        let place = |x: i64, y: i64| Square::new((door_column + x) as u32, (door_row + y) as u32);
        let high = place(right, above);
        let mut setup = Setup::new(high.column() + 1, high.row() + 1, Tile::Off);
        (1..=corridor).for_each(|back| setup.set(place(-back, 0), PAWN));
        (0..=bend).for_each(|back| setup.set(place(-corridor - back, -bend), PAWN));
        for (square, tile) in drawing.tiles() {
            let (x, y) = from_door(square);
            setup.set(place(x, up * y), tile);
            for open in drawing.open_sides(square) {
                let (dx, dy) = turned((open.offset().0.into(), open.offset().1.into()));
                let is_image = |side: &Direction| side.offset() == (dx as i32, (up * dy) as i32);
                Direction::ALL
                    .into_iter()
                    .filter(is_image)
                    .for_each(|side| setup.open(place(x, up * y), side));
            }
        }
        Self { setup, row: (door_row - bend) as u32 }
    }

    pub(crate) fn width(&self) -> u32 {
        self.setup.width()
    }

    pub(crate) fn height(&self) -> u32 {
        self.setup.height()
    }

    /// For the board of corridors: the section without its bend, and the area beyond its first c + 1 pawns.
    pub(crate) fn without_bend(mut self, moves: u32) -> (Setup, Area) {
        (0..2).for_each(|column| self.setup.set(Square::new(column, self.row), Tile::Off));
        let high = Square::new(self.width() - 1, self.height() - 1);
        (self.setup, Area { low: Square::new(moves + 2, 0), high })
    }

    /// Draws the gadget and its corridor on the board from this column on, and returns the area that they cover.
    pub(crate) fn stamp(&self, board: &mut Setup, column: u32) -> Area {
        for square in self.setup.places() {
            let place = Square::new(column + square.column(), square.row());
            board.set(place, self.setup.get(square));
            let open = Direction::ALL.into_iter().filter(|&side| self.setup.is_open(square, side));
            open.for_each(|side| board.open(place, side));
        }
        Area { low: Square::new(column, 0), high: Square::new(column + self.width() - 1, self.height() - 1) }
    }
}
