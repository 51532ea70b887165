//! The questions about the next turn or two, which the deeper searches ask millions of times.
//!
//! A turn is *safe* if it drops no piece and the opponent then has no mate. The callers look for the mover's
//! own mate first, and dropping one's own piece is no better than having no push, so only safe turns matter.

mod cage;
mod general;
pub(super) mod mates;
pub(super) mod moves;
pub(crate) mod probe;
pub(super) mod stuck;
#[cfg(test)]
mod tests;
pub(super) mod threat;
mod traits;
mod trap;
mod two_moves;

use std::sync::Arc;

pub(super) use general::AnyMoves;
pub(super) use traits::{Rigour, Scope, Tactics};

use super::game::Game;
use crate::direct::bits::Word;

/// The quickest tactics for a board of one word, with tables of at most this many bytes.
pub(super) fn for_word<W: Word>(game: &Arc<Game<W>>, bytes: u64) -> Box<dyn Tactics<W>> {
    match game.moves {
        2 => Box::new(two_moves::TwoMoves::new(game, bytes)),
        _ => Box::new(AnyMoves::new(game, bytes)),
    }
}
