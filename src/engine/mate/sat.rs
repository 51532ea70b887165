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
//! For a lone king among few holes, the steps keep to the layers of `encodings/reachability.md`.

use std::ops::RangeInclusive;

use super::exhaustion::Exhaustion;
use crate::backend::Solver;
use crate::encode::ascent::Ascent;
use crate::encode::cnf::Lit;
use crate::encode::network::Network;
use crate::encode::reachability::Reachability;
use crate::encode::scope::{SHORT_TURN, Scope};
use crate::encode::set_cnf::SetCnf;
use crate::encode::steps_cnf::StepsCnf;
use crate::game::{MateProgress, Position};
use crate::runtime::{Budget, Error, Halt, limits};

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 180;

/// Layers of reachability that allow no more pairs than this are left to the solver as they are.
const FEW_PAIRS: usize = 40_000;

/// Starts a new solver.
pub(in crate::engine) type Open<'a> = &'a dyn Fn() -> Box<dyn Solver>;

pub(in crate::engine) fn settle(
    position: &Position,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut exhaustion = Exhaustion::new(position, budget);
    let whole = (progress.limit().cap() > SHORT_TURN).then(|| Scope::new(position, progress.limit().cap()));
    let mut reachability = whole.as_ref().and_then(|scope| Some((scope, Reachability::new(scope)?)));
    while let Some(range) = progress.open() {
        let (least, most) = range.into_inner();
        let horizon = least.saturating_add(least / 2).max(SHORT_TURN).min(most);
        budget.spend(Scope::work(position))?;
        let scope = Scope::new(position, horizon);
        if scope.is_empty() {
            progress.require(horizon.saturating_add(1));
        } else {
            connect(&scope, progress, open, budget)?;
            match &mut reachability {
                Some((whole, reachability)) => slide(whole, reachability, horizon, progress, open, budget)?,
                None => deepen(&scope, progress, open, budget)?,
            }
        }
        exhaustion.rule_out_all(progress, budget)?;
    }
    Ok(())
}

pub(in crate::engine) fn reserve(variables: u64, budget: &Budget) -> Result<(), Halt> {
    limits::reserve_encoding(variables, "variables", VARIABLE_BYTES, budget)
}

/// The numbers of moves that are still in question, up to a limit.
fn open_up_to(limit: u32, progress: &MateProgress) -> Option<RangeInclusive<u32>> {
    let (least, most) = progress.open()?.into_inner();
    (least <= limit).then(|| least..=most.min(limit))
}

/// Looks for connected sets, with a limit on their pieces that starts at a lower bound and rises ever faster.
pub(super) fn connect(
    scope: &Scope,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let Some(network) = Network::new(scope) else { return Ok(()) };
    let ascent = Ascent::new(&network);
    progress.require(ascent.least_pieces().min(scope.moves.saturating_add(1)));
    let mut slack = 0;
    while let Some(range) = open_up_to(scope.moves, progress) {
        let pieces = (ascent.least_pieces() + slack).min(*range.end());
        if SetCnf::size(&network, &ascent, pieces).is_none() {
            break;
        }
        if range.contains(&pieces) {
            budget.report(format_args!("sat: connected sets of up to {pieces} pieces"));
            let solver = &mut *open();
            cheapest_sets(&SetCnf::new(&network, &ascent, pieces, solver), pieces, progress, solver)?;
        }
        // If a set is too cheap for any mate, only one that gives a turn is still of use.
        let is_bound_found = progress.open().is_none_or(|range| *range.start() <= pieces);
        if pieces == *range.end() || (is_bound_found && !network.has_route()) {
            break;
        }
        slack += 1 + slack / 2;
    }
    Ok(())
}

/// Looks for ever smaller sets of at most `limit` pieces that give a turn. It then looks for the smallest set of any
/// kind, whose size is a lower bound on the moves.
fn cheapest_sets(
    set: &SetCnf,
    limit: u32,
    progress: &MateProgress,
    solver: &mut dyn Solver,
) -> Result<(), Halt> {
    let walk = set.walk(solver);
    while let Some(range) = open_up_to(limit, progress)
        && let Some(model) = solver.solve_simplified(&[!set.exceeds(*range.end()), walk])?
    {
        let turn = set.turn(&model).filter(|turn| turn.move_count() <= *range.end());
        progress.offer(turn.ok_or_else(|| Error::Rejected("the solver's set gives no turn".into()))?);
    }
    let Some((least, mut most)) = open_up_to(limit, progress).map(RangeInclusive::into_inner) else {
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
    if open_up_to(scope.moves, progress).is_none() {
        return Ok(());
    }
    reserve(StepsCnf::size(scope), budget)?;
    let solver = &mut *open();
    let mut steps = StepsCnf::new(scope, solver);
    while let Some(range) = open_up_to(scope.moves, progress) {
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

/// The same for a lone king among few holes. Each number of moves gets a formula of its own, within its layers.
fn slide(
    scope: &Scope,
    reachability: &mut Reachability,
    horizon: u32,
    progress: &MateProgress,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    while let Some(range) = open_up_to(horizon, progress) {
        let moves = *range.start();
        budget.report(format_args!("sat: trying {moves} moves"));
        let mut turn = None;
        if let Some(layers) = reachability.layers(moves, FEW_PAIRS, budget)? {
            let solver = &mut *open();
            let mut steps = StepsCnf::new(scope, solver).within(&layers);
            while steps.grow_towards(moves, solver) {
                budget.check()?;
            }
            steps.require_moves(moves, solver);
            steps.require_mate(Lit::FALSE, solver);
            turn = solver.solve(&[])?.map(|model| steps.turn(&model)).transpose()?;
        }
        match turn {
            Some(turn) => progress.offer(turn),
            None => progress.require(moves + 1),
        }
    }
    Ok(())
}
