//! Who wins?

mod answer;
mod oracle;
mod query;
mod replay;
mod tree;

use std::sync::Arc;

pub use answer::SolveAnswer;
pub use query::SolveQuery;

use super::{Engine, MateQuery, mate, supervise};
use crate::direct;
use crate::game::{GameProgress, MoveLimit, Position, Value};
use crate::runtime::{Budget, Error, limits};

/// Asks who wins.
///
/// Running out of budget gives an answer with no value. The line of a win or loss has been replayed through the
/// plain rules; one that fails is [`Error::Rejected`].
///
/// ```
/// use pushfight::game::MoveLimit;
/// use pushfight::{Budget, SolveQuery, Value};
///
/// let query = SolveQuery::new(MoveLimit::STANDARD).depth(3);
/// let answer = pushfight::solve(&"#O..x".parse()?, &query, &Budget::default())?;
/// assert_eq!(answer.value, Some(Value::Win(1)));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn solve(position: &Position, query: &SolveQuery, budget: &Budget) -> Result<SolveAnswer, Error> {
    query.depth.map(limits::check_depth).transpose()?;
    let (engine, progress) = (query.checked_engine()?, Arc::new(GameProgress::default()));
    if let Some(answer) = long_mate(position, query, budget)? {
        return Ok(answer);
    }
    let outcome = {
        let (position, query, progress) = (position.clone(), query.clone(), progress.clone());
        supervise::run(budget, move |budget| match engine {
            _ if let Some(table) = &query.table => table.solve(&position, query.moves, query.depth, budget),
            Engine::Search => {
                Ok(direct::play::solve(&position, query.moves, query.depth, &progress, budget)?)
            }
            _ => {
                let oracle = oracle::Oracle::new(position.board(), &query, engine, budget)?;
                tree::solve(oracle, &position, query.depth, &progress, budget)
            }
        })
    };
    let mut answer = SolveAnswer::new(engine);
    match outcome {
        Ok(solution) => {
            replay::check(position, query, &solution)?;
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
    let found = mate(position, &MateQuery::new(query.moves), budget)?;
    let win =
        |turn| SolveAnswer { value: Some(Value::Win(1)), line: vec![turn], ..SolveAnswer::new(found.engine) };
    Ok(found.turn.map(win))
}
