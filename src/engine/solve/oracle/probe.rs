//! Lets `verify` test the focus and the stored situations against the plain rules. A wrong list of turns seldom changes
//! the value of a game, so comparing values alone would be a weak test.

use super::{Keyed, Oracle, Proposer};
use crate::engine::Engine;
use crate::engine::solve::query::SolveQuery;
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Halt};

/// For each position, the results of the turns that are said to be safe. The positions must have one board and no mate.
/// One oracle answers for all, so that what it stores for one is used for the others.
pub(crate) fn safe_results(
    positions: &[Position],
    moves: MoveLimit,
    budget: &Budget,
) -> Result<Vec<Vec<Position>>, Halt> {
    let Some(first) = positions.first() else { return Ok(Vec::new()) };
    let query = SolveQuery::new(moves);
    let mut oracle =
        Oracle { proposer: Proposer::Local, ..Oracle::new(first.board(), &query, Engine::Sat, budget)? };
    let results = positions.iter().map(|position| {
        let from = Keyed::new(position.clone());
        let mut known = Vec::new();
        loop {
            let batch = oracle.safe_turns(&from, &known)?;
            known.extend(batch.turns);
            if batch.is_complete {
                return known.iter().map(|(turn, _)| Ok(from.after(turn)?.position)).collect();
            }
        }
    });
    results.collect()
}
