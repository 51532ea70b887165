//! Writes out a game that shows a win in the table.

use super::deepen::Prover;
use super::tactics::mates::mate;
use super::transposition::Winner;
use super::width::Width;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::runtime::{Meter, Stop};

const PROVED: &str = "a proved win can be played out";

/// The line of a win that was proved at this depth and width.
///
/// The loser takes the turn that holds out longest against that width, so at full width and least depth the
/// winner has exactly that many turns.
pub(super) fn line<B: Bits>(
    prover: &mut Prover<B>,
    root: &State<B>,
    mut winner: Winner,
    mut depth: u32,
    width: Width,
    meter: &mut Meter,
) -> Result<Vec<Play>, Stop> {
    let game = prover.game.clone();
    let mut state = root.clone();
    let mut line = Vec::new();
    while winner == Winner::Mover || depth > 0 {
        let (play, left) = match winner {
            Winner::Mover => {
                winning_turn(prover, &state, depth, width, meter).map(|(play, depth)| (play, depth - 1))?
            }
            Winner::Opponent => match stubborn_turn(prover, &state, depth, width, meter)? {
                Some(found) => found,
                None => break,
            },
        };
        (state, winner, depth) = (state.after(&game.layout, &play).expect(PROVED), winner.next(), left);
        line.push(play);
    }
    // The loser has no safe turn. Any turn and the mate follow, unless the loser is stuck.
    if let Some(play) = prover.any_turn(&state, meter)? {
        let last = state.after(&game.layout, &play).expect(PROVED);
        line.extend([play, mate(&game, &last, meter)?.expect(PROVED)]);
    }
    Ok(line)
}

/// The turn of a win that was proved at this depth, and the depth that it needs.
///
/// It looks in the table first. Failing that it searches again, wider if the table has forgotten too much.
pub(super) fn winning_turn<B: Bits>(
    prover: &mut Prover<B>,
    state: &State<B>,
    depth: u32,
    mut width: Width,
    meter: &mut Meter,
) -> Result<(Play, u32), Stop> {
    let table = prover.table.clone();
    let mut left = None;
    if depth > prover.tactics.sight() {
        let found = prover.tactics.safe_turn_to(state, meter, &mut |next| {
            left = table.get(next.key(), Winner::Opponent).win_within(depth - 1);
            left.is_some()
        })?;
        if let Some((play, left)) = found.zip(left) {
            return Ok((play, left + 1));
        }
    }
    loop {
        if let Some((depth, play)) = prover.attack(state, depth, width, meter)? {
            return Ok((play, depth));
        }
        width = width.wider().expect(PROVED);
    }
}

/// The safe turn that puts off a loss within `depth` longest, and the depth that the winner then needs.
fn stubborn_turn<B: Bits>(
    prover: &mut Prover<B>,
    state: &State<B>,
    depth: u32,
    width: Width,
    meter: &mut Meter,
) -> Result<Option<(Play, u32)>, Stop> {
    let table = prover.table.clone();
    for depth in (2..=depth).rev() {
        let mut found = prover.tactics.safe_turn_to(state, meter, &mut |next| {
            let entry = table.get(next.key(), Winner::Mover);
            entry.fails(depth - 1, Width::FULL)
                || (width < Width::FULL && entry.win_within(depth) == Some(depth))
        })?;
        if found.is_none() {
            found = prover.defend(state, depth - 1, width, meter)?.ok();
        }
        if let Some(play) = found {
            return Ok(Some((play, depth)));
        }
    }
    Ok(prover.tactics.safe_turn_to(state, meter, &mut |_| true)?.map(|play| (play, 1)))
}
