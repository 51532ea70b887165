//! A position on which moves and pushes are made and taken back, so that millions of turns can be listed.

use smallvec::SmallVec;

use crate::game::{Board, Cell, Colour, Direction, Kind, Position, Step};
use crate::runtime::{Meter, Stop};

/// What stands on a square, as one bit, or a choice of such things, as several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Filling(pub(super) u8);

impl Filling {
    /// Off the board.
    const NOTHING: Self = Self(0);
    pub(crate) const HOLE: Self = Self(1);
    pub(super) const ANCHORED: Self = Self::anchored(Colour::White).or(Self::anchored(Colour::Black));

    const fn of(colour: Colour, white: u8) -> Self {
        Self(if matches!(colour, Colour::White) { white } else { white << 3 })
    }

    const fn pawn(colour: Colour) -> Self {
        Self::of(colour, 0b0010)
    }

    /// A king without the anchor.
    pub(super) const fn king(colour: Colour) -> Self {
        Self::of(colour, 0b0100)
    }

    pub(super) const fn anchored(colour: Colour) -> Self {
        Self::of(colour, 0b1000)
    }

    /// A pawn, or a king without the anchor.
    pub(super) const fn loose(colour: Colour) -> Self {
        Self::pawn(colour).or(Self::king(colour))
    }

    pub(super) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) const fn is(self, choice: Self) -> bool {
        self.0 & choice.0 != 0
    }
}

/// What a push would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shove {
    Illegal,
    Drops(Filling),
    /// The last piece of the row lands here.
    Fills(Cell),
}

/// The squares that differ from the start, in order.
pub(super) type Changes = SmallVec<[(Cell, Filling); 4]>;

/// A moment that a grid can be taken back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment(usize);

pub(crate) struct Grid<'a> {
    pub(crate) board: &'a Board,
    /// Who was to move at the start.
    pub(crate) mover: Colour,
    anchor: Option<Cell>,
    pub(super) cells: Vec<Filling>,
    /// Each change, with what stood there before.
    journal: Vec<(Cell, Filling)>,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(position: &'a Position) -> Self {
        let (board, anchor) = (position.board(), position.anchor_cell());
        let mut cells = vec![Filling::NOTHING; board.cell_count()];
        for cell in board.cells() {
            cells[cell.index()] = match position.at(cell) {
                None => Filling::HOLE,
                Some(piece) if anchor == Some(cell) => Filling::anchored(piece.colour),
                Some(piece) if piece.kind == Kind::King => Filling::king(piece.colour),
                Some(piece) => Filling::pawn(piece.colour),
            };
        }
        Self { board, mover: position.mover(), anchor, cells, journal: Vec::new() }
    }

    pub(crate) fn at(&self, cell: Cell) -> Filling {
        self.cells[cell.index()]
    }

    pub(crate) fn is_hole(&self, cell: Cell) -> bool {
        self.at(cell) == Filling::HOLE
    }

    /// Whether one of the mover's pieces is here.
    pub(crate) fn is_own(&self, cell: Cell) -> bool {
        self.at(cell).is(Filling::loose(self.mover))
    }

    /// Whether the mover can ever use this square: it is on the board, and holds no enemy piece.
    pub(crate) fn is_free(&self, cell: Cell) -> bool {
        self.is_hole(cell) || self.is_own(cell)
    }

    /// The squares in a straight line from `cell`, not counting it, up to the edge or the anchored king.
    pub(super) fn sight(&self, cell: Cell, direction: Direction) -> impl Iterator<Item = Cell> {
        self.board.ray(cell, direction).take_while(|&next| !self.at(next).is(Filling::ANCHORED))
    }

    pub(crate) fn step(&self, from: Cell, to: Cell) -> Step {
        Step { from: self.board.square(from), to: self.board.square(to) }
    }

    fn replace(&mut self, cell: Cell, filling: Filling) -> Filling {
        let before = std::mem::replace(&mut self.cells[cell.index()], filling);
        self.journal.push((cell, before));
        before
    }

    pub(crate) fn now(&self) -> Moment {
        Moment(self.journal.len())
    }

    pub(crate) fn take_back(&mut self, moment: Moment) {
        for (cell, before) in self.journal.drain(moment.0..).rev() {
            self.cells[cell.index()] = before;
        }
    }

    pub(super) fn changes(&self) -> Changes {
        let mut changes = Changes::from_slice(&self.journal);
        // The sort is stable, so each square keeps what it held at the start.
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        changes.retain(|(cell, filling)| std::mem::replace(filling, self.at(*cell)) != *filling);
        changes
    }

    pub(super) fn slide(&mut self, from: Cell, to: Cell) {
        let piece = self.replace(from, Filling::HOLE);
        self.replace(to, piece);
    }

    pub(crate) fn shove(&self, king: Cell, direction: Direction) -> Shove {
        let mut last = king;
        loop {
            let next = self.board.beside(last, direction);
            match self.at(next) {
                Filling::HOLE if last != king => return Shove::Fills(next),
                Filling::NOTHING if last != king && self.board.is_open(last, direction) => {
                    return Shove::Drops(self.at(last));
                }
                Filling::HOLE | Filling::NOTHING => return Shove::Illegal,
                filling if filling.is(Filling::ANCHORED) => return Shove::Illegal,
                _ => last = next,
            }
        }
    }

    /// Makes the mover's push if it is legal and drops nothing, and says whether it was made.
    pub(crate) fn push(&mut self, king: Cell, direction: Direction) -> bool {
        let Shove::Fills(landing) = self.shove(king, direction) else { return false };
        if let Some(anchor) = self.anchor {
            self.replace(anchor, Filling::king(self.mover.other()));
        }
        self.replace(king, Filling::HOLE);
        let (mut cell, mut carried) = (king, Filling::anchored(self.mover));
        while cell != landing {
            cell = self.board.beside(cell, direction);
            carried = self.replace(cell, carried);
        }
        true
    }
}

/// The free squares that a path from a centre reaches over at most so many of the mover's pieces, both ends counted.
pub(crate) struct Ball {
    pub(crate) members: Vec<Cell>,
    inside: Vec<bool>,
    /// The pieces just outside.
    rim: Vec<Cell>,
}

impl Ball {
    pub(crate) fn new(board: &Board) -> Self {
        Self { members: Vec::new(), inside: vec![false; board.cell_count()], rim: Vec::new() }
    }

    pub(crate) fn has(&self, cell: Cell) -> bool {
        self.inside[cell.index()]
    }

    pub(crate) fn measure(
        &mut self,
        grid: &Grid,
        centre: &[Cell],
        pieces: u32,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.members.drain(..).for_each(|cell| self.inside[cell.index()] = false);
        self.rim.clear();
        centre.iter().for_each(|&cell| self.touch(grid, cell));
        let (mut spread, mut crossed) = (0, 0);
        loop {
            while let Some(&cell) = self.members.get(spread) {
                Direction::ALL.into_iter().for_each(|side| self.touch(grid, grid.board.beside(cell, side)));
                spread += 1;
            }
            if crossed == pieces || self.rim.is_empty() {
                return meter.spend(1 + spread as u64);
            }
            while let Some(piece) = self.rim.pop() {
                self.admit(piece);
            }
            crossed += 1;
        }
    }

    fn touch(&mut self, grid: &Grid, cell: Cell) {
        if grid.is_hole(cell) {
            self.admit(cell);
        } else if grid.is_own(cell) {
            self.rim.push(cell);
        }
    }

    fn admit(&mut self, cell: Cell) {
        if !std::mem::replace(&mut self.inside[cell.index()], true) {
            self.members.push(cell);
        }
    }
}
