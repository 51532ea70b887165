//! A whole turn as clauses: a position, a legal turn from it, and the position afterwards.
//!
//! The position is either known, or left open and then fixed by assumptions, so that one solver serves a whole game.
//! `encodings/turn.md` works through an example.

use itertools::Itertools;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::names::{self, Choice};
use super::pattern::{Fact, Feature, Pattern};
use super::push::{self, Candidate, Push};
use super::step::{MovableArea, Move};
use crate::encode::cnf::{Lit, Model, Sink};
use crate::game::{Board, Cell, Direction, Position, Turn};
use crate::runtime::Error;

/// An upper bound on the variables for each square, for each move and for the push.
pub(crate) const VARIABLES_PER_SQUARE: u64 = 28;

/// States any sequence of up to this many legal moves, and updates `frame` to the position after them.
pub(super) fn legal_moves(builder: &mut Builder, area: MovableArea, frame: &mut Frame, moves: u32) {
    let mut earlier: Option<Move> = None;
    for step in 1..=moves {
        let chosen = Move::legal(builder, area, frame, step, |_| true, |_| true);
        earlier.iter().for_each(|earlier| chosen.follow(builder, earlier));
        chosen.apply(builder, frame, |_| true);
        earlier = Some(chosen);
    }
}

/// States any legal turn that drops none of the mover's pieces, and updates `frame` to the position before its push.
pub(super) fn legal_turn(builder: &mut Builder, area: MovableArea, frame: &mut Frame, moves: u32) -> Push {
    legal_moves(builder, area, frame, moves);
    let board = area.board;
    let occupied = frame.occupied(builder, board);
    let kings = board.cells().filter(|&cell| frame.king[cell] != Lit::FALSE);
    let possible = kings
        .cartesian_product(Direction::ALL)
        .filter(|&(king, side)| push::is_possible(board, frame, &occupied, king, side));
    let candidates = possible.map(|(king, direction)| Candidate {
        king,
        direction,
        chosen: builder.choice(true, Choice::Push(board.square(king), direction)),
    });
    let candidates = candidates.collect_vec();
    let some = builder.at_most_one(candidates.iter().map(|x| x.chosen), format_args!("push"));
    builder.clause([some]);
    let push = Push::new(builder, board, frame, &occupied, &candidates);
    push.faults.iter().for_each(|fault| builder.clause(fault.map(|literal| !literal)));
    push
}

/// A position as a literal for each [`Fact`].
pub(super) struct FactLiterals {
    frame: Frame,
    occupied: Plane,
}

impl FactLiterals {
    pub(super) fn new(builder: &mut Builder, board: &Board, frame: Frame) -> Self {
        Self { occupied: frame.occupied(builder, board), frame }
    }

    fn literal(&self, fact: Fact) -> Lit {
        let plane = match fact.feature {
            Feature::Own => &self.frame.own,
            Feature::Foe => &self.frame.foe,
            Feature::Occupied => &self.occupied,
            Feature::King => &self.frame.king,
            Feature::Anchor => &self.frame.anchor,
        };
        plane[fact.cell].is(fact.holds)
    }

    /// Rules out the positions of a pattern, unless `waiver` holds.
    pub(super) fn avoid(&self, pattern: &Pattern, waiver: Lit, sink: &mut dyn Sink) {
        let differences = || pattern.0.iter().map(|&fact| !self.literal(fact));
        if !differences().contains(&Lit::TRUE) {
            Builder::new(sink).clause(differences().chain([waiver]));
        }
    }
}

/// Which turns a formula has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turns {
    /// Those that push an enemy piece off. The formula leaves out the position after them.
    Mating,
    /// Those that push no piece off.
    Quiet,
}

pub(crate) struct TurnCnf {
    /// The position before the turn, or `None` if it is known.
    before: Option<FactLiterals>,
    /// The position after the turn, or `None` if the turn mates.
    after: Option<FactLiterals>,
    /// The literals of that position which are not constants. No two results have the same ones true.
    changing: Vec<Lit>,
    choices: Vec<(Lit, Choice)>,
}

impl TurnCnf {
    /// The turns in any position that has the board and the pieces of this one. [`Self::starting_in`] gives the
    /// assumptions that select a position.
    pub(crate) fn anywhere(like: &Position, moves: u32, turns: Turns, sink: &mut dyn Sink) -> Self {
        let board = like.board();
        let mut builder = Builder::new(sink);
        let frame = Frame::from_fn(board, |cell| {
            let [own, foe, king, anchor] = ["own", "foe", "king", "anchor"]
                .map(|name| builder.fresh(format_args!("{name} {}", board.square(cell))));
            // These hold in every position, and make the solver's reasons shorter.
            builder.clause([!own, !foe]);
            builder.clause([!king, own, foe]);
            builder.clause([!anchor, foe]);
            builder.clause([!anchor, king]);
            [own, foe, king, anchor]
        });
        let cells = board.cells().collect_vec();
        builder.at_most_one(frame.anchor.over(&cells), format_args!("anchor"));
        let before = FactLiterals { frame: frame.clone(), occupied: Plane::empty(board) };
        Self {
            before: Some(before),
            ..Self::new(builder, MovableArea::of(like, &cells), frame, moves, turns)
        }
    }

    /// The quiet turns in this position whose moves keep to these squares.
    pub(crate) fn at(position: &Position, moves: u32, cells: &[Cell], sink: &mut dyn Sink) -> Self {
        let area = MovableArea::of(position, cells);
        let frame = Frame::constant(position);
        Self::new(Builder::new(sink), area, frame, moves, Turns::Quiet)
    }

    fn new(mut builder: Builder, area: MovableArea, mut frame: Frame, moves: u32, turns: Turns) -> Self {
        let push = legal_turn(&mut builder, area, &mut frame, moves);
        builder.clause([push.wins.is(turns == Turns::Mating)]);
        let after = (turns == Turns::Quiet).then(|| {
            let next = push.result(&mut builder, area.board, &frame);
            FactLiterals::new(&mut builder, area.board, next)
        });
        let planes = after
            .iter()
            .flat_map(|FactLiterals { frame, .. }| [&frame.own, &frame.foe, &frame.king, &frame.anchor]);
        let changing = planes.flat_map(Plane::variables).collect();
        Self { before: None, after, changing, choices: builder.choices }
    }

    /// The assumptions that select this position, each with the fact that it states. None follows from the earlier
    /// ones.
    ///
    /// A solver's unsatisfiable core uses the earliest assumptions that it can. The facts about the mover's pieces
    /// come last, since they are what differs among the positions that a learned pattern should cover.
    pub(crate) fn starting_in(&self, position: &Position) -> Vec<(Lit, Fact)> {
        let Some(before) = &self.before else { return Vec::new() };
        let board = position.board();
        let mover = position.mover();
        let is_foe = |cell: Cell| position.holds(cell, mover.other());
        let is_own_king = |cell: Cell| position.holds(cell, mover) && position.holds_king(cell);
        let could_be_anchored = |cell: Cell| is_foe(cell) && position.holds_king(cell);
        let stages: [(Feature, &dyn Fn(Cell) -> bool); 6] = [
            (Feature::Foe, &|_| true),
            (Feature::King, &is_foe),
            (Feature::Anchor, &|x| position.anchor_cell().map_or(could_be_anchored(x), |anchor| anchor == x)),
            (Feature::King, &|x| !is_foe(x) && !is_own_king(x)),
            (Feature::Own, &|x| !is_foe(x)),
            (Feature::King, &is_own_king),
        ];
        let facts = stages.into_iter().flat_map(|(feature, concerns)| {
            board.cells().filter(move |&x| concerns(x)).map(move |x| Fact::of(position, mover, x, feature))
        });
        facts.map(|fact| (before.literal(fact), fact)).collect()
    }

    pub(crate) fn turn(&self, model: &Model) -> Result<Turn, Error> {
        names::turn(&self.choices, |literal| model.holds(literal))
    }

    /// Rules out the quiet turns that lead where this model's does. The position before them must be known.
    pub(crate) fn avoid_result(&self, model: &Model, sink: &mut dyn Sink) {
        let holding = self.changing.iter().filter(|&&literal| model.holds(literal));
        Builder::new(sink).clause(holding.map(|&literal| !literal));
    }

    /// Rules out the quiet turns that lead to a position of the pattern, unless `waiver` holds.
    pub(crate) fn avoid(&self, pattern: &Pattern, waiver: Lit, sink: &mut dyn Sink) {
        self.after.iter().for_each(|after| after.avoid(pattern, waiver, sink));
    }
}
