//! Every turn that a certificate gives is played by the plain rules.

use super::records::{ensure, rejected};
use crate::game::{MoveLimit, Played, Position, Turn};
use crate::runtime::{Halt, Meter};

/// Moves between looks at the budget. On a large board, one move can cross a million squares.
const MOVES_PER_CHECK: usize = 16;

/// [`Position::play_within`], but a long turn heeds the budget.
pub(crate) fn replay(
    position: &Position,
    turn: &Turn,
    moves: MoveLimit,
    meter: &Meter,
) -> Result<Played, Halt> {
    ensure!(
        moves.allows(turn.move_count()),
        "a turn has {} moves, and the limit is {moves}",
        turn.move_count()
    );
    let mut position = position.clone();
    for steps in turn.moves().chunks(MOVES_PER_CHECK) {
        meter.budget().check()?;
        steps.iter().try_for_each(|&step| position.make_move(step)).map_err(rejected)?;
    }
    position.play(&Turn::new(Vec::new(), turn.push())).map_err(rejected)
}
