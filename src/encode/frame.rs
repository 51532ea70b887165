//! A position as literals, which planners and model checkers call a *frame*.
//!
//! A known position is a frame of constants. Each move replaces the literals of the squares that it may change.

use super::builder::Builder;
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Position};

/// A literal for each cell of a board.
#[derive(Clone, Debug)]
pub(super) struct Plane(Vec<Lit>);

impl Plane {
    pub(super) fn empty(board: &Board) -> Self {
        Self(vec![Lit::FALSE; board.cell_count()])
    }

    /// A plane that is false everywhere except on `cells`.
    pub(super) fn on(board: &Board, cells: &[Cell], mut literal: impl FnMut(Cell) -> Lit) -> Self {
        let mut plane = Self::empty(board);
        cells.iter().for_each(|&cell| plane[cell] = literal(cell));
        plane
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Lit> + '_ {
        self.0.iter().copied().filter(|literal| !literal.is_constant())
    }

    pub(super) fn over<'a>(&'a self, cells: &'a [Cell]) -> impl Iterator<Item = Lit> + 'a {
        cells.iter().map(|&cell| self[cell])
    }
}

impl std::ops::Index<Cell> for Plane {
    type Output = Lit;

    fn index(&self, cell: Cell) -> &Lit {
        &self.0[cell.index()]
    }
}

impl std::ops::IndexMut<Cell> for Plane {
    fn index_mut(&mut self, cell: Cell) -> &mut Lit {
        &mut self.0[cell.index()]
    }
}

/// A position, seen by the player whose turn it is.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// The mover's pieces.
    pub(super) own: Plane,
    /// The enemy pieces.
    pub(super) foe: Plane,
    /// Kings of either side.
    pub(super) king: Plane,
    pub(super) anchor: Plane,
}

impl Frame {
    pub(super) fn from_fn(board: &Board, mut literals: impl FnMut(Cell) -> [Lit; 4]) -> Self {
        let [mut own, mut foe, mut king, mut anchor] = std::array::from_fn(|_| Plane::empty(board));
        board.cells().for_each(|cell| [own[cell], foe[cell], king[cell], anchor[cell]] = literals(cell));
        Self { own, foe, king, anchor }
    }

    pub(super) fn constant(position: &Position) -> Self {
        let mover = position.mover();
        let anchor = position.anchor_cell();
        Self::from_fn(position.board(), |cell| {
            let [own, foe] = [mover, mover.other()].map(|side| position.holds(cell, side));
            [own, foe, position.holds_king(cell), anchor == Some(cell)].map(Lit::constant)
        })
    }

    /// The squares that hold a piece of either side.
    pub(super) fn occupied(&self, builder: &mut Builder, board: &Board) -> Plane {
        let mut occupied = Plane::empty(board);
        for cell in board.cells() {
            occupied[cell] = match (self.own[cell], self.foe[cell]) {
                (only, Lit::FALSE) | (Lit::FALSE, only) => only,
                (own, foe) => builder.or([own, foe], format_args!("occupied {}", board.square(cell))),
            };
        }
        occupied
    }
}
