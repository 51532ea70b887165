//! Move ordering. It changes how soon the search finds an answer, never which.
//!
//! The weights were fitted to rank the winning turns first in random positions that are won in three.

use super::table::Winner;
use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Play, State};
use crate::runtime::Stop;

/// The squares at an open edge, and those at most one step from there.
pub(super) struct Terrain<B> {
    rim: B,
    border: B,
}

impl<B: Bits> Terrain<B> {
    pub(super) fn new(layout: &Layout<B>) -> Self {
        Self { rim: layout.rim.clone(), border: layout.rim.around(layout.stride).and(&layout.squares) }
    }

    /// Higher is better for the defender: pieces away from the edge, able to get away, and with a king near.
    #[inline]
    fn safety(&self, layout: &Layout<B>, state: &State<B>, defenders: &B, attackers: &B) -> i32 {
        let (stride, count) = (layout.stride, |set: B| set.count() as i32);
        let (kings, passable) = (defenders.and(&state.kings), state.holes.or(defenders));
        let pawns = defenders.minus(&kings);
        let held_in = |zone: &B| {
            let exits = state.holes.minus(zone).fill(&state.holes, stride).around(stride);
            count(defenders.and(zone).minus(&exits))
        };
        let cut_off = !defenders.within(&passable.minus(&self.border).fill(&passable, stride));
        let unguarded = count(pawns.minus(&kings.fill(&passable, stride)));
        let pushers = count(attackers.minus(&state.anchor).around(stride).and(&kings));
        let room = |pieces: &B| count(layout.reach(pieces, &state.holes).minus(&self.rim));
        let exposure = 18 * count(pawns.and(&self.rim))
            + 11 * count(pawns.and(&self.border))
            + 14 * held_in(&self.rim)
            + 12 * held_in(&self.border)
            + 17 * i32::from(cut_off)
            + 18 * unguarded;
        let overreach = 6 * (count(attackers.and(&self.rim)) + count(attackers.and(&self.border)));
        5 * pushers + 3 * room(defenders) + overreach - 13 * room(attackers) - exposure
    }
}

impl<B: Bits> Worker<'_, B> {
    /// The safe turns with their results, the most promising for the mover first.
    pub(super) fn ordered(
        &mut self,
        state: &State<B>,
        winner: Winner,
    ) -> Result<Vec<(State<B>, Play)>, Stop> {
        let (game, mut scored) = (self.game, Vec::new());
        self.turns(state, Wanted::Safe, |_, next, slides, push| {
            let score = match winner {
                Winner::Mover => game.terrain.safety(&game.layout, next, &next.own, &next.foe),
                Winner::Opponent => -game.terrain.safety(&game.layout, next, &next.foe, &next.own),
            };
            scored.push((score, next.clone(), Play::new(slides, push)));
            Ok(None::<()>)
        })?;
        self.meter.spend(3 * scored.len() as u64)?;
        scored.sort_by_cached_key(|entry| entry.0);
        Ok(scored.into_iter().map(|(_, next, play)| (next, play)).collect())
    }
}
