//! Finds the mover's mate, whatever the limit on moves.
//!
//! The mate search deepens one move at a time, which suits short mates. Where it is slow, the polynomial
//! algorithm for unlimited moves has its say: its "no" holds for every limit, and its mate may be short enough.

use crate::direct::bits::Bits;
use crate::direct::classes::{self, Finding};
use crate::direct::mate::MateSearch;
use crate::direct::search::game::Game;
use crate::direct::search::tuning::{FEW_MOVES, LONG_MATE_PART, SHORT_MATE_WORK};
use crate::direct::state::{Play, Push, Slide, State};
use crate::game::Turn;
use crate::runtime::{Meter, Stop};

/// A turn that pushes an enemy piece off. If a short search finds one, it has the fewest moves.
pub(in crate::direct::search) fn mate<B: Bits>(
    game: &Game<B>,
    state: &State<B>,
    meter: &mut Meter,
) -> Result<Option<Play>, Stop> {
    meter.spend(game.layout.weight)?;
    if !state.foe.minus(&state.anchor).meets(&game.layout.rim) {
        return Ok(None);
    }
    let mut search = MateSearch::new(&game.layout, state, game.moves, meter);
    let Some(least) = search.least_moves() else { return Ok(None) };
    if game.moves > FEW_MOVES {
        let short = &mut |meter: &mut Meter| search.fewest_among(least..=FEW_MOVES, meter);
        if let Some(Some(play)) = within_work(SHORT_MATE_WORK, meter, short)? {
            return Ok(Some(play));
        }
        match classes::decide(&game.position(state), game.moves as usize, meter)? {
            Finding::Hopeless => return Ok(None),
            Finding::Mate(turn) if turn.move_count() <= game.moves => return Ok(Some(in_bits(game, &turn))),
            Finding::Mate(_) | Finding::TooLong => {}
        }
    }
    search.fewest_among(least..=game.moves, meter)
}

/// The answer of the mate search, unless it takes more than about this much work.
pub(in crate::direct::search) fn mate_within_work<B: Bits>(
    game: &Game<B>,
    state: &State<B>,
    work: u64,
    meter: &mut Meter,
) -> Result<Option<Option<Play>>, Stop> {
    let mut search = MateSearch::new(&game.layout, state, game.moves, meter);
    let Some(least) = search.least_moves() else { return Ok(Some(None)) };
    let work = if least > FEW_MOVES { work / LONG_MATE_PART } else { work };
    within_work(work, meter, &mut |meter| search.fewest_among(least..=game.moves, meter))
}

fn within_work(
    work: u64,
    meter: &mut Meter,
    search: &mut dyn FnMut(&mut Meter) -> Result<Option<Play>, Stop>,
) -> Result<Option<Option<Play>>, Stop> {
    let mut inner = Meter::new(meter.budget());
    inner.allow(work);
    let answer = search(&mut inner);
    meter.spend(inner.work())?;
    match answer {
        Err(Stop::Allowance) => meter.budget().check().map(|()| None),
        answer => answer.map(Some),
    }
}

fn in_bits<B: Bits>(game: &Game<B>, turn: &Turn) -> Play {
    let layout = &game.layout;
    let push = turn.push();
    let slides =
        turn.moves().iter().map(|step| Slide { from: layout.bit(step.from), to: layout.bit(step.to) });
    let direction = push.from.direction_to(push.to).expect("a push is to the next square");
    Play { slides: slides.collect(), push: Push { king: layout.bit(push.from), direction } }
}
