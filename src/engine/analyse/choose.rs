//! A turn to play.
//!
//! Most turns of an even position are undecided at any depth within reach, so a guess orders them: pieces want to
//! be far from open edges, and to have room. The first turn in that order that does not lose is played, which spares
//! valuing the rest.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::judge::{on_deep_stack, result_of};
use super::list::{RatedTurn, replayed};
use super::query::AnalyseQuery;
use crate::direct::search::GameSearch;
use crate::direct::tablebase::turns::{merit, within};
use crate::game::{Board, Cell, Direction, Position, Turn, Value, distinct_turns, flood};
use crate::runtime::{Budget, Error, Stop, limits};

/// The worth of a piece that is 0, 1, 2 or more steps from a square with an open edge.
const SAFETY: [i64; 4] = [0, 30, 46, 52];

/// The worth of each hole beside a piece.
const ROOM: i64 = 2;

/// Chance adds up to this much to a turn's worth, so that games differ.
const CHANCE: i64 = 8;

/// A best turn within the query's depth, or the best found when the budget runs out. `seed` picks among equals.
///
/// `None` if the mover has no turn that keeps their pieces on the board, or none was found in time.
///
/// ```
/// use pushfight::analyse::{AnalyseQuery, choose};
/// use pushfight::game::MoveLimit;
///
/// let query = AnalyseQuery::new(MoveLimit::STANDARD).depth(2);
/// let chosen = choose(&"oO.x".parse()?, &query, 0, &Default::default())?.expect("White has a turn");
/// assert_eq!(chosen.value, Some(pushfight::Value::Win(1)));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn choose(
    position: &Position,
    query: &AnalyseQuery,
    seed: u64,
    budget: &Budget,
) -> Result<Option<RatedTurn>, Error> {
    let table = query.checked_table(position, budget)?;
    let candidates = by_promise(position, query, seed, budget);
    if let Some(table) = table {
        let mut best: Option<RatedTurn> = None;
        for turn in candidates {
            let value = within(table.turn_value(&result_of(position, &turn))?, query.depth);
            if best.as_ref().is_none_or(|best| merit(value) > best.merit()) {
                best = Some(RatedTurn { turn, value: Some(value) });
            }
        }
        return Ok(best);
    }
    let Some(first) = candidates.first() else { return Ok(None) };
    let mut chosen = RatedTurn { turn: first.clone(), value: None };
    // Whatever stops the search, the turn that held out longest is still there to be played.
    let _ = on_deep_stack(|| deepen(position, &candidates, query, &mut chosen, budget));
    Ok(Some(RatedTurn { turn: replayed(position, chosen.turn, query.moves)?, ..chosen }))
}

fn deepen(
    position: &Position,
    mut candidates: &[Turn],
    query: &AnalyseQuery,
    chosen: &mut RatedTurn,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut search = GameSearch::new(position.board(), query.moves, budget);
    for depth in 1..=query.depth.unwrap_or(limits::DEPTH) {
        if let Some(winning) = search.winning_turn(position, Some(depth), budget)? {
            *chosen = RatedTurn { turn: winning.turn, value: Some(Value::Win(depth)) };
            return Ok(());
        }
        loop {
            budget.check()?;
            match candidates {
                [turn, rest @ ..] if search.wins(&result_of(position, turn).position, depth, budget)? => {
                    candidates = rest
                }
                [turn, ..] => break chosen.turn = turn.clone(),
                [] => {
                    chosen.value = Some(Value::Loss(depth));
                    return Ok(());
                }
            }
        }
    }
    chosen.value = query.depth.map(|_| Value::Undecided);
    Ok(())
}

/// The turns that can be listed in half the time, mates first and then the most promising.
fn by_promise(position: &Position, query: &AnalyseQuery, seed: u64, budget: &Budget) -> Vec<Turn> {
    let listing = budget.time_left().map_or(budget.clone(), |left| budget.clone().with_timeout(left / 2));
    let board = position.board();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let safety = safety(board);
    let worth = |after: &Position, cell| {
        let room = board.neighbours(cell).filter(|&next| after.is_hole(next)).count() as i64;
        let worth = safety[cell.index()] + ROOM * room;
        after.at(cell).map_or(0, |piece| if piece.colour == position.mover() { worth } else { -worth })
    };
    let ranked =
        distinct_turns(position, query.moves, &listing).map_while(Result::ok).map(|(turn, played)| {
            let total: i64 = board.cells().map(|cell| worth(&played.position, cell)).sum();
            (Reverse((played.fallen.is_some(), total + rng.random_range(0..=CHANCE))), turn)
        });
    ranked.sorted_by_key(|&(rank, _)| rank).map(|(_, turn)| turn).collect()
}

/// For each cell, the worth of a piece there, by its steps to a square with an open edge.
pub(crate) fn safety(board: &Board) -> Vec<i64> {
    let is_rim = |&cell: &Cell| Direction::ALL.into_iter().any(|side| board.is_open(cell, side));
    let rim: Vec<Cell> = board.cells().filter(is_rim).collect();
    let mut distances = vec![usize::MAX; board.cell_count()];
    rim.iter().for_each(|cell| distances[cell.index()] = 0);
    for (cell, before) in flood(board, &rim, |_, _| true) {
        distances[cell.index()] = distances[before.index()] + 1;
    }
    distances.into_iter().map(|steps| SAFETY[steps.min(SAFETY.len() - 1)]).collect()
}
