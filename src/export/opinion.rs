//! A second opinion, from our own engines, on an outside solver's answer that has no witness to replay.
//!
//! Even a correct solver can mislead: its output may be left over from another export, or its options may have excluded
//! the solutions.

use std::time::Duration;

use crate::engine::{Engine, MateQuery, SolveQuery, Verdict, mate, solve};
use crate::game::{MoveLimit, Position, Turn, Value};
use crate::runtime::{Budget, Error};

/// The time for an opinion, if the budget has no deadline.
pub(super) const DEFAULT_TIME: Duration = Duration::from_secs(5);

pub(super) enum Opinion {
    /// The answer is yes. The text says what shows that.
    Holds(String),
    /// The answer is no.
    Fails,
    /// The budget ran out.
    Open,
}

fn bounded(budget: &Budget) -> Budget {
    budget.clone().with_timeout(budget.time_left().unwrap_or(DEFAULT_TIME))
}

/// Whether the mover mates, or with a depth, wins within it.
pub(super) fn on_question(
    position: &Position,
    moves: MoveLimit,
    depth: Option<u32>,
    budget: &Budget,
) -> Result<Opinion, Error> {
    let mover = position.mover();
    let budget = bounded(budget);
    let Some(depth) = depth else {
        let answer = mate(position, &MateQuery::new(moves).engine(Engine::Auto), &budget)?;
        return Ok(match (answer.turn, answer.verdict) {
            (Some(turn), _) => Opinion::Holds(format!("{mover} mates with {turn}")),
            (None, Verdict::No) => Opinion::Fails,
            (None, _) => Opinion::Open,
        });
    };
    Ok(match value_within(position, moves, depth, &budget)? {
        Some(value @ Value::Win(_)) => Opinion::Holds(format!("{mover} has a {value}")),
        Some(_) => Opinion::Fails,
        None => Opinion::Open,
    })
}

/// Whether a legal turn, which drops no piece of the mover's, starts a win within the depth.
pub(super) fn on_first_turn(
    position: &Position,
    turn: &Turn,
    moves: MoveLimit,
    depth: u32,
    budget: &Budget,
) -> Result<Opinion, Error> {
    let rejected = |fault: String| Error::Rejected(format!("the turn was rejected: {fault}"));
    let played = position.play_within(turn, moves).map_err(|illegal| rejected(illegal.to_string()))?;
    let value = match (played.winner(), depth.checked_sub(1)) {
        (Some(winner), _) if winner != position.mover() => {
            return Err(rejected(format!("{} drops the mover's own piece", turn.push())));
        }
        (_, None) => return Ok(Opinion::Fails),
        (Some(_), _) => Some(Value::Loss(0)),
        (None, Some(left)) => value_within(&played.position, moves, left, &bounded(budget))?,
    };
    Ok(match value {
        Some(Value::Loss(_)) => Opinion::Holds(format!("{turn} wins")),
        Some(_) => Opinion::Fails,
        None => Opinion::Open,
    })
}

fn value_within(
    position: &Position,
    moves: MoveLimit,
    depth: u32,
    budget: &Budget,
) -> Result<Option<Value>, Error> {
    let answer = solve(position, &SolveQuery::new(moves).depth(depth), budget)?;
    Ok(answer.value.or(answer.proved.filter(|value| value.depth().is_some_and(|proved| proved <= depth))))
}
