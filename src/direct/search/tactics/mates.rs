//! Finds the mover's mate, whatever the limit on moves.
//!
//! The mate search deepens one move at a time, which suits short mates. If many moves are allowed and it
//! finds nothing soon, the polynomial algorithm for unlimited moves is asked. Its "no" holds for every limit,
//! and its mate will do if it is short enough. Only if neither helps is the mate search run to its end.

use crate::direct::bits::Bits;
use crate::direct::classes::{self, Finding};
use crate::direct::mate::MateSearch;
use crate::direct::search::game::Game;
use crate::direct::search::tuning::{FEW_MOVES, LONG_MATE_PART, SHORT_MATE_WORK};
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::game::Turn;
use crate::runtime::{Meter, Stop};

/// A turn that pushes an enemy piece off. If a short search finds one, it has the fewest moves.
pub(in crate::direct::search) fn mate<B: Bits>(
    game: &Game<B>,
    state: &State<B>,
    meter: &mut Meter,
) -> Result<Option<BitTurn>, Stop> {
    meter.spend(game.layout.unit_work)?;
    if !state.foe.minus(&state.anchor).meets(&game.layout.rim) {
        return Ok(None);
    }
    let mut search = MateSearch::new(&game.layout, state, game.move_limit, meter);
    let Some(least) = search.least_moves() else { return Ok(None) };
    if game.move_limit > FEW_MOVES {
        let short = &mut |meter: &mut Meter| search.fewest_among(least..=FEW_MOVES, meter);
        if let Some(Some(turn)) = within_work(SHORT_MATE_WORK, meter, short)? {
            return Ok(Some(turn));
        }
        match classes::decide(&game.position(state), game.move_limit as usize, meter)? {
            Finding::Hopeless => return Ok(None),
            Finding::Mate(turn) if turn.move_count() <= game.move_limit => {
                return Ok(Some(in_bits(game, &turn)));
            }
            Finding::Mate(_) | Finding::TooLong => {}
        }
    }
    search.fewest_among(least..=game.move_limit, meter)
}

/// Runs the mate search for about this much work. The outer `None` means that it did not finish, and the
/// inner one that there is no mate.
pub(in crate::direct::search) fn mate_within_work<B: Bits>(
    game: &Game<B>,
    state: &State<B>,
    work: u64,
    meter: &mut Meter,
) -> Result<Option<Option<BitTurn>>, Stop> {
    let mut search = MateSearch::new(&game.layout, state, game.move_limit, meter);
    let Some(least) = search.least_moves() else { return Ok(Some(None)) };
    let work = if least > FEW_MOVES { work / LONG_MATE_PART } else { work };
    within_work(work, meter, &mut |meter| search.fewest_among(least..=game.move_limit, meter))
}

/// Runs a search with an allowance of its own, and charges its work to `meter`. It returns `None` if the
/// allowance ran out.
fn within_work(
    work: u64,
    meter: &mut Meter,
    search: &mut dyn FnMut(&mut Meter) -> Result<Option<BitTurn>, Stop>,
) -> Result<Option<Option<BitTurn>>, Stop> {
    let mut inner = Meter::new(meter.budget());
    inner.allow(work);
    let answer = search(&mut inner);
    meter.spend(inner.work())?;
    match answer {
        Err(Stop::Allowance) => meter.budget().check().map(|()| None),
        answer => answer.map(Some),
    }
}

fn in_bits<B: Bits>(game: &Game<B>, turn: &Turn) -> BitTurn {
    let layout = &game.layout;
    let push = turn.push();
    let moves =
        turn.moves().iter().map(|step| BitMove { from: layout.bit(step.from), to: layout.bit(step.to) });
    let direction = push.from.direction_to(push.to).expect("a push is to the next square");
    BitTurn { moves: moves.collect(), push: Push { king: layout.bit(push.from), direction } }
}
