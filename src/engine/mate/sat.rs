//! The `sat` engine for mate.
//!
//! A formula leaves out what cannot matter within its horizon of moves, so a short horizon makes it small. The
//! horizon grows until it reaches the limit. At each one the connected set goes first, since it has no time and
//! often settles the question. Then one incremental solver adds the moves, one by one.

use std::ops::RangeInclusive;

use super::exhaustion::Exhaustion;
use crate::backend::Solver;
use crate::encode::mate_cnf;
use crate::encode::scope::{SHORT_TURN, Scope};
use crate::encode::set_cnf::SetCnf;
use crate::encode::steps_cnf::StepsCnf;
use crate::game::{MateProgress, Position};
use crate::runtime::{Budget, Error, Halt, Stop, limits};

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 180;

pub(in crate::engine) type Open<'a> = &'a dyn Fn() -> Box<dyn Solver>;

pub(in crate::engine) fn settle(
    position: &Position,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut exhaustion = Exhaustion::new(position);
    while let Some(range) = progress.open() {
        let (least, most) = range.into_inner();
        let horizon = least.saturating_add(least / 2).max(SHORT_TURN).min(most);
        let scope = Scope::new(position, horizon);
        if scope.is_empty() {
            progress.require(horizon.saturating_add(1));
        } else {
            connect(&scope, progress, open, budget)?;
            deepen(&scope, progress, open, budget)?;
        }
        exhaustion.close(progress, budget)?;
    }
    Ok(())
}

pub(super) fn reserve(variables: u64, budget: &Budget) -> Result<(), Stop> {
    if variables > limits::ENCODING_VARIABLES {
        Err(Stop::SizeLimit)
    } else {
        budget.reserve(variables * VARIABLE_BYTES)
    }
}

/// The numbers of moves that are still in question and within the scope.
fn open_within(scope: &Scope, progress: &MateProgress) -> Option<RangeInclusive<u32>> {
    let (least, most) = progress.open()?.into_inner();
    (least <= scope.moves).then(|| least..=most.min(scope.moves))
}

/// Looks for a set that gives a turn, and then for the cheapest set of any kind, which is a lower bound.
pub(super) fn connect(
    scope: &Scope,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let Some(network) = mate_cnf::network(scope) else { return Ok(()) };
    budget.report(format_args!("sat: connected sets of up to {} pieces", scope.moves));
    let solver = &mut *open();
    let set = SetCnf::new(&network, scope.moves, solver);
    let walk = set.walk(solver);
    while let Some(range) = open_within(scope, progress)
        && let Some(model) = solver.solve_simplified(&[!set.exceeds(*range.end()), walk])?
    {
        let turn = set.turn(&model).filter(|turn| turn.move_count() <= *range.end());
        progress.offer(turn.ok_or_else(|| Error::Rejected("the solver's set gives no turn".into()))?);
    }
    let Some((least, mut most)) = open_within(scope, progress).map(RangeInclusive::into_inner) else {
        return Ok(());
    };
    while most >= least
        && let Some(model) = solver.solve_simplified(&[!set.exceeds(most)])?
    {
        set.turn(&model).into_iter().for_each(|turn| progress.offer(turn));
        most = set.pieces(&model) - 1;
    }
    progress.require(most + 1);
    Ok(())
}

fn deepen(scope: &Scope, progress: &MateProgress, open: Open, budget: &Budget) -> Result<(), Halt> {
    if open_within(scope, progress).is_none() {
        return Ok(());
    }
    reserve(StepsCnf::size(scope), budget)?;
    let solver = &mut *open();
    let mut steps = StepsCnf::new(scope, solver);
    while let Some(range) = open_within(scope, progress) {
        let moves = if progress.wants_fewest() { *range.start() } else { *range.end() };
        budget.report(format_args!("sat: trying {moves} moves"));
        while steps.grow_towards(moves, solver) {
            budget.check()?;
        }
        steps.require_moves(*range.start(), solver);
        let guard = solver.fresh(format_args!("mate after {moves}"));
        steps.require_mate(!guard, solver);
        match solver.solve(&[guard])? {
            Some(model) => progress.offer(steps.turn(&model)?),
            None => progress.require(moves + 1),
        }
        solver.clause(&[!guard]);
    }
    Ok(())
}
