//! The shape of a board and its rails.

use super::{Direction, Square};

/// A square as an index into a board's arrays.
///
/// The arrays have a ring of off-board cells around the bounding box, so every square of the board has
/// four neighbouring cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cell(u32);

impl Cell {
    pub(super) const fn at_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}

/// What lies on one side of a square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    /// Another square of the board.
    Inner,
    /// A side rail, which no piece can be pushed through.
    Rail,
    /// An open edge, which pieces fall over.
    Open,
}

/// A set of squares, with a rail or none on each boundary edge.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    width: u32,
    height: u32,
    /// For each cell, `PRESENT` and one bit for each open edge.
    flags: Vec<u8>,
    area: usize,
}

const PRESENT: u8 = 1 << 4;

impl Board {
    /// A bounding box with no squares yet.
    pub(super) fn blank(width: u32, height: u32) -> Self {
        Self { width, height, flags: vec![0; (width as usize + 2) * (height as usize + 2)], area: 0 }
    }

    pub(super) fn add(&mut self, square: Square, open: impl Iterator<Item = Direction>) {
        let cell = self.cell_in_box(square);
        self.flags[cell.index()] = open.fold(PRESENT, |flags, direction| flags | 1 << direction.index());
        self.area += 1;
    }

    /// The width of the bounding box.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height of the bounding box.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The number of squares.
    pub fn area(&self) -> usize {
        self.area
    }

    /// Whether the square is part of the board.
    pub fn contains(&self, square: Square) -> bool {
        self.cell(square).is_some()
    }

    /// The squares, row by row from the bottom left.
    pub fn squares(&self) -> impl Iterator<Item = Square> + '_ {
        self.cells().map(|cell| self.square(cell))
    }

    /// What lies on one side of a square, or `None` for a square off the board.
    pub fn edge(&self, square: Square, direction: Direction) -> Option<Edge> {
        self.cell(square).map(|cell| self.edge_at(cell, direction))
    }

    /// The length of an array indexed by [`Cell::index`].
    pub(crate) fn cell_count(&self) -> usize {
        self.flags.len()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        (0..self.flags.len() as u32).map(Cell).filter(|&cell| self.has(cell))
    }

    pub(crate) fn cell(&self, square: Square) -> Option<Cell> {
        let inside = square.column() < self.width && square.row() < self.height;
        inside.then(|| self.cell_in_box(square)).filter(|&cell| self.has(cell))
    }

    /// The cell of a place in the bounding box, whether or not the board has that square.
    pub(crate) fn cell_in_box(&self, square: Square) -> Cell {
        Cell((square.row() + 1) * (self.width + 2) + square.column() + 1)
    }

    pub(crate) fn square(&self, cell: Cell) -> Square {
        Square::new(cell.0 % (self.width + 2) - 1, cell.0 / (self.width + 2) - 1)
    }

    pub(crate) fn has(&self, cell: Cell) -> bool {
        self.flags[cell.index()] & PRESENT != 0
    }

    /// The cell next to a square of the board; it may be off the board.
    pub(crate) fn beside(&self, cell: Cell, direction: Direction) -> Cell {
        let (right, up) = direction.offset();
        Cell(cell.0.wrapping_add_signed(right + up * (self.width as i32 + 2)))
    }

    pub(crate) fn neighbour(&self, cell: Cell, direction: Direction) -> Option<Cell> {
        Some(self.beside(cell, direction)).filter(|&next| self.has(next))
    }

    pub(crate) fn neighbours(&self, cell: Cell) -> impl Iterator<Item = Cell> + '_ {
        Direction::ALL.into_iter().filter_map(move |direction| self.neighbour(cell, direction))
    }

    /// The squares in a straight line from `cell`, not counting it, up to the first boundary edge.
    pub(crate) fn ray(&self, cell: Cell, direction: Direction) -> impl Iterator<Item = Cell> + '_ {
        std::iter::successors(self.neighbour(cell, direction), move |&at| self.neighbour(at, direction))
    }

    pub(crate) fn is_open(&self, cell: Cell, direction: Direction) -> bool {
        self.flags[cell.index()] & 1 << direction.index() != 0
    }

    pub(crate) fn edge_at(&self, cell: Cell, direction: Direction) -> Edge {
        match self.neighbour(cell, direction) {
            Some(_) => Edge::Inner,
            None if self.is_open(cell, direction) => Edge::Open,
            None => Edge::Rail,
        }
    }
}
