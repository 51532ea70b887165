//! A whole turn as clauses, with the position left to assumptions so that one solver serves a whole game.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::names::{self, Choice};
use super::push::{Pushed, push};
use super::step::{Frame, Move, Plane};
use crate::encode::cnf::{Lit, Model, Sink};
use crate::game::{Board, Cell, Direction, Position, Turn};
use crate::runtime::Error;

/// An upper bound on the variables for each square, for each move and for the push.
pub(crate) const VARIABLES_PER_SQUARE: u64 = 14;

/// Any legal turn that drops none of the mover's pieces.
pub(super) fn legal_turn(
    builder: &mut Builder,
    board: &Board,
    cells: &[Cell],
    mut frame: Frame,
    moves: u32,
) -> Pushed {
    let mut last_made = Lit::TRUE;
    for step in 1..=moves {
        let may_leave = |cell| frame.own[cell] != Lit::FALSE;
        let may_enter = |cell| frame.own[cell] != Lit::TRUE && frame.foe[cell] != Lit::TRUE;
        let chosen = Move::legal(builder, board, cells, &frame, step, may_leave, may_enter);
        builder.clause([!chosen.made, std::mem::replace(&mut last_made, chosen.made)]);
        chosen.apply(builder, &mut frame, |_| true);
    }
    let may_push = |cell| frame.own[cell] != Lit::FALSE && frame.king[cell] != Lit::FALSE;
    let pusher =
        Plane::on(board, cells, |cell| builder.choice(may_push(cell), Choice::Pusher(board.square(cell))));
    let some = builder.at_most_one(pusher.over(cells), format_args!("pusher"));
    builder.clause([some]);
    let directions = Direction::ALL.map(|direction| builder.choice(true, Choice::Direction(direction)));
    builder.pairwise_exclusive(&directions);
    builder.clause(directions);
    let pushed = push(builder, board, cells, &frame, &pusher, directions);
    pushed.faults.iter().for_each(|fault| builder.clause(fault.map(|literal| !literal)));
    pushed
}

pub(crate) struct TurnCnf {
    cells: Vec<Cell>,
    before: Frame,
    after: Frame,
    wins: Lit,
    choices: Vec<(Lit, Choice)>,
}

impl TurnCnf {
    pub(crate) fn new(board: &Board, moves: u32, sink: &mut dyn Sink) -> Self {
        let (cells, mut builder) = (board.cells().collect_vec(), Builder::new(sink));
        let before = Frame::from_fn(board, |cell| {
            ["own", "foe", "king", "anchor"]
                .map(|name| builder.fresh(format_args!("{name} {}", board.square(cell))))
        });
        let Pushed { frame, wins, .. } = legal_turn(&mut builder, board, &cells, before.clone(), moves);
        // A variable even on a board with no open edge, so that it can be assumed.
        let mate = builder.fresh(format_args!("wins"));
        builder.clause([!mate, wins]);
        builder.clause([mate, !wins]);
        Self { cells, before, after: frame, wins: mate, choices: builder.choices }
    }

    /// Holds if the turn pushes an enemy piece off.
    pub(crate) fn wins(&self) -> Lit {
        self.wins
    }

    /// The assumptions that put the turn in this position.
    pub(crate) fn starting_in(&self, position: &Position) -> Vec<Lit> {
        let facts = |&cell| self.before.at(cell).into_iter().zip(Frame::facts(position, cell));
        self.cells.iter().flat_map(facts).map(|(literal, value)| literal.is(value)).collect()
    }

    pub(crate) fn turn(&self, model: &Model) -> Result<Turn, Error> {
        names::turn(&self.choices, |literal| model.holds(literal))
    }

    /// The clause "the turn does not lead to `next`". No piece falls, so some piece must be elsewhere.
    pub(crate) fn avoiding(&self, next: &Position) -> Vec<Lit> {
        let facts = |&cell| self.after.at(cell).into_iter().zip(Frame::facts(next, cell));
        self.cells.iter().flat_map(facts).filter(|fact| fact.1).map(|fact| !fact.0).collect()
    }

    /// The clause "something differs that the opponent's legal turn `reply` relies on in `next`".
    pub(crate) fn preventing(&self, next: &Position, reply: &Turn) -> Option<Vec<Lit>> {
        let (board, mut position) = (next.board(), next.clone());
        let mut king = board.cell(reply.push().from)?;
        let mut crossed = FxHashSet::from_iter([king]);
        for &step in reply.moves() {
            crossed.extend(position.path(board.cell(step.from)?, board.cell(step.to)?)?);
            position.make_move(step).ok()?;
        }
        let direction = reply.push().from.direction_to(reply.push().to)?;
        let line = position.pushed_line(king, direction);
        let landing = board.neighbour(*line.last()?, direction);
        crossed.extend(landing);
        for step in reply.moves().iter().rev() {
            king = if board.cell(step.to)? == king { board.cell(step.from)? } else { king };
        }
        let after = &self.after;
        let mut clause = vec![!after.king[king]];
        for &cell in crossed.iter().sorted() {
            clause.extend(if next.is_hole(cell) {
                [after.own[cell], after.foe[cell]]
            } else {
                [!after.own[cell], Lit::FALSE]
            });
        }
        for &cell in line.iter().filter(|cell| !crossed.contains(cell)) {
            let side = if next.holds(cell, next.mover()) { &after.own } else { &after.foe };
            clause.extend([!side[cell], after.anchor[cell]]);
        }
        clause.retain(|&literal| literal != Lit::FALSE);
        Some(clause)
    }
}
