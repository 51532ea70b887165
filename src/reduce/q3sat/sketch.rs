//! A board that is drawn line by line, before its size is known.

use itertools::Itertools;

use crate::gadget::harness::PAWN;
use crate::game::{Direction, Setup, Square, Tile};
use crate::runtime::{Error, limits};

/// A column and a row, which may be negative.
pub(super) type Place = (i64, i64);

fn moved((x, y): Place, side: Direction, distance: i64) -> Place {
    (x + distance * i64::from(side.offset().0), y + distance * i64::from(side.offset().1))
}

/// A straight line of like tiles.
struct Line {
    ends: [Place; 2],
    tile: Tile,
}

/// Where lines cross, a piece wins over a hole, whichever was drawn first. A hole that is dug wins over both.
#[derive(Default)]
pub(super) struct Sketch {
    lines: Vec<Line>,
    dug: Vec<Place>,
}

impl Sketch {
    pub(super) fn run(&mut self, start: Place, side: Direction, length: i64, tile: Tile) {
        if length > 0 {
            self.lines.push(Line { ends: [start, moved(start, side, length - 1)], tile });
        }
    }

    pub(super) fn put(&mut self, place: Place, tile: Tile) {
        self.lines.push(Line { ends: [place; 2], tile });
    }

    pub(super) fn dig(&mut self, place: Place) {
        self.dug.push(place);
    }

    /// Makes the board's bounding box hold this rectangle.
    pub(super) fn reserve(&mut self, low: Place, width: u32, height: u32) {
        self.put(low, Tile::Off);
        self.put((low.0 + i64::from(width) - 1, low.1 + i64::from(height) - 1), Tile::Off);
    }

    pub(super) fn add(&mut self, other: Self, place: impl Fn(Place) -> Place) {
        self.lines.extend(other.lines.into_iter().map(|line| Line { ends: line.ends.map(&place), ..line }));
        self.dug.extend(other.dug.into_iter().map(place));
    }

    /// The board with rails all round, and the square of each place.
    pub(super) fn finish(mut self) -> Result<(Setup, impl Fn(Place) -> Square), Error> {
        let span = |axis: fn(Place) -> i64| {
            self.lines.iter().flat_map(|line| line.ends).map(axis).minmax().into_option().unwrap_or_default()
        };
        let (left, right) = span(|place| place.0);
        let (bottom, top) = span(|place| place.1);
        let (width, height) = limits::check_board((right - left + 1) as u64, (top - bottom + 1) as u64)?;
        let square = move |(x, y): Place| Square::new((x - left) as u32, (y - bottom) as u32);
        let mut setup = Setup::new(width, height, Tile::Off);
        self.lines.sort_by_key(|line| (line.tile != Tile::Off, line.tile != Tile::Empty));
        for Line { ends: [a, b], tile } in self.lines {
            let places = (a.0.min(b.0)..=a.0.max(b.0)).cartesian_product(a.1.min(b.1)..=a.1.max(b.1));
            places.for_each(|place| setup.set(square(place), tile));
        }
        self.dug.into_iter().for_each(|place| setup.set(square(place), Tile::Empty));
        Ok((setup, square))
    }
}

/// A king on its way through the corridors, with the pushes that it has made.
#[derive(Clone, Copy)]
pub(super) struct Walker {
    pub(super) place: Place,
    pub(super) pushes: i64,
}

impl Walker {
    pub(super) fn at(place: Place) -> Self {
        Self { place, pushes: 0 }
    }

    /// The king after these pushes. Nothing is drawn.
    pub(super) fn steps(self, side: Direction, pushes: i64) -> Self {
        Self { place: moved(self.place, side, pushes), pushes: self.pushes + pushes }
    }

    /// Draws a *leg*: a pawn beside the king, and a hole beyond it for each push. Returns the king at its end.
    pub(super) fn leg(self, sketch: &mut Sketch, side: Direction, pushes: i64) -> Self {
        sketch.put(moved(self.place, side, 1), PAWN);
        sketch.run(moved(self.place, side, 2), side, pushes, Tile::Empty);
        self.steps(side, pushes)
    }
}
