//! `pushfight.analyse` and `pushfight.review`.

use pushfight::analyse::{self as library, AnalyseQuery, RatedTurn, ReviewedTurn};
use pushfight::game::Value;
use pyo3::prelude::*;

use crate::arguments::{Keyword, Object, optional_whole};
use crate::errors::OrRaise;
use crate::position::Position;
use crate::results::Fields;
use crate::table::Table;
use crate::turn::Turn;
use crate::work::Limits;

fn query(position: &Position, depth: &Keyword, moves: &Keyword, table: &Keyword) -> PyResult<AnalyseQuery> {
    position.0.position.check_unfinished().or_raise()?;
    let query = AnalyseQuery::new(position.limit(moves)?);
    let query = optional_whole("depth", depth)?.into_iter().fold(query, AnalyseQuery::depth);
    Ok(Table::of(table)?.into_iter().fold(query, AnalyseQuery::table))
}

fn rated(py: Python<'_>, turn: Option<Turn>, value: Option<Value>) -> PyResult<Object<'_>> {
    py.check_signals()?;
    Fields::new(py)
        .with("turn", turn)?
        .with("answer", value.map_or("unknown", Value::name))?
        .with("depth", value.and_then(Value::depth))?
        .build("RatedTurn")
}

/// Every turn with its value for the mover, the best first. The keywords are as for `solve`.
///
/// With no `depth` and no `table` it goes on until every value is known, or a limit is reached.
#[pyfunction]
#[pyo3(signature = (position, *, depth=None, moves=None, table=None, timeout=None, threads=None, memory=None))]
pub fn analyse<'py>(
    position: &Object<'py>,
    depth: Keyword,
    moves: Keyword,
    table: Keyword,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let py = position.py();
    let position = Bound::new(py, Position::of(position)?)?;
    let (query, start) = (query(position.get(), &depth, &moves, &table)?, &position.get().0.position);
    let mut analysis =
        Limits::new(timeout, &threads, &memory)?.run(py, |budget| library::turns(start, &query, budget))?;
    let turns = std::mem::take(&mut analysis.turns).into_iter();
    let turns = turns.map(|RatedTurn { turn, value, .. }| rated(py, Some(Turn::on(&position, turn)), value));
    Fields::of(py, &analysis)?.with("turns", turns.collect::<PyResult<Vec<_>>>()?)?.build("Analysis")
}

/// Values each turn of a game beside the best that its player had, and names the mistakes.
///
/// With a `depth`, it then works back from the game's result. The keywords are as for `solve`.
#[pyfunction]
#[pyo3(signature = (position, game, *, depth=None, moves=None, table=None, timeout=None, threads=None, memory=None))]
pub fn review<'py>(
    position: &Object<'py>,
    game: &Object,
    depth: Keyword,
    moves: Keyword,
    table: Keyword,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let py = position.py();
    let (position, game) = (Position::of(position)?, Turn::all_of("game", game)?);
    let (query, start) = (query(&position, &depth, &moves, &table)?, &position.0.position);
    let review = Limits::new(timeout, &threads, &memory)?
        .run(py, |budget| library::review(start, &game, &query, budget))?;
    let reviewed = |(reviewed, played): (&ReviewedTurn, Turn)| {
        let best = reviewed.best_turn.clone().map(|best| played.instead(py, best));
        let best = rated(py, best, reviewed.best_value)?;
        Fields::of(py, reviewed)?.with("turn", played)?.with("best", best)?.build("ReviewedTurn")
    };
    let turns = review.turns.iter().zip(Turn::line(py, &position.0, game)?).map(reviewed);
    let turns = turns.collect::<PyResult<Vec<_>>>()?;
    Fields::of(py, &review)?.with("turns", turns)?.with("reach", review.reach())?.build("Review")
}
