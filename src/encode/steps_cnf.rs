//! A mate as clauses, one move after another. This is the sequential encoding of SAT planning.
//!
//! The choice of the push comes first, and does not depend on the number of moves. Moves are then added one at a
//! time, and the push can be required to mate after any number of them. So one incremental solver can try more and
//! more moves.

use super::builder::Builder;
use super::frame::Frame;
use super::hole_counters::{self, HoleCounters};
use super::names::{self, Choice};
use super::reachability::{Layers, Squares};
use super::scope::Scope;
use super::step::Move;
use crate::encode::cnf::{Lit, Model, Sink};
use crate::game::{Cell, Turn};
use crate::runtime::Error;

/// An upper bound on the variables for each square and move, without the counters of holes.
const VARIABLES_PER_SQUARE: u64 = 14;

/// An encoding that grows by a move at a time, up to its scope's limit.
pub(crate) struct StepsCnf<'a> {
    scope: &'a Scope<'a>,
    /// What the moves must keep to, if the mate is to have just so many.
    layers: Option<&'a Layers<'a>>,
    /// The position after the moves so far.
    pub(super) frame: Frame,
    last: Option<Move<'a>>,
    hole_counters: Option<HoleCounters>,
    /// For each move, whether it is made.
    pub(super) made: Vec<Lit>,
    /// Whether a push is chosen.
    pushes: Lit,
    /// For each square of each approach: whether the king pushes from there, and whether the push needs a piece
    /// there.
    goals: Vec<(Cell, Lit, Lit)>,
    pub(super) choices: Vec<(Lit, Choice)>,
}

impl<'a> StepsCnf<'a> {
    /// An upper bound on the variables, with all the scope's moves.
    pub(crate) fn size(scope: &Scope) -> u64 {
        let approaches: usize = scope.approaches.iter().map(|approach| approach.squares.len()).sum();
        let counters = if HoleCounters::suits(scope) { hole_counters::VARIABLES_PER_SQUARE } else { 0 };
        scope.size().saturating_mul(VARIABLES_PER_SQUARE + counters).saturating_add(3 * approaches as u64 + 2)
    }

    /// The encoding with no moves yet.
    pub(crate) fn new(scope: &'a Scope<'a>, sink: &mut dyn Sink) -> Self {
        let board = scope.board();
        let mut builder = Builder::new(sink);
        let mut goals = Vec::new();
        for approach in &scope.approaches {
            let mut needed = Lit::FALSE;
            for &(cell, possible) in approach.squares.iter().rev() {
                let square = board.square(cell);
                let push = builder.choice(possible, Choice::Push(square, approach.direction));
                // A push needs a piece on its own square, and on every square between that and the enemy piece. The
                // name `lane` is the one that exports have for such a square.
                needed = builder.or([needed, push], format_args!("lane {square} {}", approach.direction));
                goals.push((cell, push, needed));
            }
        }
        let pushes = builder.at_most_one(goals.iter().map(|goal| goal.1), format_args!("push"));
        let frame = Frame::constant(scope.position);
        Self {
            scope,
            layers: None,
            frame,
            last: None,
            hole_counters: None,
            made: Vec::new(),
            pushes,
            goals,
            choices: builder.choices,
        }
    }

    /// Makes the moves keep to these layers. There must then be as many moves as they are for.
    pub(crate) fn within(self, layers: &'a Layers<'a>) -> Self {
        Self { layers: Some(layers), ..self }
    }

    /// Adds a move if there are fewer than this many, and says whether it has.
    pub(crate) fn grow_towards(&mut self, moves: u32, sink: &mut dyn Sink) -> bool {
        let scope = self.scope;
        let step = self.made.len() as u32 + 1;
        let mut builder = Builder::new(sink);
        if step > moves || scope.cells.is_empty() {
            return false;
        }
        let before = self.layers.map(|layers| layers.squares(step - 1));
        let after = self.layers.map(|layers| layers.squares(step));
        let may_be_hole = |squares: &Option<Squares>, x| {
            squares.as_ref().is_none_or(|all| all.holes.binary_search(&x).is_ok())
        };
        let may_be_king = |x| after.as_ref().is_none_or(|all| all.kings.binary_search(&x).is_ok());
        let may_leave = |x| scope.may_leave(x, step) && may_be_hole(&after, x);
        let may_enter = |x| scope.may_enter(x, step) && may_be_hole(&before, x);
        let chosen = Move::legal(&mut builder, scope.area(), &self.frame, step, may_leave, may_enter);
        self.last.iter().for_each(|earlier| chosen.follow(&mut builder, earlier));
        chosen.apply(&mut builder, &mut self.frame, |x| scope.may_bring_king(x, step) && may_be_king(x));
        self.layers.iter().for_each(|layers| keep_to(&mut builder, scope, layers, step, &mut self.frame));
        if HoleCounters::suits(scope) && self.layers.is_none() {
            self.hole_counters = Some(HoleCounters::after_move(
                &mut builder,
                scope.area(),
                &self.frame,
                step,
                self.hole_counters.as_ref(),
            ));
            if scope.position.pushers().count() == 1 {
                let name = format_args!("king {step}");
                builder.at_most_one_square(scope.board(), &scope.cells, &self.frame.king, name);
                scope.cells.iter().for_each(|&x| builder.clause([!self.frame.king[x], self.frame.own[x]]));
            }
        }
        self.made.push(chosen.made);
        self.last = Some(chosen);
        self.choices.append(&mut builder.choices);
        true
    }

    /// Requires at least this many moves. The caller must know that no mate has fewer.
    pub(crate) fn require_moves(&self, moves: u32, sink: &mut dyn Sink) {
        self.made.iter().take(moves as usize).for_each(|&made| Builder::new(sink).clause([made]));
    }

    /// Requires a mate after the moves so far, unless `waiver` holds.
    pub(crate) fn require_mate(&self, waiver: Lit, sink: &mut dyn Sink) {
        let mut builder = Builder::new(sink);
        builder.clause([waiver, self.pushes]);
        for &(cell, push, needed) in &self.goals {
            builder.clause([waiver, !push, self.frame.king[cell]]);
            builder.clause([waiver, !needed, self.frame.own[cell]]);
        }
    }

    pub(crate) fn turn(&self, model: &Model) -> Result<Turn, Error> {
        names::turn(&self.choices, |literal| model.holds(literal))
    }
}

/// Requires the position after a move to keep to its layer. What the layer rules out becomes a constant of the frame.
pub(super) fn keep_to(builder: &mut Builder, scope: &Scope, layers: &Layers, step: u32, frame: &mut Frame) {
    let Squares { kings, holes } = layers.squares(step);
    let Frame { own, king, .. } = frame;
    builder.clause(king.over(&kings));
    for &cell in &scope.cells {
        if kings.binary_search(&cell).is_err() {
            builder.clause([!std::mem::replace(&mut king[cell], Lit::FALSE)]);
        }
        if holes.binary_search(&cell).is_err() {
            builder.clause([std::mem::replace(&mut own[cell], Lit::TRUE)]);
        }
    }
    layers.each_mutex(step, &mut |at, holes| builder.clause(own.over(holes).chain([!king[at]])));
}
