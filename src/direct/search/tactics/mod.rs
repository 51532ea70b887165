//! The questions about the next turn or two, which the deeper searches ask millions of times: whether the
//! mover has a mate, which turns are safe, and whether the mover wins at once.
//!
//! A turn is *safe* if it drops no piece and the opponent then has no mate. The callers look for the mover's
//! own mate first, and dropping one's own piece is no better than having no push, so only the safe turns need
//! to be searched. A player is *stuck* if they have neither a mate nor a push that drops nothing, and a
//! *trap* is a turn that leaves the opponent stuck.
//!
//! The trait [`Tactics`] has the questions. `any_moves` answers them for any game, and `two_moves` much
//! faster for two moves a turn on a small board. The other files are their tools.

mod any_moves;
mod cage;
pub(super) mod mates;
pub(super) mod move_tree;
pub(crate) mod probe;
pub(super) mod stuck;
mod sure_reply;
#[cfg(test)]
mod tests;
pub(super) mod threat;
mod traits;
mod trap;
mod two_moves;

use std::sync::Arc;

pub(super) use any_moves::AnyMoves;
pub(super) use traits::{Rigour, Scope, Tactics};

use super::game::Game;
use crate::direct::bits::Word;

/// The quickest tactics for a small board, with tables of at most this many bytes.
pub(super) fn for_word<W: Word>(game: &Arc<Game<W>>, bytes: u64) -> Box<dyn Tactics<W>> {
    match game.move_limit {
        2 => Box::new(two_moves::TwoMoves::new(game, bytes)),
        _ => Box::new(AnyMoves::new(game, bytes)),
    }
}
