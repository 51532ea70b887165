//! Finds a line of play that shows a win which the search over zones has proved.
//!
//! The winner plays the turn of the lemma that covers each position. The loser plays the turn that holds out
//! longest.

use super::claim::{Claim, Query};
use super::search::ZoneSearch;
use crate::direct::bits::Wide;
use crate::direct::search::tactics::mates::mate;
use crate::direct::search::tactics::stuck::any_turn;
use crate::direct::search::transposition::Winner;
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

const PROVED: &str = "every turn from a lost zone leads to a mate or a won zone";

/// The line of a win within `depth`. If that is the `least` depth, the winner has exactly so many turns.
/// There is no line only if the lemmas for that cannot be found.
pub(in crate::direct::search) fn line(
    zones: &mut ZoneSearch,
    root: &State<Wide>,
    mut winner: Winner,
    mut depth: u32,
    least: bool,
    meter: &mut Meter,
) -> Result<Option<Vec<BitTurn>>, Stop> {
    let game = zones.game.clone();
    let mut state = root.clone();
    let mut line = Vec::new();
    let query = if winner == Winner::Mover { Query::WinsWithin(depth) } else { Query::LosesWithin(depth) };
    if zones.search(&state, query, meter)?.is_none() {
        return Ok(None);
    }
    loop {
        meter.spend(game.layout.unit_work)?;
        let turn = if winner == Winner::Mover {
            let lemma = zones.recall(&state, Query::WinsWithin(depth));
            match lemma.map(|lemma| (lemma.claim, lemma.turn)) {
                Some((Claim::Wins(needed), Some(turn))) => {
                    depth = needed - 1;
                    turn
                }
                _ => mate(&game, &state, meter)?.expect(PROVED),
            }
        } else if least && depth > 1 {
            // The win has its least depth, so some turn avoids a loss one turn sooner.
            match zones.search(&state, Query::LosesWithin(depth - 1), meter)?.and_then(|lemma| lemma.turn) {
                Some(turn) => turn,
                None => return Ok(None),
            }
        } else {
            match longest_defence(zones, &state, depth, meter)? {
                Some(turn) => turn,
                None => return Ok(Some(line)),
            }
        };
        let next = state.after_legal(&game.layout, &turn);
        line.push(turn);
        let Some(next) = next else { return Ok(Some(line)) };
        (state, winner) = (next, winner.next());
    }
}

/// The listed turn that puts the loss off longest, or else any turn.
fn longest_defence(
    zones: &mut ZoneSearch,
    state: &State<Wide>,
    depth: u32,
    meter: &mut Meter,
) -> Result<Option<BitTurn>, Stop> {
    let game = zones.game.clone();
    let mut best = None::<(u32, BitTurn)>;
    for moves in &zones.move_lists.get(state, meter)?.arrangements {
        let mut arranged = state.clone();
        moves.iter().for_each(|&step| arranged.make_move(step));
        let _ = arranged.each_push(&game.layout, |push, next| {
            if let Some(Claim::Wins(needed)) =
                zones.recall(next, Query::WinsWithin(depth)).map(|lemma| lemma.claim)
                && best.as_ref().is_none_or(|best| needed > best.0)
            {
                best = Some((needed, BitTurn::new(moves, push)));
            }
            std::ops::ControlFlow::<()>::Continue(())
        });
    }
    match best {
        Some((_, turn)) => Ok(Some(turn)),
        None => any_turn(&game.layout, state, game.move_limit, meter),
    }
}
