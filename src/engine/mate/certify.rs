//! Refutations for the `sat` engine, of exactly the formula that `encode mate` writes.

use super::{MateQuery, Work, sat};
use crate::backend::proof;
use crate::encode::cnf::Cnf;
use crate::encode::mate_cnf::{self, MateCnf};
use crate::encode::scope::Scope;
use crate::game::{MoveLimit, Position};
use crate::runtime::output::Draft;
use crate::runtime::{Budget, Halt, limits};

pub(super) fn settle(
    position: &Position,
    query: &MateQuery,
    work: &Work,
    budget: &Budget,
) -> Result<(), Halt> {
    let progress = &work.progress;
    // A file that cannot be written is reported before the work.
    let draft = query.proof.as_deref().map(Draft::new).transpose()?;
    let mut moves = Some(query.moves.cap()).filter(|_| query.moves != MoveLimit::Unlimited);
    if query.fewest {
        sat::settle(position, progress, &|| query.solver.open(budget), budget)?;
        moves = progress.known().best.map_or(moves, |turn| turn.move_count().checked_sub(1));
    }
    let Some(moves) = moves else { return Ok(()) };
    let scope = Scope::new(position, moves);
    limits::check_encoding(
        scope.size().saturating_mul(mate_cnf::VARIABLES_PER_SQUARE),
        limits::ENCODING_VARIABLES,
    )?;
    sat::reserve(&scope, budget)?;
    let mut cnf = Cnf::default();
    let encoding = MateCnf::whole(&scope, &mut cnf, || budget.check())?;
    budget.report(format_args!("sat: refuting {moves} moves"));
    let mut model = if query.certify { proof::solve_certified(&cnf, budget)? } else { None };
    if let (None, Some(mut draft)) = (&model, draft) {
        model = proof::solve_with_drat(&cnf, &mut draft, budget)?;
        if model.is_none() {
            draft.finish()?;
        }
    }
    match model {
        Some(model) => progress.offer(encoding.turn(&model)?),
        None => progress.rule_out(MoveLimit::AtMost((*work.refuted.get_or_init(|| moves)).into())),
    }
    Ok(())
}
