//! A position on which moves and pushes are made and taken back, so that millions of turns can be listed.

use std::fmt;
use std::str::FromStr;

use smallvec::SmallVec;

use crate::game::{Board, Cell, Colour, Direction, Kind, NotationError, Position, Step};
use crate::runtime::{Meter, Stop};

/// What stands on a square, as one bit, or a choice of such things, as several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Filling(pub(super) u8);

impl Filling {
    /// Off the board.
    pub(crate) const NOTHING: Self = Self(0);
    pub(crate) const HOLE: Self = Self(1);
    pub(super) const ANCHORED: Self = Self::anchored(Colour::White).or(Self::anchored(Colour::Black));
    /// A hole, or a pawn of either side.
    pub(crate) const NO_KING: Self = Self::HOLE.or(Self::pawn(Colour::White)).or(Self::pawn(Colour::Black));
    /// The letter of each bit, from the lowest.
    const LETTERS: &str = ".oOPxXY";

    const fn of(colour: Colour, white: u8) -> Self {
        Self(if matches!(colour, Colour::White) { white } else { white << 3 })
    }

    pub(crate) const fn pawn(colour: Colour) -> Self {
        Self::of(colour, 0b0010)
    }

    /// A king without the anchor.
    pub(crate) const fn king(colour: Colour) -> Self {
        Self::of(colour, 0b0100)
    }

    pub(crate) const fn anchored(colour: Colour) -> Self {
        Self::of(colour, 0b1000)
    }

    /// A pawn, or a king without the anchor.
    pub(super) const fn loose(colour: Colour) -> Self {
        Self::pawn(colour).or(Self::king(colour))
    }

    /// Any piece of one side.
    pub(super) const fn pieces_of(colour: Colour) -> Self {
        Self::loose(colour).or(Self::anchored(colour))
    }

    /// This choice, without the hole.
    pub(super) const fn pieces(self) -> Self {
        Self(self.0 & !Self::HOLE.0)
    }

    pub(crate) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether it is one of a choice of things. If it is a choice itself: whether it may be.
    pub(crate) const fn is(self, choice: Self) -> bool {
        self.0 & choice.0 != 0
    }

    /// Whether it is sure to be one of a choice of things.
    pub(super) const fn is_within(self, choice: Self) -> bool {
        self.0 & !choice.0 == 0
    }

    const fn is_certain(self) -> bool {
        self.0.is_power_of_two()
    }
}

/// The letter of one king, or some of `.ox` in that order.
impl FromStr for Filling {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let bits = text.chars().filter_map(|letter| Self::LETTERS.find(letter));
        let filling = Self(bits.fold(0, |all, bit| all | 1 << bit));
        let is_good =
            (filling.is_certain() || filling.is_within(Self::NO_KING)) && filling.to_string() == text;
        is_good
            .then_some(filling)
            .ok_or_else(|| NotationError::new(text, "a king's letter, or some of `.ox`"))
    }
}

impl fmt::Display for Filling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = Self::LETTERS.char_indices().filter(|&(bit, _)| self.0 >> bit & 1 != 0);
        letters.try_for_each(|(_, letter)| letter.fmt(f))
    }
}

/// What a push would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PushOutcome {
    Illegal,
    Drops(Filling),
    /// The last piece of the row lands here.
    Fills(Cell),
}

/// The squares that differ from the start, in order.
pub(super) type Changes = SmallVec<[(Cell, Filling); 4]>;

/// A moment that a grid can be taken back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checkpoint(usize);

/// In a zone of positions, a square may hold a choice of things. It is then a hole only if it is sure to be one, and
/// the mover's own if it may be.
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
        let board = position.board();
        let anchor = position.anchor_cell();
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

    /// Starts afresh from the cells as they stand, which have the anchor here.
    pub(super) fn restart(&mut self, anchor: Option<Cell>) {
        let is_on_white = anchor.is_some_and(|cell| self.at(cell) == Filling::anchored(Colour::White));
        self.mover = if is_on_white { Colour::Black } else { Colour::White };
        self.anchor = anchor;
        self.journal.clear();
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

    /// The squares of the mover's pieces, in order.
    pub(crate) fn own_cells(&self) -> impl Iterator<Item = Cell> {
        self.board.cells().filter(|&cell| self.is_own(cell))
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

    pub(super) fn replace(&mut self, cell: Cell, filling: Filling) -> Filling {
        let before = std::mem::replace(&mut self.cells[cell.index()], filling);
        self.journal.push((cell, before));
        before
    }

    pub(crate) fn now(&self) -> Checkpoint {
        Checkpoint(self.journal.len())
    }

    pub(crate) fn take_back(&mut self, moment: Checkpoint) {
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

    pub(crate) fn shove(&self, king: Cell, direction: Direction) -> PushOutcome {
        let mut last = king;
        loop {
            let next = self.board.beside(last, direction);
            match self.at(next) {
                Filling::HOLE if last != king => return PushOutcome::Fills(next),
                Filling::NOTHING if last != king && self.board.is_open(last, direction) => {
                    return PushOutcome::Drops(self.at(last));
                }
                Filling::HOLE | Filling::NOTHING => return PushOutcome::Illegal,
                filling if filling.is(Filling::ANCHORED) => return PushOutcome::Illegal,
                _ => last = next,
            }
        }
    }

    /// Begins a push: takes the king off its square, and gives it with the anchor on it.
    pub(super) fn lift_pusher(&mut self, king: Cell) -> Filling {
        if let Some(anchor) = self.anchor {
            self.replace(anchor, Filling::king(self.mover.other()));
        }
        self.replace(king, Filling::HOLE);
        Filling::anchored(self.mover)
    }

    /// Makes the mover's push if it is legal and drops nothing, and says whether it was made.
    pub(crate) fn push(&mut self, king: Cell, direction: Direction) -> bool {
        let PushOutcome::Fills(landing) = self.shove(king, direction) else { return false };
        let mut cell = king;
        let mut carried = self.lift_pusher(king);
        while cell != landing {
            cell = self.board.beside(cell, direction);
            carried = self.replace(cell, carried);
        }
        true
    }
}

/// The free squares that a path from a centre reaches over at most so many of the mover's pieces, both ends counted.
/// A square that may be a hole counts as one.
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

    /// Whether each of the squares holds one thing, and no choice of things.
    pub(super) fn is_certain(&self, grid: &Grid) -> bool {
        self.members.iter().all(|&cell| grid.at(cell).is_certain())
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
        let mut spread = 0;
        let mut crossed = 0;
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
        if grid.at(cell).is(Filling::HOLE) {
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
