//! Finds a line of play that shows a win which the depth-first search or the graph has proved.
//!
//! The transposition table holds depths and no turns. So each turn is found again, by looking up the
//! positions that the safe turns lead to. Where the table has dropped an entry, the position is searched once
//! more.

use super::depth_first::Searcher;
use super::tactics::mates::mate;
use super::transposition::Winner;
use super::width::Width;
use crate::direct::bits::Bits;
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

const PROVED: &str = "a proved win can be played out";

/// The line of a win that was proved at this depth and width.
///
/// The loser takes the turn that holds out longest against that width, so at full width and least depth the
/// winner has exactly that many turns.
pub(super) fn line<B: Bits>(
    searcher: &mut Searcher<B>,
    root: &State<B>,
    mut winner: Winner,
    mut depth: u32,
    width: Width,
    meter: &mut Meter,
) -> Result<Vec<BitTurn>, Stop> {
    let game = searcher.game.clone();
    let mut state = root.clone();
    let mut line = Vec::new();
    while winner == Winner::Mover || depth > 0 {
        let (turn, left) = match winner {
            Winner::Mover => {
                winning_turn(searcher, &state, depth, width, meter).map(|(turn, depth)| (turn, depth - 1))?
            }
            Winner::Opponent => match longest_defence(searcher, &state, depth, width, meter)? {
                Some(found) => found,
                None => break,
            },
        };
        (state, winner, depth) = (state.after(&game.layout, &turn).expect(PROVED), winner.next(), left);
        line.push(turn);
    }
    // The loser has no safe turn. Any turn and the mate follow, unless the loser is stuck.
    if let Some(turn) = searcher.any_turn(&state, meter)? {
        let last = state.after(&game.layout, &turn).expect(PROVED);
        line.extend([turn, mate(&game, &last, meter)?.expect(PROVED)]);
    }
    Ok(line)
}

/// The first turn of a win that was proved within `depth`, and the depth within which that turn wins.
///
/// It looks in the table first. Failing that, it searches again, and widens the search until the win is
/// found.
pub(super) fn winning_turn<B: Bits>(
    searcher: &mut Searcher<B>,
    state: &State<B>,
    depth: u32,
    mut width: Width,
    meter: &mut Meter,
) -> Result<(BitTurn, u32), Stop> {
    let table = searcher.table.clone();
    let mut left = None;
    if depth > searcher.tactics.quick_depth() {
        let found = searcher.tactics.safe_turn_to(state, meter, &mut |next| {
            left = table.get(next.key(), Winner::Opponent).win_within(depth - 1);
            left.is_some()
        })?;
        if let Some((turn, left)) = found.zip(left) {
            return Ok((turn, left + 1));
        }
    }
    loop {
        if let Some((depth, turn)) = searcher.attack(state, depth, width, meter)? {
            return Ok((turn, depth));
        }
        width = width.wider().expect(PROVED);
    }
}

/// The safe turn that puts off a loss within `depth` for longest, and the depth that the winner then needs.
/// It is `None` if no turn is safe.
fn longest_defence<B: Bits>(
    searcher: &mut Searcher<B>,
    state: &State<B>,
    depth: u32,
    width: Width,
    meter: &mut Meter,
) -> Result<Option<(BitTurn, u32)>, Stop> {
    let table = searcher.table.clone();
    for depth in (2..=depth).rev() {
        let mut found = searcher.tactics.safe_turn_to(state, meter, &mut |next| {
            let entry = table.get(next.key(), Winner::Mover);
            entry.fails(depth - 1, Width::FULL)
                || (width < Width::FULL && entry.win_within(depth) == Some(depth))
        })?;
        if found.is_none() {
            found = searcher.defend(state, depth - 1, width, meter)?.ok();
        }
        if let Some(turn) = found {
            return Ok(Some((turn, depth)));
        }
    }
    Ok(searcher.tactics.safe_turn_to(state, meter, &mut |_| true)?.map(|turn| (turn, 1)))
}
