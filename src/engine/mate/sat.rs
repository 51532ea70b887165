//! The `sat` engine for mate.
//!
//! A formula leaves out what cannot matter within its horizon of moves, so a short horizon makes it small. The
//! horizon grows until it reaches the limit. For the fewest moves, one solver adds the moves up to it one by one.

use std::ops::RangeInclusive;

use super::diameter::Diameter;
use crate::backend::Solver;
use crate::encode::cnf::Lit;
use crate::encode::mate_cnf::{self, MateCnf};
use crate::encode::scope::Scope;
use crate::game::{Cell, MateProgress, Position, Turn};
use crate::runtime::{Budget, Halt, Stop, limits};

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 250;

const FIRST_HORIZON: u32 = 3;

pub(in crate::engine) type Open<'a> = &'a dyn Fn() -> Box<dyn Solver>;

pub(in crate::engine) fn settle(
    position: &Position,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut diameter = Diameter::new(position);
    while let Some(range) = progress.open() {
        let (least, most) = range.into_inner();
        let horizon = least.saturating_add(least / 2).max(FIRST_HORIZON).min(most);
        let scope = Scope::new(position, horizon);
        if scope.is_empty() {
            progress.require(horizon.saturating_add(1));
        } else {
            reserve(&scope, budget)?;
            let first = if progress.wants_fewest() { least } else { horizon };
            deepen(&scope, first..=horizon, progress, open, budget)?;
        }
        diameter.close(progress, budget)?;
    }
    Ok(())
}

pub(super) fn reserve(scope: &Scope, budget: &Budget) -> Result<(), Stop> {
    let variables = scope.size().saturating_mul(mate_cnf::VARIABLES_PER_SQUARE);
    if variables > limits::ENCODING_VARIABLES {
        Err(Stop::Memory)
    } else {
        budget.reserve(variables * VARIABLE_BYTES)
    }
}

fn deepen(
    scope: &Scope,
    range: RangeInclusive<u32>,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let solver = &mut *open();
    let mut encoding = MateCnf::new(scope, solver);
    for moves in range {
        if progress.open().is_none_or(|open| !open.contains(&moves)) {
            continue;
        }
        budget.report(format_args!("sat: trying {moves} moves"));
        let guard = encoding.guard(moves, solver);
        let mut turn = None;
        if let Some(squares) = survey(&encoding, guard, solver)? {
            turn = within(scope.position, &squares, moves, open, budget)?;
            if turn.is_none() {
                encoding.extend_to(moves, solver, || budget.check())?;
                encoding.require_mate(guard, solver);
                turn = solver.solve(&[guard])?.map(|model| encoding.turn(&model)).transpose()?;
            }
        }
        match turn {
            Some(turn) => progress.offer(turn),
            None => progress.require(moves + 1),
        }
        solver.clause(&[!guard]);
    }
    Ok(())
}

/// Asks the footprint alone how many holes can take part, before the moves distract the solver, and keeps
/// what that proves. Returns the squares of the best footprint, unless there is no footprint at all.
fn survey(encoding: &MateCnf, guard: Lit, solver: &mut dyn Solver) -> Result<Option<Vec<Cell>>, Halt> {
    let Some(footprint) = encoding.footprint() else { return Ok(Some(Vec::new())) };
    for &too_many in footprint.unlinked() {
        if let Some(model) = solver.solve(&[guard, !too_many])? {
            return Ok(Some(footprint.squares(&model)));
        }
        solver.clause(&[!guard, too_many]);
    }
    Ok(solver.solve(&[guard])?.map(|_| Vec::new()))
}

/// A quick try for a mate that moves only over these squares, and no piece twice. Failure proves nothing.
fn within(
    position: &Position,
    squares: &[Cell],
    moves: u32,
    open: Open,
    budget: &Budget,
) -> Result<Option<Turn>, Halt> {
    if squares.is_empty() {
        return Ok(None);
    }
    let (mut scope, mut solver) = (Scope::new(position, moves), open());
    scope.confine(squares);
    let encoding = MateCnf::whole(&scope, &mut *solver, || budget.check())?;
    encoding.forbid_returns(&mut *solver);
    Ok(solver.solve(&[])?.map(|model| encoding.turn(&model)).transpose()?)
}
