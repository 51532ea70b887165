//! Lets `verify` test the shortcuts of the tactics against the plain rules, one position at a time.
//!
//! A wrong shortcut seldom changes the value of a game, so comparing values alone would be a weak test.

use super::cage::{self, Cage};
use super::for_word;
use super::sure_reply::{self, Reply};
use super::trap::Traps;
use crate::direct::bits::{Bits, Wide, Word};
use crate::direct::layout::bits_needed;
use crate::direct::search::game::Game;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::{Meter, Stop};

/// The memory for the tables of one probe.
const BYTES: u64 = 1 << 24;

/// Whether the shortcuts are used on this position's board.
pub(crate) fn has_shortcuts(position: &Position) -> bool {
    bits_needed(position.board()) <= 128
}

/// The turns that are said to drop no piece and to leave the opponent no mate. The mover must have no mate.
pub(crate) fn safe_turns(
    position: &Position,
    moves: MoveLimit,
    meter: &mut Meter,
) -> Result<Vec<Turn>, Stop> {
    fn with<W: Word>(position: &Position, moves: MoveLimit, meter: &mut Meter) -> Result<Vec<Turn>, Stop> {
        let game = Game::<W>::new(position.board(), moves);
        let turns = for_word(&game, BYTES).safe_turns(&game.state(position), usize::MAX, meter)?;
        Ok(turns.iter().map(|turn| turn.to_turn(&game.layout)).collect())
    }
    let list = if bits_needed(position.board()) <= 64 { with::<u64> } else { with::<u128> };
    list(position, moves, meter)
}

/// Whether it is said that the mover's pieces cannot be stuck against this many enemy pieces. The position
/// must have an anchor, and a turn at least one move.
pub(crate) fn is_never_stuck(position: &Position, moves: MoveLimit, meter: &mut Meter) -> Result<bool, Stop> {
    let game = Game::<u128>::new(position.board(), moves);
    let state = game.state(position);
    let kings = state.pushers();
    let enemies = state.foe.count();
    let mut bands =
        cage::bands(&game.layout).into_iter().filter(|band| band.meets(&state.anchor)).chain([state.anchor]);
    Ok(bands.any(|band| Cage::is_impossible(&game.layout, &band, &state.own, &kings, enemies))
        || !Traps::new(&game, BYTES).may_be_trapped(&state.own, &kings, enemies, meter)?)
}

/// Whether the proof for roomy boards says that the opponent has a mate, or else any turn, after every quiet turn.
pub(crate) fn has_sure_reply(
    position: &Position,
    moves: MoveLimit,
    is_mate: bool,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let game = Game::<Wide>::new(position.board(), moves);
    sure_reply::is_sure(&game, &game.state(position), if is_mate { Reply::Mate } else { Reply::Any }, meter)
}
