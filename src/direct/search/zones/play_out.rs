//! Writes out a game that shows a win among the lemmas.

use super::claim::{Claim, Query};
use super::search::ZoneSearch;
use crate::direct::bits::Wide;
use crate::direct::search::tactics::mates::mate;
use crate::direct::search::tactics::stuck::any_turn;
use crate::direct::search::transposition::Winner;
use crate::direct::state::{Play, State};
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
) -> Result<Option<Vec<Play>>, Stop> {
    let game = zones.game.clone();
    let mut state = root.clone();
    let mut line = Vec::new();
    let query = if winner == Winner::Mover { Query::WinsWithin(depth) } else { Query::LosesWithin(depth) };
    if zones.search(&state, query, meter)?.is_none() {
        return Ok(None);
    }
    loop {
        meter.spend(game.layout.weight)?;
        let play = if winner == Winner::Mover {
            let lemma = zones.recall(&state, Query::WinsWithin(depth));
            match lemma.map(|lemma| (lemma.claim, lemma.play)) {
                Some((Claim::Wins(needed), Some(play))) => {
                    depth = needed - 1;
                    play
                }
                _ => mate(&game, &state, meter)?.expect(PROVED),
            }
        } else if least && depth > 1 {
            match zones.search(&state, Query::LosesWithin(depth - 1), meter)?.and_then(|lemma| lemma.play) {
                Some(play) => play,
                None => return Ok(None),
            }
        } else {
            match stubborn_turn(zones, &state, depth, meter)? {
                Some(play) => play,
                None => return Ok(Some(line)),
            }
        };
        let next = state.after_legal(&game.layout, &play);
        line.push(play);
        let Some(next) = next else { return Ok(Some(line)) };
        (state, winner) = (next, winner.next());
    }
}

/// The listed turn that puts the loss off longest, or else any turn.
fn stubborn_turn(
    zones: &mut ZoneSearch,
    state: &State<Wide>,
    depth: u32,
    meter: &mut Meter,
) -> Result<Option<Play>, Stop> {
    let game = zones.game.clone();
    let mut best = None::<(u32, Play)>;
    for slides in &zones.options.get(state, meter)?.arrangements {
        let mut arranged = state.clone();
        slides.iter().for_each(|&slide| arranged.slide(slide));
        let _ = arranged.each_push(&game.layout, |push, next| {
            if let Some(Claim::Wins(needed)) =
                zones.recall(next, Query::WinsWithin(depth)).map(|lemma| lemma.claim)
                && best.as_ref().is_none_or(|best| needed > best.0)
            {
                best = Some((needed, Play::new(slides, push)));
            }
            std::ops::ControlFlow::<()>::Continue(())
        });
    }
    match best {
        Some((_, play)) => Ok(Some(play)),
        None => any_turn(&game.layout, state, game.moves, meter),
    }
}
