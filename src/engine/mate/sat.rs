//! The `sat` engine for mate.
//!
//! A formula leaves out what cannot matter within its horizon of moves, so a short horizon makes it small. The
//! horizon grows until it reaches the limit. For the fewest moves, one solver adds the moves up to it one by one.

use super::diameter::Diameter;
use crate::backend::cnf::Solver;
use crate::bracket::Bracket;
use crate::encode::mate_cnf::{self, MateCnf};
use crate::encode::scope::Scope;
use crate::error::Halt;
use crate::game::Position;
use crate::{Budget, Stop, limits};

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 250;

const FIRST_HORIZON: u32 = 3;

pub(in crate::engine) type Open<'a> = &'a dyn Fn() -> Box<dyn Solver>;

pub(in crate::engine) fn settle(
    position: &Position,
    bracket: &Bracket,
    open: Open,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut diameter = Diameter::new(position);
    while let Some(range) = bracket.open() {
        let (least, most) = range.into_inner();
        let horizon = least.saturating_add(least / 2).max(FIRST_HORIZON).min(most);
        let scope = Scope::new(position, horizon);
        if scope.is_empty() {
            bracket.require(horizon.saturating_add(1));
        } else {
            reserve(&scope, budget)?;
            let mut solver = open();
            if bracket.wants_fewest() {
                deepen(&scope, horizon, bracket, &mut *solver, budget)?;
            } else {
                budget.report(format_args!("sat: trying {horizon} moves"));
                let encoding = MateCnf::whole(&scope, &mut *solver, || budget.check())?;
                match solver.solve(&[])? {
                    Some(model) => bracket.offer(encoding.turn(&model)?),
                    None => bracket.require(horizon + 1),
                }
            }
        }
        diameter.close(bracket, budget)?;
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
    horizon: u32,
    bracket: &Bracket,
    solver: &mut dyn Solver,
    budget: &Budget,
) -> Result<(), Halt> {
    let mut encoding = MateCnf::new(scope, solver);
    while let Some(moves) = bracket.open().map(|open| *open.start()).filter(|&moves| moves <= horizon) {
        budget.report(format_args!("sat: trying {moves} moves"));
        while encoding.moves() < moves {
            budget.check()?;
            encoding.add_move(solver);
        }
        let mate = encoding.mate_now(solver);
        match solver.solve(&[mate])? {
            Some(model) => bracket.offer(encoding.turn(&model)?),
            None => bracket.require(moves + 1),
        }
        solver.clause(&[!mate]);
    }
    Ok(())
}
