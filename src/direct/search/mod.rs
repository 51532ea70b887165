//! The `search` engine for games: it finds out who wins from a position, and how soon.
//!
//! **Start with `control.rs`**, which says what the four methods are, and decides which of them runs when.
//! `docs/methods/game-search.md` works through an example.
//!
//! | Part | Files |
//! | --- | --- |
//! | what the rest of the crate calls | `interface` |
//! | the control of the search | `control`, with its numbers in `tuning` |
//! | what is kept from one question to the next | `game` (the board and the limit on moves), `workspace` (the tables) |
//! | full-width and narrow search | `depth_first`, with `transposition`, `killers`, `width`, `parallel` and `line` |
//! | the order in which they try turns | `order`, with `features` and `network`; `fitting` serves the network's trainer |
//! | the search over zones | `zones/` |
//! | the graph of positions | `graph` |
//! | listing turns, and the last two turns of a game | `tactics/` |
//!
//! Throughout, a *depth* counts the winner's turns, and a turn is *safe* if it drops no piece and leaves the
//! opponent no mate.

mod control;
mod depth_first;
mod features;
pub mod fitting;
mod game;
mod graph;
mod interface;
mod killers;
mod line;
mod network;
mod order;
mod parallel;
mod tactics;
#[cfg(test)]
pub(crate) mod test_positions;
mod transposition;
mod tuning;
mod width;
mod workspace;
mod zones;

use crate::game::{GameProgress, MoveLimit, Position, Solution};
use crate::runtime::{Budget, Stop};
pub(crate) use interface::GameSearch;
pub(crate) use zones::{TieKind, ZoneProof, ZoneStep};
pub(crate) use {tactics::probe as tactics_probe, zones::probe as zones_probe};

/// Finds the value of a position. With a limit on `depth`, a win or loss comes at its least depth. With none,
/// it comes at the depth at which it was first proved. If the search over zones proved it, that proof is
/// returned too.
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
