//! A gadget's drawing at one size. Its stretched columns and rows are repeated only as they are read, so that
//! a board can be measured before it is built.

use itertools::Itertools;

use super::file::{Door, Gadget};
use crate::game::{Area, Direction, Edge, Square, Tile};

#[derive(Clone, Copy)]
pub(crate) struct Drawing<'a> {
    pub(super) gadget: &'a Gadget,
    pub(super) size: u32,
}

impl Gadget {
    pub(crate) fn at(&self, size: u32) -> Drawing<'_> {
        Drawing { gadget: self, size }
    }
}

impl<'a> Drawing<'a> {
    /// Where the first copy of a column or row of the file comes.
    fn stretch(self, axis: usize, line: u32) -> u32 {
        let before = self.gadget.stretched[axis].partition_point(|&stretched| stretched < line) as u32;
        (line - before).saturating_add(before.saturating_mul(self.size))
    }

    /// The column or row of the file that this one copies.
    fn original(self, axis: usize, line: u32) -> u32 {
        let mut original = line;
        for &stretched in &self.gadget.stretched[axis] {
            if original >= stretched {
                original = (original + 1).saturating_sub(self.size).max(stretched);
            }
        }
        original
    }

    /// Where a square of the file comes.
    pub(super) fn place(self, square: Square) -> Square {
        Square::new(self.stretch(0, square.column()), self.stretch(1, square.row()))
    }

    fn source(self, square: Square) -> Square {
        Square::new(self.original(0, square.column()), self.original(1, square.row()))
    }

    pub(crate) fn width(self) -> u32 {
        self.stretch(0, self.gadget.instance.position.board().width())
    }

    pub(crate) fn height(self) -> u32 {
        self.stretch(1, self.gadget.instance.position.board().height())
    }

    /// Each square with what it holds.
    pub(crate) fn tiles(self) -> impl Iterator<Item = (Square, Tile)> + 'a {
        let places = itertools::iproduct!(0..self.height(), 0..self.width());
        let tile = move |at| (at, self.gadget.instance.position.tile(self.source(at)));
        places.map(move |(row, column)| tile(Square::new(column, row))).filter(|entry| entry.1 != Tile::Off)
    }

    /// The sides of a square that the file leaves open.
    pub(crate) fn open_sides(self, square: Square) -> impl Iterator<Item = Direction> + 'a {
        let board = self.gadget.instance.position.board();
        let source = self.source(square);
        Direction::ALL.into_iter().filter(move |&side| board.edge(source, side) == Some(Edge::Open))
    }

    /// The square inside a door or outlet that is known to be there.
    pub(crate) fn door(self, name: &str) -> Square {
        self.place(self.named(name).square)
    }

    /// The holes beyond an outlet that is known to be there.
    pub(crate) fn holes(self, name: &str) -> u32 {
        self.named(name).holes.map_or(0, |holes| holes.at(self.size))
    }

    fn named(self, name: &str) -> &'a Door {
        self.gadget.doors.iter().find(|door| door.name == name).expect("the gadget has the doors of its role")
    }

    /// The edge of the gadget's door, if it has just one.
    pub(crate) fn only_door(self) -> Option<(Square, Direction)> {
        self.gadget.doors.iter().exactly_one().ok().map(|door| (self.place(door.square), door.side))
    }

    /// The bounding boxes of the drawing's left part and, if it is split, of its right part.
    pub(crate) fn parts(self) -> Vec<Area> {
        let board = self.gadget.instance.position.board();
        let split = self.gadget.split.unwrap_or(board.width());
        let part = |columns: std::ops::Range<u32>| {
            let rows = board.squares().filter(|square| columns.contains(&square.column())).map(Square::row);
            let (bottom, top) = rows.minmax().into_option()?;
            let end = self.place(Square::new(columns.end, top + 1));
            let high = Square::new(end.column().checked_sub(1)?, end.row().checked_sub(1)?);
            Some(Area { low: self.place(Square::new(columns.start, bottom)), high })
        };
        [0..split, split..board.width()].into_iter().filter_map(part).collect()
    }
}
