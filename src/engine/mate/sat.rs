//! The `sat` engine for mate.
//!
//! Two formulas answer the question. `encodings/mate-cnf.md` shows why each is right.
//!
//! - The *connected set* says which pieces must move, and not in what order. It is small, gives a lower bound, and often
//!   gives a turn too.
//! - The *steps* spell out each move, and so are exact. One incremental solver adds them one by one.
//!
//! A formula leaves out the squares that cannot matter within a *horizon* of moves, so a short horizon makes it small.
//! The horizon starts low, and grows by half until it reaches the limit. At each one the connected set is tried first.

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

/// Starts a new solver.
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
        exhaustion.rule_out_all(progress, budget)?;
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

/// Looks for ever smaller connected sets that give a turn. It then looks for the smallest set of any kind, whose size
/// is a lower bound on the moves.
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

/// Settles the numbers of moves within the scope by the steps. For the fewest moves it asks about each number in turn,
/// and otherwise only about the greatest.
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
