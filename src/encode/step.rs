//! One move as clauses: a start, an end, and a path of empty squares between them.

use smallvec::SmallVec;

use super::builder::Builder;
use super::names::Choice;
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Direction, Position};

/// A literal for each cell of a board.
#[derive(Clone, Debug)]
pub(super) struct Plane(Vec<Lit>);

impl Plane {
    pub(super) fn empty(board: &Board) -> Self {
        Self(vec![Lit::FALSE; board.cell_count()])
    }

    /// A plane that is false but on `cells`.
    pub(super) fn on(board: &Board, cells: &[Cell], mut literal: impl FnMut(Cell) -> Lit) -> Self {
        let mut plane = Self::empty(board);
        cells.iter().for_each(|&cell| plane[cell] = literal(cell));
        plane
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
    pub(super) own: Plane,
    pub(super) foe: Plane,
    /// Kings of either side.
    pub(super) king: Plane,
    pub(super) anchor: Plane,
}

impl Frame {
    /// What a square of a position has in each plane, in the order of [`Self::at`].
    pub(super) fn facts(position: &Position, cell: Cell) -> [bool; 4] {
        let (mover, anchored) = (position.mover(), position.anchor_cell() == Some(cell));
        [
            position.holds(cell, mover),
            position.holds(cell, mover.other()),
            position.holds_king(cell),
            anchored,
        ]
    }

    pub(super) fn from_fn(board: &Board, mut literals: impl FnMut(Cell) -> [Lit; 4]) -> Self {
        let [mut own, mut foe, mut king, mut anchor] = std::array::from_fn(|_| Plane::empty(board));
        board.cells().for_each(|cell| [own[cell], foe[cell], king[cell], anchor[cell]] = literals(cell));
        Self { own, foe, king, anchor }
    }

    pub(super) fn constant(position: &Position) -> Self {
        Self::from_fn(position.board(), |cell| Self::facts(position, cell).map(Lit::constant))
    }

    pub(super) fn at(&self, cell: Cell) -> [Lit; 4] {
        [self.own[cell], self.foe[cell], self.king[cell], self.anchor[cell]]
    }
}

/// The two ends of a move, each on at most one square. With neither, no piece moves.
pub(super) struct Move<'a> {
    pub(super) board: &'a Board,
    pub(super) cells: &'a [Cell],
    /// From 1.
    pub(super) step: u32,
    pub(super) from: Plane,
    pub(super) to: Plane,
    /// Whether a piece moves.
    pub(super) made: Lit,
}

impl<'a> Move<'a> {
    /// Any legal move, or none, over the squares that `may_leave` and `may_enter` allow.
    pub(super) fn legal(
        builder: &mut Builder,
        board: &'a Board,
        cells: &'a [Cell],
        frame: &Frame,
        step: u32,
        may_leave: impl Fn(Cell) -> bool,
        may_enter: impl Fn(Cell) -> bool,
    ) -> Self {
        let from =
            Plane::on(board, cells, |x| builder.choice(may_leave(x), Choice::From(step, board.square(x))));
        let to = Plane::on(board, cells, |x| builder.choice(may_enter(x), Choice::To(step, board.square(x))));
        let made = builder.at_most_one(from.over(cells), format_args!("from {step}"));
        let ended = builder.at_most_one(to.over(cells), format_args!("to {step}"));
        builder.clause([made, !ended]);
        builder.clause([!made, ended]);
        let passable = |cell| to[cell] != Lit::FALSE;
        let entered = path(builder, board, cells, &from, &to, passable, format_args!("path {step}"));
        for &cell in cells {
            builder.clause([!from[cell], frame.own[cell]]);
            builder.clause([!entered[cell], !frame.own[cell]]);
            builder.clause([!entered[cell], !frame.foe[cell]]);
            builder.clause([!entered[cell], made]);
            builder.clause([!to[cell], entered[cell]]);
        }
        Self { board, cells, step, from, to, made }
    }

    /// Moves the piece in `frame`. A king is taken to arrive only where `may_crown` allows.
    pub(super) fn apply(&self, builder: &mut Builder, frame: &mut Frame, may_crown: impl Fn(Cell) -> bool) {
        let step = self.step;
        let royal = builder.fresh_if(self.made != Lit::FALSE, format_args!("king moves {step}"));
        for &cell in self.cells {
            let (from, to, square) = (self.from[cell], self.to[cell], self.board.square(cell));
            builder.clause([!from, !frame.king[cell], royal]);
            builder.clause([!from, frame.king[cell], !royal]);
            let own = &mut frame.own[cell];
            *own = changed(builder, *own, from, [to, Lit::TRUE], format_args!("piece {step} {square}"));
            let (king, arrives) = (&mut frame.king[cell], if may_crown(cell) { royal } else { Lit::FALSE });
            *king = changed(builder, *king, from, [to, arrives], format_args!("king {step} {square}"));
        }
    }
}

/// `(old and not leaves) or all of arrives`.
fn changed(
    builder: &mut Builder,
    old: Lit,
    leaves: Lit,
    arrives: [Lit; 2],
    name: std::fmt::Arguments<'_>,
) -> Lit {
    if arrives.contains(&Lit::FALSE) {
        return builder.and(&[old, !leaves], name);
    }
    let new = builder.fresh(name);
    builder.clause([!old, leaves, new]);
    builder.clause([!arrives[0], !arrives[1], new]);
    for condition in arrives {
        builder.clause([!new, old, condition]);
        builder.clause([!new, !leaves, condition]);
    }
    new
}

/// Requires a path from the square in `from`, if there is one, to a square in `to`. Returns the squares entered.
///
/// No square is entered twice and the start never, so the path cannot loop and must reach an end. Cycles
/// apart from it are harmless.
pub(super) fn path(
    builder: &mut Builder,
    board: &Board,
    cells: &[Cell],
    from: &Plane,
    to: &Plane,
    passable: impl Fn(Cell) -> bool,
    name: std::fmt::Arguments<'_>,
) -> Plane {
    let edges = Direction::ALL.map(|direction| {
        Plane::on(board, cells, |cell| {
            let possible =
                (passable(cell) || from[cell] != Lit::FALSE) && passable(board.beside(cell, direction));
            builder.fresh_if(possible, format_args!("{name} leaves {} {direction}", board.square(cell)))
        })
    });
    Plane::on(board, cells, |cell| {
        let outgoing = Direction::ALL.map(|side| edges[side.index()][cell]);
        let incoming = Direction::ALL.map(|side| edges[side.opposite().index()][board.beside(cell, side)]);
        let entered = builder.or(incoming, format_args!("{name} enters {}", board.square(cell)));
        builder.pairwise_exclusive(&incoming);
        builder.pairwise_exclusive(&outgoing);
        builder.clause([!from[cell], !entered]);
        for reached in [from[cell], entered] {
            let onwards: SmallVec<[Lit; 6]> = [!reached, to[cell]].into_iter().chain(outgoing).collect();
            builder.clause(onwards);
        }
        for (leaving, coming) in outgoing.into_iter().zip(incoming) {
            builder.clause([!leaving, from[cell], entered]);
            builder.clause([!leaving, !to[cell]]);
            builder.clause([!leaving, !coming]);
        }
        entered
    })
}
