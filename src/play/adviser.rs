//! The engine behind the page: it chooses the computer's turns, values the mover's options, and reviews games.
//!
//! Questions are answered side by side, each within its own budget, which ends only if its page stops waiting.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::game::{Game, step_names};
use super::placer::{self, Placer};
use crate::direct::tablebase::turns::merit;
use crate::direct::tablebase::{Lineup, Table, quick_table};
use crate::engine::analyse::{self, AnalyseQuery};
use crate::game::{MoveLimit, Played, Position, Turn, Value, distinct_turns};
use crate::runtime::{Budget, Error, Stop};

/// Valuing every turn, or a whole game, gets this many times the time for one turn.
const ANALYSIS_TIME_FACTOR: u32 = 10;

/// The turns of each value that the page lists.
const LISTED_TURNS: usize = 30;

/// The ratings of so many positions are kept. They are of the position in which a turn began, and serve after its moves.
const KEPT_RATINGS: usize = 4;

pub(super) struct Adviser {
    given_table: Option<Table>,
    placer: Placer,
    thinking_time: Duration,
    budget: Budget,
    /// A table that was built on demand, because the game was small enough.
    quick_table: Mutex<Option<Table>>,
    ratings: Mutex<Vec<Arc<Ratings>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The value of each turn of a position, looked up by the position that the turn leads to.
struct Ratings {
    question: (Position, AnalyseQuery),
    values: FxHashMap<Position, Value>,
    /// Why some are missing.
    stop: Option<Stop>,
}

impl Adviser {
    pub(super) fn new(
        given_table: Option<Table>,
        placer: Placer,
        thinking_time: Duration,
        budget: Budget,
    ) -> Self {
        Self {
            given_table,
            placer,
            thinking_time,
            budget,
            quick_table: Mutex::default(),
            ratings: Mutex::default(),
        }
    }

    fn table(&self, game: &Game) -> Option<Table> {
        let start = &game.start.position;
        let moves = game.start.move_limit();
        let covering =
            |table: &Option<Table>| table.clone().filter(|table| table.covers(start, moves).is_ok());
        covering(&self.given_table).or_else(|| {
            let mut known = lock(&self.quick_table);
            covering(&known)
                .or_else(|| quick_table(start, moves, &self.budget).map(|table| known.insert(table).clone()))
        })
    }

    fn for_analysis(&self, budget: &Budget) -> Budget {
        budget.clone().with_timeout(self.thinking_time.saturating_mul(ANALYSIS_TIME_FACTOR))
    }

    /// Chooses the computer's turn, or its set-up.
    pub(super) fn reply(
        &self,
        game: &Game,
        depth: Option<u32>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Json, Error> {
        check_unfinished(game)?;
        if !game.is_between_turns() {
            return Err(Error::Usage("the engine plays only whole turns".into()));
        }
        let table = self.table(game);
        let budget = &budget.clone().with_timeout(self.thinking_time);
        if !game.to_place.is_empty() {
            let steps = match table.filter(|_| depth.is_none()) {
                Some(table) => self.placer.best(game, &table, seed)?,
                None => placer::guess(game, depth, seed, budget)?,
            };
            return Ok(json!({"steps": steps}));
        }
        let query = table.into_iter().fold(AnalyseQuery::new(game.start.move_limit()), AnalyseQuery::table);
        let query = depth.into_iter().fold(query, AnalyseQuery::depth);
        let chosen = analyse::choose(&game.turn_start.position, &query, seed, budget)?;
        let chosen = chosen.ok_or_else(|| Error::Limit("the engine found no turn in time".into()))?;
        Ok(json!({"steps": step_names(&chosen.turn)}))
    }

    /// Finds the mistakes in a game, from its first turn after any placing.
    pub(super) fn review(&self, game: &Game, depth: u32, budget: &Budget) -> Result<Json, Error> {
        let query = query(game, self.table(game), depth);
        let review = analyse::review(&game.start.position, &game.turns, &query, &self.for_analysis(budget))?;
        let remarks = review.turns.iter().map(|turn| turn.mistake().map(|mistake| mistake.to_string()));
        Ok(
            json!({"remarks": remarks.collect_vec(), "reach": review.reach(), "stop": review.stop.map(|stop| stop.to_string()), "review": review}),
        )
    }

    /// Lists the ways to finish the current turn, grouped by value, and values each legal step.
    pub(super) fn options(&self, game: &Game, depth: u32, budget: &Budget) -> Result<Json, Error> {
        check_unfinished(game)?;
        let table = self.table(game);
        if !game.to_place.is_empty() {
            return self.placing_options(game, table);
        }
        let is_exact = table.is_some();
        let ratings = self.ratings((game.turn_start.position.clone(), query(game, table, depth)), budget)?;
        // The ratings may have used up their time. Listing gets its own, so that the values found so far are shown.
        let budget = &budget.clone().with_timeout(self.thinking_time.max(Duration::from_secs(1)));
        let turns = ratings.turns(&game.position, game.moves_left(), budget);
        let turns =
            turns.map_err(|stop| Error::Limit(format!("there are too many turns to list: {stop}")))?;
        let steps = ratings.steps(game, &turns, budget);
        let stop = ratings.stop.or(budget.check().err()).map(|stop| stop.to_string());
        Ok(json!({"exact": is_exact, "groups": groups(&turns, step_names), "steps": steps, "stop": stop}))
    }

    fn ratings(&self, question: (Position, AnalyseQuery), budget: &Budget) -> Result<Arc<Ratings>, Error> {
        if let Some(kept) = lock(&self.ratings).iter().find(|kept| kept.question == question) {
            return Ok(kept.clone());
        }
        let ratings = Arc::new(Ratings::new(question, &self.for_analysis(budget))?);
        // Asking again would only run out of time again, unless the page ended the question.
        if !budget.is_interrupted() {
            let mut kept = lock(&self.ratings);
            kept.insert(0, ratings.clone());
            kept.truncate(KEPT_RATINGS);
        }
        Ok(ratings)
    }

    /// The same, for the ways to finish a set-up.
    fn placing_options(&self, game: &Game, table: Option<Table>) -> Result<Json, Error> {
        let table = table.ok_or_else(|| Error::Usage("values for placing need this game's table".into()))?;
        let placed = Lineup::of(&game.position, game.mover());
        let rest = |lineup: &Lineup| {
            let rest = lineup.pieces().iter().filter(|piece| !placed.pieces().contains(piece));
            rest.map(|&(square, piece)| placer::step_name(square, piece)).collect_vec()
        };
        let rated = self.placer.rate(game, &table)?;
        let open = rated
            .iter()
            .filter(|(lineup, _)| placed.pieces().iter().all(|piece| lineup.pieces().contains(piece)));
        let open = open
            .map(|(lineup, value)| (rest(lineup), Some(*value)))
            .sorted_by_key(|&(_, value)| rank(value))
            .collect_vec();
        let steps = open
            .iter()
            .flat_map(|(steps, value)| steps.iter().map(move |step| (step, *value)))
            .unique_by(|&(step, _)| step);
        let steps: serde_json::Map<_, _> = steps.map(|(step, value)| (step.clone(), rating(value))).collect();
        Ok(json!({"exact": true, "groups": groups(&open, Vec::clone), "steps": steps, "stop": null}))
    }
}

/// The turns are in order of value.
fn groups<T>(turns: &[(T, Option<Value>)], steps: impl Fn(&T) -> Vec<String>) -> Vec<Json> {
    let group = |group: &[(T, Option<Value>)]| {
        let listed = group.iter().take(LISTED_TURNS).map(|(turn, _)| steps(turn)).collect_vec();
        json!({"value": rating(group[0].1), "count": group.len(), "turns": listed})
    };
    turns.chunk_by(|(_, a), (_, b)| a == b).map(group).collect()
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
        Ok(Self { values: known.collect(), stop: analysis.stop, question })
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
