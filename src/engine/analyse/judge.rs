//! Values many positions and turns of one board together.
//!
//! A search deepens on all of them in step, so that one hard question hides no easy answer when time runs out, and
//! neighbouring positions meet each other's results in the search's tables.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::query::AnalyseQuery;
use crate::direct::search::GameSearch;
use crate::direct::tablebase::Table;
use crate::direct::tablebase::turns::{value_of_turn, within};
use crate::game::{Played, Position, Turn, Value};
use crate::runtime::{Budget, Error, Halt, Stop, stack};

/// Deepening never proves a draw. So from this depth on, each round is followed by a brief search with no limit on depth.
const FIRST_UNLIMITED_DEPTH: u32 = 3;

/// What such a search may spend on a question, besides that question's share of the time so far.
const LEAST_ATTEMPT: Duration = Duration::from_millis(2);

/// A thread takes this many questions at once, since neighbours in the list tend to have the same refutation.
const MOST_IN_A_RUN: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Question<'a> {
    /// What is this worth to its mover?
    Position(&'a Position),
    /// What is this legal turn worth to its player? It is played whenever it is asked about, since the results of all
    /// the turns of a large board would not fit in memory.
    Turn(&'a Position, &'a Turn),
}

pub(super) struct Findings {
    /// For each question; `None` if the budget ran out first.
    pub(super) values: Vec<Option<Value>>,
    pub(super) stop: Option<Stop>,
    /// No question without a value has a win or loss within this depth.
    pub(super) ruled_out: Option<u32>,
}

pub(super) enum Judge {
    Table(Table),
    /// One for each thread.
    Search(Vec<GameSearch>),
}

type Entry<'a> = (Question<'a>, &'a mut Option<Value>);
type Attempt<'a> = &'a (dyn Fn(&mut GameSearch, Question<'_>, &Budget) -> Result<Option<Value>, Stop> + Sync);

impl Judge {
    pub(super) fn new(position: &Position, query: &AnalyseQuery, budget: &Budget) -> Result<Self, Error> {
        Ok(query.checked_table(position, budget)?.map(Self::Table).unwrap_or_else(|| {
            let search = GameSearch::new(position.board(), query.moves, budget);
            let others: Vec<_> = (1..budget.threads().get()).map(|_| search.fork()).collect();
            Self::Search([search].into_iter().chain(others).collect())
        }))
    }

    pub(super) fn answer(
        &mut self,
        questions: &[Question<'_>],
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Findings, Error> {
        let mut values = vec![None; questions.len()];
        let mut ruled_out = None;
        let mut open: Vec<Entry<'_>> = questions.iter().copied().zip(&mut values).collect();
        let outcome = match self {
            Self::Table(table) => open.iter_mut().try_for_each(|(question, value)| {
                budget.check()?;
                **value = Some(question.look_up(table, budget)?);
                Ok(())
            }),
            Self::Search(searches) => {
                deepen(searches, open, depth, &mut ruled_out, budget).map_err(Halt::from)
            }
        };
        let stop = outcome.err().map(crate::engine::supervise::reason).transpose()?.map(|(stop, _)| stop);
        let values = values.into_iter().map(|value| value.map(|value| within(value, depth))).collect();
        Ok(Findings { values, stop, ruled_out })
    }
}

fn deepen(
    searches: &mut [GameSearch],
    mut open: Vec<Entry<'_>>,
    most: Option<u32>,
    ruled_out: &mut Option<u32>,
    budget: &Budget,
) -> Result<(), Stop> {
    let start = Instant::now();
    let mut deepening = Duration::ZERO;
    for depth in 0..=most.unwrap_or(u32::MAX) {
        if open.is_empty() {
            break;
        }
        budget.report(format_args!("depth {depth}: {} values to go; Ctrl-C prints those known", open.len()));
        let round = Instant::now();
        attempt_all(
            searches,
            &mut open,
            &|search, question, budget| question.at(depth, search, budget),
            budget,
        )?;
        *ruled_out = Some(depth);
        deepening += round.elapsed();
        // If a depth is asked about, the unlimited searches pay only while much deepening is still to come.
        if depth >= FIRST_UNLIMITED_DEPTH && most.is_none_or(|most| most > 2 * depth) {
            // With no depth to end at, only they can finish the work, so their time doubles every round.
            let spent = if most.is_none() { start.elapsed() } else { deepening };
            let time = LEAST_ATTEMPT + spent.div_f64(open.len().max(1) as f64);
            let unlimited: Attempt<'_> = &|search, question, budget| {
                question
                    .exact_value(search, &budget.clone().with_timeout(time))
                    .map(Some)
                    .or_else(|_| budget.check().map(|()| None))
            };
            attempt_all(searches, &mut open, unlimited, budget)?;
        }
    }
    open.into_iter().for_each(|(_, value)| *value = Some(Value::Undecided));
    Ok(())
}

/// Tries each open question once, on all threads, and takes those that get a value off the list.
fn attempt_all(
    searches: &mut [GameSearch],
    open: &mut Vec<Entry<'_>>,
    attempt: Attempt<'_>,
    budget: &Budget,
) -> Result<(), Stop> {
    let (workers, budget) = budget.split(open.len());
    let run_length = (open.len() / workers / MOST_IN_A_RUN).clamp(1, MOST_IN_A_RUN);
    let runs = Mutex::new(open.chunks_mut(run_length));
    let next_run = || runs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = |search: &mut GameSearch| {
        std::iter::from_fn(next_run).flatten().try_for_each(|(question, value)| {
            budget.check()?;
            attempt(search, *question, &budget).map(|found| **value = found)
        })
    };
    let outcome = std::thread::scope(|scope| {
        let threads: Vec<_> =
            searches.iter_mut().take(workers).map(|search| stack::spawn(scope, || work(search))).collect();
        threads.into_iter().try_for_each(|thread| thread.map_or(Err(Stop::Thread), stack::join))
    });
    open.retain(|(_, value)| value.is_none());
    outcome
}

/// Runs a search on a thread with room for its recursion.
pub(super) fn on_deep_stack<T: Send>(search: impl FnOnce() -> Result<T, Stop> + Send) -> Result<T, Stop> {
    std::thread::scope(|scope| stack::spawn(scope, search).map_or(Err(Stop::Thread), stack::join))
}

pub(super) fn result_of(position: &Position, turn: &Turn) -> Played {
    position.play(turn).expect("the plain rules have listed or played this turn")
}

impl Question<'_> {
    fn look_up(self, table: &Table, budget: &Budget) -> Result<Value, Halt> {
        match self {
            Self::Position(position) => table.covered_value(position, budget),
            Self::Turn(position, turn) => Ok(table.turn_value(&result_of(position, turn))?),
        }
    }

    /// The win or loss at this depth, given that there is none sooner.
    fn at(self, depth: u32, search: &mut GameSearch, budget: &Budget) -> Result<Option<Value>, Stop> {
        Ok(match self {
            Self::Turn(..) if depth == 0 => None,
            Self::Turn(position, turn) => match result_of(position, turn) {
                Played { fallen: Some(_), .. } => Some(Value::Win(1)),
                played if search.wins(&played.position, depth, budget)? => Some(Value::Loss(depth)),
                played => search.loses(&played.position, depth - 1, budget)?.then_some(Value::Win(depth)),
            },
            Self::Position(position) if search.wins(position, depth, budget)? => Some(Value::Win(depth)),
            Self::Position(position) => search.loses(position, depth, budget)?.then_some(Value::Loss(depth)),
        })
    }

    /// The exact value, with no limit on depth. A turn that mates has been settled before.
    fn exact_value(self, search: &mut GameSearch, budget: &Budget) -> Result<Value, Stop> {
        match self {
            Self::Turn(position, turn) => {
                let played = result_of(position, turn);
                Question::Position(&played.position).exact_value(search, budget).map(value_of_turn)
            }
            Self::Position(position) => {
                let proved = search.value(position, None, budget)?;
                proved.depth().map_or(Ok(proved), |depth| search.value(position, Some(depth), budget))
            }
        }
    }
}
