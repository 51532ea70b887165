//! The engine behind the page. It thinks about one question at a time, and a new question ends the last.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::game::{Game, step_names};
use crate::direct::tablebase::turns::merit;
use crate::direct::tablebase::{Table, quick_table};
use crate::engine::analyse::{self, AnalyseQuery};
use crate::game::{MoveLimit, Played, Position, Turn, Value, distinct_turns};
use crate::runtime::{Budget, Error, Stop};

/// Valuing every turn, or a whole game, gets this many times the time for one turn.
const ANALYSIS_TIMES: u32 = 10;

/// The turns of each value that the page lists.
const LISTED_TURNS: usize = 30;

pub(super) struct Adviser {
    given_table: Option<Table>,
    thinking_time: Duration,
    budget: Budget,
    latest_question: Mutex<Budget>,
    /// Held while thinking.
    memory: Mutex<Memory>,
}

#[derive(Default)]
struct Memory {
    /// Of the last game that was small enough to have one.
    quick_table: Option<Table>,
    /// The moves of a turn all ask about the position in which it started.
    ratings: Option<Ratings>,
}

/// The value of each turn of a position, by its result.
struct Ratings {
    question: (Position, AnalyseQuery),
    values: FxHashMap<Position, Value>,
    is_complete: bool,
}

impl Adviser {
    pub(super) fn new(given_table: Option<Table>, thinking_time: Duration, budget: Budget) -> Self {
        Self {
            given_table,
            thinking_time,
            latest_question: budget.child().into(),
            budget,
            memory: Mutex::default(),
        }
    }

    /// Runs `work` with the game's table, if it has one, and a budget of `times` the thinking time.
    fn think(
        &self,
        game: &Game,
        times: u32,
        work: impl FnOnce(Option<Table>, &mut Memory, &Budget) -> Result<Json, Error>,
    ) -> Result<Json, Error> {
        let budget = self.budget.child();
        let mut latest = self.latest_question.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut *latest, budget.clone()).interrupt();
        drop(latest);
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let start = &game.start.position;
        let moves = game.start.move_limit();
        let known = self
            .given_table
            .iter()
            .chain(&memory.quick_table)
            .find(|table| table.covers(start, moves).is_ok());
        let table = known.cloned().or_else(|| {
            memory.quick_table = quick_table(start, moves, &self.budget);
            memory.quick_table.clone()
        });
        work(table, &mut memory, &budget.with_timeout(self.thinking_time.saturating_mul(times)))
    }

    pub(super) fn reply(&self, game: &Game, depth: Option<u32>, seed: u64) -> Result<Json, Error> {
        check_unfinished(game)?;
        self.think(game, 1, |table, _, budget| {
            let query =
                table.into_iter().fold(AnalyseQuery::new(game.start.move_limit()), AnalyseQuery::table);
            let query = depth.into_iter().fold(query, AnalyseQuery::depth);
            let chosen = analyse::choose(&game.settled.position, &query, seed, budget)?;
            let chosen = chosen.ok_or_else(|| Error::Limit("the engine found no turn in time".into()))?;
            Ok(json!({"steps": step_names(&chosen.turn)}))
        })
    }

    pub(super) fn review(&self, game: &Game, depth: u32) -> Result<Json, Error> {
        self.think(game, ANALYSIS_TIMES, |table, _, budget| {
            let review =
                analyse::review(&game.start.position, &game.turns, &query(game, table, depth), budget)?;
            let remarks = review.turns.iter().map(|turn| turn.mistake().map(|mistake| mistake.to_string()));
            Ok(json!({"remarks": remarks.collect_vec(), "review": review}))
        })
    }

    pub(super) fn options(&self, game: &Game, depth: u32) -> Result<Json, Error> {
        check_unfinished(game)?;
        self.think(game, ANALYSIS_TIMES, |table, memory, budget| {
            let is_exact = table.is_some();
            let question = (game.settled.position.clone(), query(game, table, depth));
            let kept =
                memory.ratings.take().filter(|ratings| ratings.is_complete && ratings.question == question);
            let ratings = memory.ratings.insert(kept.map_or_else(|| Ratings::new(question, budget), Ok)?);
            // What was valued in time is still to be shown.
            let budget = &self.budget.clone().with_timeout(self.thinking_time.max(Duration::from_secs(1)));
            let turns = ratings.turns(&game.position, game.moves_left(), budget);
            let turns =
                turns.map_err(|stop| Error::Limit(format!("there are too many turns to list: {stop}")))?;
            let groups = turns.chunk_by(|a, b| a.1 == b.1).map(|group| {
                let listed = group.iter().take(LISTED_TURNS).map(|(turn, _)| step_names(turn)).collect_vec();
                json!({"value": rating(group[0].1), "count": group.len(), "turns": listed})
            });
            let steps = ratings.steps(game, &turns, budget);
            Ok(json!({"exact": is_exact, "groups": groups.collect_vec(), "steps": steps}))
        })
    }
}

fn check_unfinished(game: &Game) -> Result<(), Error> {
    game.settled
        .winner()
        .map_or(Ok(()), |winner| Err(Error::Usage(format!("the game is over: {winner} has won"))))
}

/// Exact values if there is a table, and otherwise those within the depth.
fn query(game: &Game, table: Option<Table>, depth: u32) -> AnalyseQuery {
    let query = AnalyseQuery::new(game.start.move_limit());
    match table {
        Some(table) => query.table(table),
        None => query.depth(depth),
    }
}

fn rating(value: Option<Value>) -> Json {
    json!({"answer": value.map_or("unknown", Value::name), "depth": value.and_then(Value::depth), "rank": rank(value)})
}

/// Smaller for better values. A value that is unknown may be better than any draw.
fn rank(value: Option<Value>) -> i64 {
    value.map_or(-1, |value| -merit(value))
}

impl Ratings {
    fn new(question: (Position, AnalyseQuery), budget: &Budget) -> Result<Self, Error> {
        let analysis = analyse::turns(&question.0, &question.1, budget)?;
        let known = analysis
            .turns
            .iter()
            .filter_map(|rated| Some((question.0.play(&rated.turn).ok()?.position, rated.value?)));
        Ok(Self { values: known.collect(), is_complete: analysis.stop.is_none(), question })
    }

    fn value(&self, played: &Played) -> Option<Value> {
        let resigns = played.winner() == Some(self.question.0.mover().other());
        if resigns { Some(Value::Loss(0)) } else { self.values.get(&played.position).copied() }
    }

    /// The ways to finish the turn from a position within it, best first.
    fn turns(
        &self,
        position: &Position,
        moves: MoveLimit,
        budget: &Budget,
    ) -> Result<Vec<(Turn, Option<Value>)>, Stop> {
        let turns =
            distinct_turns(position, moves, budget).map_ok(|(turn, played)| (turn, self.value(&played)));
        let mut turns: Vec<_> = turns.try_collect()?;
        turns.sort_by_key(|&(_, value)| rank(value));
        Ok(turns)
    }

    /// For each legal step, the value of the best turn that goes on with it. `turns` is those that are open now.
    fn steps(
        &self,
        game: &Game,
        turns: &[(Turn, Option<Value>)],
        budget: &Budget,
    ) -> serde_json::Map<String, Json> {
        let best =
            |turns: &[(Turn, Option<Value>)]| turns.first().map_or(Some(Value::Loss(0)), |best| best.1);
        let after_move = |step| match game.moves_left() {
            // The move can be taken back within the turn.
            MoveLimit::Unlimited => best(turns),
            MoveLimit::AtMost(moves) => {
                let mut position = game.position.clone();
                position.make_move(step).ok()?;
                best(&self.turns(&position, MoveLimit::AtMost(moves - 1), budget).ok()?)
            }
        };
        let moves = game.legal_moves().into_iter().map(|step| (step, after_move(step)));
        let pushes = game.position.legal_pushes().map(|(step, played)| (step, self.value(&played)));
        moves.chain(pushes).map(|(step, value)| (step.to_string(), rating(value))).collect()
    }
}
