//! The `search` engine for games.
//!
//! Three methods take turns, each with an allowance of work that doubles every round:
//! - exact deepening rules out one depth after another;
//! - narrow search tries only the winner's most promising turns, and finds deep wins long before that;
//! - the graph of positions follows forced play to any depth, and proves draws.

mod deepen;
mod escape;
mod graph;
mod line;
mod order;
mod pairs;
mod questions;
mod schedule;
mod split;
mod stuck;
mod table;
mod threat;
mod trap;
mod turns;
mod worker;

use crate::game::{GameProgress, MoveLimit, Position, Solution};
use crate::runtime::{Budget, Stop};
pub(crate) use questions::GameSearch;

/// The value of a position: at its least depth if `depth` limits it, and otherwise as first proved.
pub(crate) fn solve(
    position: &Position,
    moves: MoveLimit,
    depth: Option<u32>,
    progress: &GameProgress,
    budget: &Budget,
) -> Result<Solution, Stop> {
    GameSearch::new(position.board(), moves, budget).solve(position, depth, progress, budget)
}
