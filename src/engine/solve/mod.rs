//! Who wins?

mod answer;
mod oracle;
mod query;
mod replay;
mod tree;

use std::sync::Arc;

pub use answer::SolveAnswer;
pub(crate) use oracle::probe as oracle_probe;
pub use query::SolveQuery;

use super::workings::Workings;
use super::{Basis, Engine, MateQuery, mate, supervise};
use crate::direct;
use crate::game::{GameProgress, MoveLimit, Position, Value};
use crate::runtime::{Budget, Error, limits};

/// The engine's answer, with its line replayed. The checker has not seen it.
pub(super) fn unchecked(
    position: &Position,
    query: &SolveQuery,
    budget: &Budget,
) -> Result<SolveAnswer, Error> {
    query.depth.map(limits::check_depth).transpose()?;
    let engine = query.checked_engine()?;
    let progress = Arc::new(GameProgress::default());
    if let Some(answer) = long_mate(position, query, budget)? {
        return Ok(answer);
    }
    let outcome = {
        let position = position.clone();
        let query = query.clone();
        let progress = progress.clone();
        supervise::run(budget, move |budget| match engine {
            _ if let Some(table) = &query.table => {
                Ok((table.solve(&position, query.moves, query.depth, budget)?, None))
            }
            Engine::Search => {
                Ok(direct::search::solve(&position, query.moves, query.depth, &progress, budget)?)
            }
            _ => {
                let oracle = oracle::Oracle::new(position.board(), &query, engine, budget)?;
                Ok((tree::solve(oracle, &position, query.depth, &progress, budget)?, None))
            }
        })
    };
    let mut answer = SolveAnswer::new(engine);
    match outcome {
        Ok((solution, zones)) => {
            answer.workings = Arc::new(Workings::of_game(zones));
            replay::check(position, query, &solution)?;
            let is_mate =
                matches!(&solution.line[..], [turn] if mate::replay(position, turn, query.moves).is_ok());
            let is_replayed = solution.value == Value::Win(1) && is_mate;
            answer.basis = Some(if is_replayed { Basis::Replay } else { Basis::Engine });
            (answer.value, answer.line) = (Some(solution.value), solution.line);
        }
        Err(halt) => {
            let (stop, note) = supervise::reason(halt)?;
            (answer.stop, answer.note) = (Some(stop), note);
            (answer.ruled_out, answer.proved) = (progress.ruled_out(), progress.proved());
        }
    }
    Ok(answer)
}

/// For `auto`: a win in 1 by a turn of many moves, which the methods of [`mate`] find far sooner than a game search.
fn long_mate(position: &Position, query: &SolveQuery, budget: &Budget) -> Result<Option<SolveAnswer>, Error> {
    if !query.is_auto() || query.moves <= MoveLimit::STANDARD || query.depth == Some(0) {
        return Ok(None);
    }
    let found = mate::unchecked(position, &MateQuery::new(query.moves), budget)?;
    let win = |turn| SolveAnswer {
        value: Some(Value::Win(1)),
        line: vec![turn],
        basis: Some(Basis::Replay),
        ..SolveAnswer::new(found.engine)
    };
    Ok(found.turn.map(win))
}
