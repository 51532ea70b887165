//! The engine behind the page: it chooses the computer's turns, values the mover's options, and reviews games.
//!
//! It works on one question at a time. A new question interrupts the last one, whose answer the page no longer needs.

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
const ANALYSIS_TIME_FACTOR: u32 = 10;

/// The turns of each value that the page lists.
const LISTED_TURNS: usize = 30;

pub(super) struct Adviser {
    given_table: Option<Table>,
    thinking_time: Duration,
    budget: Budget,
    /// The budget of the latest question, kept so that the next question can interrupt it.
    latest_question: Mutex<Budget>,
    /// Its lock is held during all work on a question, so questions never overlap.
    cache: Mutex<Cache>,
}

#[derive(Default)]
struct Cache {
    /// A table that was built on demand, because the game was small enough.
    quick_table: Option<Table>,
    /// The latest ratings. They are of the position in which a turn began, so they serve after each of its moves.
    ratings: Option<Ratings>,
}

/// The value of each turn of a position, looked up by the position that the turn leads to.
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
            cache: Mutex::default(),
        }
    }

    /// Runs `work` with the game's table, if it has one, and a budget of `times` the thinking time.
    fn think(
        &self,
        game: &Game,
        times: u32,
        work: impl FnOnce(Option<Table>, &mut Cache, &Budget) -> Result<Json, Error>,
    ) -> Result<Json, Error> {
        let budget = self.budget.child();
        let mut latest = self.latest_question.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut *latest, budget.clone()).interrupt();
        drop(latest);
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let start = &game.start.position;
        let moves = game.start.move_limit();
        let known = self
            .given_table
            .iter()
            .chain(&cache.quick_table)
            .find(|table| table.covers(start, moves).is_ok());
        let table = known.cloned().or_else(|| {
            cache.quick_table = quick_table(start, moves, &self.budget);
            cache.quick_table.clone()
        });
        work(table, &mut cache, &budget.with_timeout(self.thinking_time.saturating_mul(times)))
    }

    /// Chooses the computer's turn.
    pub(super) fn reply(&self, game: &Game, depth: Option<u32>, seed: u64) -> Result<Json, Error> {
        check_unfinished(game)?;
        self.think(game, 1, |table, _, budget| {
            let query =
                table.into_iter().fold(AnalyseQuery::new(game.start.move_limit()), AnalyseQuery::table);
            let query = depth.into_iter().fold(query, AnalyseQuery::depth);
            let chosen = analyse::choose(&game.turn_start.position, &query, seed, budget)?;
            let chosen = chosen.ok_or_else(|| Error::Limit("the engine found no turn in time".into()))?;
            Ok(json!({"steps": step_names(&chosen.turn)}))
        })
    }

    /// Finds the mistakes in a game.
    pub(super) fn review(&self, game: &Game, depth: u32) -> Result<Json, Error> {
        self.think(game, ANALYSIS_TIME_FACTOR, |table, _, budget| {
            let review =
                analyse::review(&game.start.position, &game.turns, &query(game, table, depth), budget)?;
            let remarks = review.turns.iter().map(|turn| turn.mistake().map(|mistake| mistake.to_string()));
            Ok(json!({"remarks": remarks.collect_vec(), "review": review}))
        })
    }

    /// Lists the ways to finish the current turn, grouped by value, and values each legal step.
    pub(super) fn options(&self, game: &Game, depth: u32) -> Result<Json, Error> {
        check_unfinished(game)?;
        self.think(game, ANALYSIS_TIME_FACTOR, |table, cache, budget| {
            let is_exact = table.is_some();
            let question = (game.turn_start.position.clone(), query(game, table, depth));
            let kept =
                cache.ratings.take().filter(|ratings| ratings.is_complete && ratings.question == question);
            let ratings = cache.ratings.insert(kept.map_or_else(|| Ratings::new(question, budget), Ok)?);
            // The question's own budget may be spent. Listing gets a new one, so that the values found so far are
            // shown.
            let budget = &self.budget.clone().with_timeout(self.thinking_time.max(Duration::from_secs(1)));
            let turns = ratings.turns(&game.position, game.moves_left(), budget);
            let turns =
                turns.map_err(|stop| Error::Limit(format!("there are too many turns to list: {stop}")))?;
            let groups = turns.chunk_by(|(_, a), (_, b)| a == b).map(|group| {
                let listed = group.iter().take(LISTED_TURNS).map(|(turn, _)| step_names(turn)).collect_vec();
                let (_, value) = group[0];
                json!({"value": rating(value), "count": group.len(), "turns": listed})
            });
            let steps = ratings.steps(game, &turns, budget);
            Ok(json!({"exact": is_exact, "groups": groups.collect_vec(), "steps": steps}))
        })
    }
}

fn check_unfinished(game: &Game) -> Result<(), Error> {
    game.turn_start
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

/// A key for sorting, which is smaller for better values. An unknown value sorts before a draw, since it may be a win.
fn rank(value: Option<Value>) -> i64 {
    value.map_or(-1, |value| -merit(value))
}

impl Ratings {
    fn new(question: (Position, AnalyseQuery), budget: &Budget) -> Result<Self, Error> {
        let (position, query) = &question;
        let analysis = analyse::turns(position, query, budget)?;
        let known = analysis
            .turns
            .iter()
            .filter_map(|rated| Some((position.play(&rated.turn).ok()?.position, rated.value?)));
        Ok(Self { values: known.collect(), is_complete: analysis.stop.is_none(), question })
    }

    fn value(&self, played: &Played) -> Option<Value> {
        let (start, _) = &self.question;
        let drops_own_piece = played.winner() == Some(start.mover().other());
        if drops_own_piece { Some(Value::Loss(0)) } else { self.values.get(&played.position).copied() }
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

    /// For each legal step, the value of the best turn that continues with it. `turns` lists the ways to finish the
    /// current turn, best first.
    fn steps(
        &self,
        game: &Game,
        turns: &[(Turn, Option<Value>)],
        budget: &Budget,
    ) -> serde_json::Map<String, Json> {
        let best =
            |turns: &[(Turn, Option<Value>)]| turns.first().map_or(Some(Value::Loss(0)), |&(_, value)| value);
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
