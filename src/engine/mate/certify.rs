//! Refutations for the `sat` engine, of exactly the formula that `encode mate` writes.

use super::{MateQuery, Work, sat};
use crate::backend::proof;
use crate::encode::cnf::Cnf;
use crate::encode::mate_cnf;
use crate::encode::scope::Scope;
use crate::encode::set_cnf::SetCnf;
use crate::game::{MateProgress, MoveLimit, Position};
use crate::runtime::output::Draft;
use crate::runtime::{Budget, Error, Halt, limits};

pub(super) fn settle(
    position: &Position,
    query: &MateQuery,
    work: &Work,
    budget: &Budget,
) -> Result<(), Halt> {
    let progress = &work.progress;
    let open = || query.solver.open(budget);
    // A file that cannot be written is reported before the work.
    let draft = query.proof.as_deref().map(Draft::new).transpose()?;
    let mut moves = Some(query.moves.cap()).filter(|_| query.moves != MoveLimit::Unlimited);
    if query.fewest {
        sat::settle(position, progress, &open, budget)?;
        moves = progress.known().best.map_or(moves, |turn| turn.move_count().checked_sub(1));
    }
    let Some(moves) = moves else { return Ok(()) };
    let variables = mate_cnf::size(position, moves);
    let scope = Scope::new(position, moves);
    limits::check_encoding(variables, limits::ENCODING_VARIABLES)?;
    // What this rules out does not count without a refutation, so only a turn is taken from it.
    let trial = MateProgress::new(MoveLimit::AtMost(moves.into()), false);
    sat::connect(&scope, &trial, &open, budget)?;
    if let Some(turn) = trial.known().best {
        progress.offer(turn);
        return Ok(());
    }
    sat::reserve(variables, budget)?;
    let mut cnf = Cnf::default();
    mate_cnf::write(position, moves, &mut cnf, || budget.check())?;
    // A refutation of the first clauses is one of the formula, and the moves would only distract the solver.
    let mut clauses = cnf.clauses().len();
    if let (None, Some((network, ascent))) = (trial.open(), mate_cnf::network(&scope)) {
        let mut first = Cnf::default();
        SetCnf::new(&network, &ascent, moves, &mut first);
        clauses = first.clauses().len();
    }
    budget.report(format_args!("sat: refuting {moves} moves"));
    let mut refuted = !query.certify || proof::certify(&cnf, clauses, budget)?;
    if let (true, Some(mut draft)) = (refuted, draft) {
        refuted = proof::write_drat(&cnf, clauses, &mut draft, budget)?;
        if refuted {
            draft.finish()?;
        }
    }
    if refuted {
        progress.rule_out(MoveLimit::AtMost((*work.refuted.get_or_init(|| moves)).into()));
        return Ok(());
    }
    sat::settle(position, &trial, &open, budget)?;
    let disagreement = || Error::Rejected(format!("the formula for {moves} moves has a model, but no turn"));
    progress.offer(trial.known().best.ok_or_else(disagreement)?);
    Ok(())
}
