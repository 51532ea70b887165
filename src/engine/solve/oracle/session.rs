//! A solver with the formula of a turn in it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::Solver;
use crate::encode::cnf::Lit;
use crate::encode::focus::{self, Focus};
use crate::encode::pattern::Pattern;
use crate::encode::turn::{self, TurnCnf, Turns};
use crate::engine::mate::sat::Open;
use crate::game::{Cell, Position, Turn};
use crate::runtime::{Budget, Halt};

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 250;

/// With no more squares than this to move on, a focus saves less than it costs.
const FEW_SQUARES: usize = 40;

/// A session that blocks the known turns of more positions than this is slower than a new one.
const MOST_BLOCKING: usize = 100;

pub(super) struct Session {
    solver: Box<dyn Solver>,
    encoding: TurnCnf,
    /// The one position that the formula is for, unless it is for all.
    only: Option<Position>,
    /// For a position whose turns are being listed: the switch of the clauses that block the first so many.
    blocked: FxHashMap<Position, (Lit, usize)>,
}

impl Session {
    /// For every position of a game. What the solver learns in one serves the others.
    pub(super) fn anywhere(like: &Position, moves: u32, turns: Turns, open: Open) -> Self {
        let mut solver = open();
        let encoding = TurnCnf::anywhere(like, moves, turns, &mut *solver);
        Self { solver, encoding, only: None, blocked: FxHashMap::default() }
    }

    /// For the quiet turns of one position, or at least for those that avoid the threats.
    pub(super) fn at(
        position: &Position,
        moves: u32,
        threats: &[Pattern],
        open: Open,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut cells = focus::movable(position, moves);
        budget.reserve(
            cells.len() as u64 * u64::from(moves + 1) * turn::VARIABLES_PER_SQUARE * VARIABLE_BYTES,
        )?;
        if cells.len() > FEW_SQUARES
            && let Some(focus) = Focus::new(position, moves, &cells, threats)
        {
            let mut solver = open();
            focus.state_spare_move(&mut *solver);
            if solver.solve(&[])?.is_none() {
                cells = focus.cells;
            }
        }
        Ok(Self::within(position, moves, &cells, open))
    }

    /// For the quiet turns of one position whose moves keep to these squares.
    pub(super) fn within(position: &Position, moves: u32, cells: &[Cell], open: Open) -> Self {
        let mut solver = open();
        let encoding = TurnCnf::at(position, moves, cells, &mut *solver);
        Self { solver, encoding, only: Some(position.clone()), blocked: FxHashMap::default() }
    }

    pub(super) fn serves(&self, position: &Position) -> bool {
        self.only.as_ref().map_or(self.blocked.len() <= MOST_BLOCKING, |only| only == position)
    }

    /// From now on, no turn may lead to a position of the pattern.
    pub(super) fn avoid(&mut self, pattern: &Pattern) {
        self.encoding.avoid(pattern, Lit::FALSE, &mut *self.solver);
    }

    /// A turn that leads to none of the `known` positions. For one position, that list may only grow.
    pub(super) fn turn(&mut self, position: &Position, known: &[&Position]) -> Result<Option<Turn>, Halt> {
        let Self { solver, encoding, blocked, .. } = self;
        let mut assumptions = encoding.starting_in(position).into_iter().map(|fact| fact.0).collect_vec();
        if !known.is_empty() {
            let (switch, count) =
                blocked.entry(position.clone()).or_insert_with(|| (solver.fresh(format_args!("switch")), 0));
            for next in &known[std::mem::replace(count, known.len())..] {
                encoding.avoid(&Pattern::exactly(next), !*switch, &mut **solver);
            }
            assumptions.push(*switch);
        }
        Ok(solver.solve(&assumptions)?.map(|model| encoding.turn(&model)).transpose()?)
    }

    /// After [`Self::turn`] has found none in this position: the positions that have none for the same reason.
    pub(super) fn reason(&self, position: &Position) -> Pattern {
        let core = self.solver.core().map(FxHashSet::from_iter);
        let is_used = |literal: &Lit| core.as_ref().is_none_or(|core| core.contains(literal));
        self.encoding.starting_in(position).into_iter().filter(|x| is_used(&x.0)).map(|x| x.1).collect()
    }
}
