//! "The mover mates within k moves" as clauses, one move after another.

use itertools::Itertools;

use super::builder::Builder;
use super::footprint::Footprint;
use super::names::{self, Choice};
use super::scope::Scope;
use super::step::{Frame, Move, Plane};
use crate::encode::cnf::{Lit, Model, Sink};
use crate::game::{Cell, Position, Turn};
use crate::runtime::Error;

/// An upper bound on the variables for each square and move, without the counting constraints.
pub(crate) const VARIABLES_PER_SQUARE: u64 = 10;

/// An upper bound on the variables that [`write`] makes.
pub(crate) fn size(position: &Position, moves: u32) -> u64 {
    Scope::new(position, moves).size().saturating_mul(VARIABLES_PER_SQUARE)
}

/// States the whole formula, and keeps nothing of it. `go_on` may stop it.
pub(crate) fn write<E>(
    position: &Position,
    moves: u32,
    sink: &mut dyn Sink,
    go_on: impl Fn() -> Result<(), E>,
) -> Result<(), E> {
    MateCnf::whole(&Scope::new(position, moves), sink, go_on).map(drop)
}

/// An encoding that grows by a move at a time, up to its scope's limit.
pub(crate) struct MateCnf<'a> {
    scope: &'a Scope<'a>,
    frame: Frame,
    moves: u32,
    last_made: Lit,
    /// For each square of each line: the king pushes from here, and the line needs a piece here.
    goals: Vec<(Cell, Lit, Lit)>,
    footprint: Option<Footprint>,
    choices: Vec<(Lit, Choice)>,
}

impl<'a> MateCnf<'a> {
    /// The encoding with no moves yet.
    pub(crate) fn new(scope: &'a Scope<'a>, sink: &mut dyn Sink) -> Self {
        let (board, mut builder, mut goals) = (scope.board(), Builder::new(sink), Vec::new());
        for line in &scope.lines {
            let mut needed = Lit::FALSE;
            for &(cell, possible) in line.squares.iter().rev() {
                let square = board.square(cell);
                let push = builder.choice(possible, Choice::Push(square, line.direction));
                needed = builder.or([needed, push], format_args!("line {square} {}", line.direction));
                goals.push((cell, push, needed));
            }
        }
        let some = builder.at_most_one(goals.iter().map(|goal| goal.1), format_args!("push"));
        builder.clause([some]);
        let footprint = Footprint::suits(scope).then(|| {
            let mut stands = Plane::empty(board);
            for &(cell, push, _) in &goals {
                stands[cell] = builder.or([stands[cell], push], format_args!("stand {}", board.square(cell)));
            }
            Footprint::new(&mut builder, scope, &stands)
        });
        let frame = Frame::constant(scope.position);
        Self { scope, frame, moves: 0, last_made: Lit::TRUE, goals, footprint, choices: builder.choices }
    }

    /// The whole formula for the scope's number of moves. `between_moves` may stop it.
    pub(crate) fn whole<E>(
        scope: &'a Scope<'a>,
        sink: &mut dyn Sink,
        between_moves: impl Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut encoding = Self::new(scope, sink);
        encoding.extend_to(scope.moves, sink, between_moves)?;
        encoding.footprint.iter().for_each(|x| x.limit(&mut Builder::new(sink), Lit::TRUE, scope.moves));
        encoding.require_mate(Lit::TRUE, sink);
        Ok(encoding)
    }

    /// Adds moves until there are this many.
    pub(crate) fn extend_to<E>(
        &mut self,
        moves: u32,
        sink: &mut dyn Sink,
        between_moves: impl Fn() -> Result<(), E>,
    ) -> Result<(), E> {
        while self.moves < moves && !self.scope.cells.is_empty() {
            between_moves()?;
            self.add_move(sink);
        }
        Ok(())
    }

    fn add_move(&mut self, sink: &mut dyn Sink) {
        self.moves += 1;
        let (scope, step, mut builder) = (self.scope, self.moves, Builder::new(sink));
        let (may_leave, may_enter) = (|x| scope.may_leave(x, step), |x| scope.may_be_empty(x, step - 1));
        let chosen =
            Move::legal(&mut builder, scope.board(), &scope.cells, &self.frame, step, may_leave, may_enter);
        if chosen.made != Lit::FALSE {
            builder.sink().cost(chosen.made);
        }
        // Unused moves come last.
        builder.clause([!chosen.made, std::mem::replace(&mut self.last_made, chosen.made)]);
        chosen.apply(&mut builder, &mut self.frame, |cell| scope.may_crown(cell, step));
        if let Some(footprint) = &mut self.footprint {
            footprint.add_move(&mut builder, &chosen, &self.frame);
        }
        self.choices.append(&mut builder.choices);
    }

    pub(crate) fn footprint(&self) -> Option<&Footprint> {
        self.footprint.as_ref()
    }

    /// A literal that, if assumed, keeps the footprint within that of so many moves.
    pub(crate) fn guard(&self, moves: u32, sink: &mut dyn Sink) -> Lit {
        let mut builder = Builder::new(sink);
        let guard = builder.fresh(format_args!("mate after {moves}"));
        self.footprint.iter().for_each(|footprint| footprint.limit(&mut builder, guard, moves));
        guard
    }

    /// Requires a mate after the moves so far, if `guard` holds.
    pub(crate) fn require_mate(&self, guard: Lit, sink: &mut dyn Sink) {
        let mut builder = Builder::new(sink);
        for &(cell, push, needed) in &self.goals {
            builder.clause([!guard, !push, self.frame.king[cell]]);
            builder.clause([!guard, !needed, self.frame.own[cell]]);
        }
    }

    /// Allows only turns that start each move on a square that has never been empty. This loses turns.
    pub(crate) fn forbid_returns(&self, sink: &mut dyn Sink) {
        let start = |&(literal, choice): &(Lit, Choice)| match choice {
            Choice::From(_, square) => Some((square, literal)),
            _ => None,
        };
        let mut builder = Builder::new(sink);
        for (square, starts) in
            self.choices.iter().filter_map(start).into_group_map().into_iter().sorted_by_key(|x| x.0)
        {
            let some = builder.at_most_one(starts, format_args!("start on {square}"));
            builder.clause([!some, Lit::constant(self.scope.position.piece(square).is_some())]);
        }
    }

    pub(crate) fn turn(&self, model: &Model) -> Result<Turn, Error> {
        names::turn(&self.choices, |literal| model.holds(literal))
    }
}
