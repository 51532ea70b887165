//! One move as clauses: a start, an end, a path of holes between them, and the position afterwards.
//!
//! The position changes on the start and the end, and nowhere else. Planners call the clauses that say so *frame
//! axioms*.

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::names::Choice;
use super::path::Ends;
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Position};

/// The squares on which pieces may move, and an upper bound on the holes among them.
#[derive(Clone, Copy)]
pub(super) struct MovableArea<'a> {
    pub(super) board: &'a Board,
    pub(super) cells: &'a [Cell],
    pub(super) holes: usize,
}

impl<'a> MovableArea<'a> {
    pub(super) fn of(position: &'a Position, cells: &'a [Cell]) -> Self {
        let holes = cells.iter().filter(|&&cell| position.is_hole(cell)).count();
        Self { board: position.board(), cells, holes }
    }
}

/// The two ends of a move, each on at most one square. With neither, no piece moves.
pub(super) struct Move<'a> {
    pub(super) area: MovableArea<'a>,
    /// The number of the move in its turn, from 1.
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
        area: MovableArea<'a>,
        frame: &Frame,
        step: u32,
        may_leave: impl Fn(Cell) -> bool,
        may_enter: impl Fn(Cell) -> bool,
    ) -> Self {
        let MovableArea { board, cells, holes } = area;
        let from = Plane::on(board, cells, |cell| {
            let possible = frame.own[cell] != Lit::FALSE && may_leave(cell);
            builder.choice(possible, Choice::From(step, board.square(cell)))
        });
        let to = Plane::on(board, cells, |cell| {
            let possible = frame.own[cell] != Lit::TRUE && frame.foe[cell] != Lit::TRUE && may_enter(cell);
            builder.choice(possible, Choice::To(step, board.square(cell)))
        });
        let made = pair_ends(builder, area, [&from, &to], "", step);
        cells.iter().for_each(|&cell| builder.clause([!from[cell], frame.own[cell]]));
        Ends { board, cells, from: &from, to: &to }.join(builder, frame, holes, format_args!("path {step}"));
        Self { area, step, from, to, made }
    }

    /// Rules out two things that a turn with the fewest moves never does: a move after an unused one, and a second
    /// move in a row by the same piece.
    pub(super) fn follow(&self, builder: &mut Builder, earlier: &Self) {
        builder.clause([!self.made, earlier.made]);
        self.area.cells.iter().for_each(|&cell| builder.clause([!earlier.to[cell], !self.from[cell]]));
    }

    /// Whether the piece that moves is a king.
    fn moves_a_king(&self, builder: &mut Builder, frame: &Frame) -> Lit {
        let name = format_args!("king moves {}", self.step);
        let starts = self.area.cells.iter().map(|&cell| [self.from[cell], frame.king[cell]]);
        if builder.has_gates() {
            let cases: Vec<Lit> = starts.map(|start| builder.and(&start, name)).collect();
            return builder.or(cases, name);
        }
        let is_king = builder.fresh_if(starts.clone().any(|start| !start.contains(&Lit::FALSE)), name);
        builder.clause([!is_king, self.made]);
        for [from, king] in starts {
            builder.clause([!from, !king, is_king]);
            builder.clause([!from, king, !is_king]);
        }
        is_king
    }

    /// Updates `frame` to the position after the move. A king that arrives where `may_bring_king` does not allow it
    /// counts as a pawn from then on.
    ///
    /// The caller must ensure that the start holds a piece of the mover's and the end is empty, or else waive the
    /// clauses.
    pub(super) fn apply(
        &self,
        builder: &mut Builder,
        frame: &mut Frame,
        may_bring_king: impl Fn(Cell) -> bool,
    ) {
        let step = self.step;
        let MovableArea { board, cells, .. } = self.area;
        let is_king = self.moves_a_king(builder, frame);
        for &cell in cells {
            let from = self.from[cell];
            let to = self.to[cell];
            let square = board.square(cell);
            let own = &mut frame.own[cell];
            *own = changed(builder, *own, from, [to, Lit::TRUE], format_args!("piece {step} {square}"));
            let king = &mut frame.king[cell];
            let arrives = if may_bring_king(cell) { is_king } else { Lit::FALSE };
            *king = changed(builder, *king, from, [to, arrives], format_args!("king {step} {square}"));
        }
    }
}

/// Requires one start and one end, or neither, and returns whether there are any. `prefix` goes before the names.
pub(super) fn pair_ends(
    builder: &mut Builder,
    MovableArea { board, cells, .. }: MovableArea,
    [from, to]: [&Plane; 2],
    prefix: &str,
    step: u32,
) -> Lit {
    let made = builder.at_most_one_square(board, cells, from, format_args!("{prefix}start {step}"));
    let ended = builder.at_most_one_square(board, cells, to, format_args!("{prefix}end {step}"));
    builder.clause([made, !ended]);
    builder.clause([!made, ended]);
    made
}

/// A literal for `(old and not leaves) or all of arrives`. Nothing may arrive and leave at once.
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
    if old == Lit::FALSE {
        return builder.and(&arrives, name);
    }
    if builder.has_gates() {
        let stays = builder.and(&[old, !leaves], name);
        return builder.or_and(stays, arrives, name);
    }
    let new = builder.fresh(name);
    builder.clause([!old, leaves, new]);
    builder.clause([!leaves, !new]);
    builder.clause([!arrives[0], !arrives[1], new]);
    arrives.into_iter().for_each(|condition| builder.clause([!new, old, condition]));
    new
}
