//! Every turn of a position, with its value.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::judge::{Judge, Question};
use super::query::AnalyseQuery;
use crate::direct::tablebase::turns::merit;
use crate::game::{MoveLimit, Position, Turn, Value, distinct_turns};
use crate::runtime::{Budget, Error, Outcome, Stop};

/// A turn, and what [`solve`](crate::solve) would say for its player if it had to be played.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RatedTurn {
    /// The turn.
    pub turn: Turn,
    /// Its value at the least depth, or `None` if the budget ran out first.
    pub value: Option<Value>,
}

/// The result of [`turns`]. It serialises as `pushfight analyse --json` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// Best first, and among equals with the fewest moves first. Those with no value come where draws do.
    pub turns: Vec<RatedTurn>,
    /// Why values are missing. If the list is empty, the budget ran out while the turns were being listed.
    #[serde(rename = "reason", skip_serializing_if = "Option::is_none")]
    pub stop: Option<Stop>,
    /// If values are missing: none of them is a win or loss within this depth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ruled_out: Option<u32>,
}

impl Outcome for Analysis {
    fn stopped(&self) -> Option<Stop> {
        self.stop
    }
}

/// Values the mover's turns: one for each distinct result, but none that drops a piece of their own.
///
/// The turns come from the plain rules. The [module](crate::analyse) has an example.
pub fn turns(position: &Position, query: &AnalyseQuery, budget: &Budget) -> Result<Analysis, Error> {
    let mut judge = Judge::new(position, query, budget)?;
    let turns = match listed(position, query.moves, budget) {
        Ok(turns) => turns,
        Err(stop) => return Ok(Analysis { turns: Vec::new(), stop: Some(stop), ruled_out: None }),
    };
    let questions: Vec<_> = turns.iter().map(|turn| Question::Turn(position, turn)).collect();
    let findings = judge.answer(&questions, query.depth, budget)?;
    let mut turns: Vec<_> =
        turns.into_iter().zip(findings.values).map(|(turn, value)| RatedTurn { turn, value }).collect();
    turns.sort_by_key(|rated| (Reverse(rated.merit()), rated.value.is_none()));
    Ok(Analysis { turns, stop: findings.stop, ruled_out: findings.stop.and(findings.ruled_out) })
}

/// The distinct turns, if there is also room to value and sort them.
fn listed(position: &Position, moves: MoveLimit, budget: &Budget) -> Result<Vec<Turn>, Stop> {
    const RATING_BYTES: u64 = 120;
    let turns: Vec<Turn> = distinct_turns(position, moves, budget).map_ok(|(turn, _)| turn).try_collect()?;
    budget.reserve(RATING_BYTES * turns.len() as u64)?;
    Ok(turns)
}

impl RatedTurn {
    pub(crate) fn merit(&self) -> i64 {
        self.value.map_or(0, merit)
    }
}

impl Serialize for RatedTurn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("turn", &self.turn)?;
        serialize_value(&mut map, self.value)?;
        map.end()
    }
}

pub(super) fn serialize_value<M: SerializeMap>(map: &mut M, value: Option<Value>) -> Result<(), M::Error> {
    map.serialize_entry("answer", value.map_or("unknown", Value::name))?;
    map.serialize_entry("depth", &value.and_then(Value::depth))
}

/// Replays a turn that the search found.
pub(super) fn replayed(position: &Position, turn: Turn, moves: MoveLimit) -> Result<Turn, Error> {
    match position.play_within(&turn, moves) {
        Ok(played) if played.winner() != Some(position.mover().other()) => Ok(turn),
        Ok(_) => {
            Err(Error::Rejected(format!("the turn {turn} was rejected: it drops the mover's own piece")))
        }
        Err(illegal) => Err(Error::Rejected(format!("the turn {turn} was rejected: {illegal}"))),
    }
}
