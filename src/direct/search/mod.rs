//! The `search` engine for games.
//!
//! Four methods take turns, as `schedule` allots:
//! - exact deepening rules out one depth after another;
//! - narrow search tries only the winner's most promising turns, and finds deep wins long before that;
//! - the search over `zones` follows forced play to any depth, for many positions at once;
//! - the `graph` of positions proves draws, and settles any game with few positions.
//!
//! All but the third leave the last turn or two to the `tactics`. The tuning numbers are in `tuning`.

mod crew;
mod deepen;
mod features;
pub mod fitting;
mod game;
mod graph;
mod killers;
mod line;
mod methods;
mod network;
mod order;
mod questions;
#[cfg(test)]
pub(crate) mod samples;
mod schedule;
mod standing;
mod tactics;
mod transposition;
mod tuning;
mod width;
mod zones;

use crate::game::{GameProgress, MoveLimit, Position, Solution};
use crate::runtime::{Budget, Stop};
pub(crate) use questions::GameSearch;
pub(crate) use zones::{TieKind, ZoneProof, ZoneStep};
pub(crate) use {tactics::probe as tactics_probe, zones::probe as zones_probe};

/// The value of a position: at its least depth if `depth` limits it, and otherwise as first proved. If the
/// search over zones proved a win or loss, its proof comes too.
pub(crate) fn solve(
    position: &Position,
    moves: MoveLimit,
    depth: Option<u32>,
    progress: &GameProgress,
    budget: &Budget,
) -> Result<(Solution, Option<ZoneProof>), Stop> {
    let mut search = GameSearch::new(position.board(), moves, budget);
    let solution = search.solve(position, depth, progress, budget)?;
    let proof = search.known_zone_proof(position, solution.value);
    Ok((solution, proof))
}
