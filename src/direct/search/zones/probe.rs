//! Lets `verify` test the search over zones against a search that has none.
//!
//! A zone that is too large gives the right answer for the position that was searched, and a wrong one
//! elsewhere. So this also draws other positions from the zones at random, and reports what the lemmas claim
//! of those.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::claim::{Claim, Query};
use super::search::ZoneSearch;
use crate::direct::bits::{Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::state::State;
use crate::game::{MoveLimit, Position};
use crate::runtime::{Meter, Stop};

/// The memory for the lemmas of one probe.
const BYTES: u64 = 1 << 26;

/// The most changes that are tried on the way to another position of a zone, for each square of the board.
const CHANGES_PER_SQUARE: usize = 4;

/// What a lemma can say of the mover, or deny.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    WinsWithin(u32),
    LosesWithin(u32),
}

/// A position with White as the mover, and a lemma's claim that `fate` holds there or does not.
pub(crate) struct Finding {
    pub(crate) position: Position,
    pub(crate) fate: Fate,
    pub(crate) holds: bool,
}

/// The finding about the position, if the search settles the question, and then those about up to `others`
/// more positions that its lemmas cover.
pub(crate) fn findings(
    position: &Position,
    moves: MoveLimit,
    question: Fate,
    others: u32,
    rng: &mut impl Rng,
    meter: &mut Meter,
) -> Result<Vec<Finding>, Stop> {
    let game = Game::<Wide>::new(position.board(), moves);
    let start = game.state(position);
    let query = match question {
        Fate::WinsWithin(depth) => Query::WinsWithin(depth),
        Fate::LosesWithin(depth) => Query::LosesWithin(depth),
    };
    let mut zones = ZoneSearch::new(game.clone(), &start, BYTES);
    if zones.search(&start, query, meter)?.is_none() {
        return Ok(Vec::new());
    }
    let mut members = vec![start.clone()];
    for _ in 0..others {
        let member = wander(&start, |state| zones.recall(state, query).is_some(), rng);
        if !members.contains(&member) {
            members.push(member);
        }
    }
    let finding = |member: State<Wide>| {
        let (fate, holds) = match zones.recall(&member, query)?.claim {
            Claim::Wins(depth) => (Fate::WinsWithin(depth), true),
            Claim::NoWin(depth) => (Fate::WinsWithin(depth), false),
            Claim::Loses(depth) => (Fate::LosesWithin(depth), true),
            Claim::NoLoss(depth) => (Fate::LosesWithin(depth), false),
        };
        Some(Finding { position: game.position(&member), fate, holds })
    };
    Ok(members.into_iter().filter_map(finding).collect())
}

/// A position with the same kings, reached by random changes to one or two squares at a time that keep it
/// covered.
fn wander(
    start: &State<Wide>,
    mut is_covered: impl FnMut(&State<Wide>) -> bool,
    rng: &mut impl Rng,
) -> State<Wide> {
    let squares: Vec<_> = start.holes.or(&start.own).or(&start.foe).minus(&start.kings).iter().collect();
    let mut state = start.clone();
    // Each walk favours the three contents in its own way, so that some end with mostly holes, or mostly one
    // colour.
    let weights = [(); 3].map(|()| 4u32.pow(rng.random_range(0..3)));
    for _ in 0..rng.random_range(0..=CHANGES_PER_SQUARE * squares.len()) {
        let mut changed = state.clone();
        let count = rng.random_range(1..=2);
        for &bit in squares.sample(rng, count) {
            let draw = rng.random_range(0..weights.iter().sum());
            let content = usize::from(draw >= weights[0]) + usize::from(draw >= weights[0] + weights[1]);
            for (index, set) in
                [&mut changed.holes, &mut changed.own, &mut changed.foe].into_iter().enumerate()
            {
                if index == content { set.insert(bit) } else { set.remove(bit) }
            }
        }
        if is_covered(&changed) {
            state = changed;
        }
    }
    state
}
