//! Move ordering. It changes how soon the search finds an answer, never which.

use super::turns::Wanted;
use super::worker::Worker;
use crate::Stop;
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Play, State};

/// The squares by their distance from an open edge.
pub(super) struct Terrain<B> {
    rings: [B; 3],
}

impl<B: Bits> Terrain<B> {
    pub(super) fn new(layout: &Layout<B>) -> Self {
        let second = layout.rim.around(layout.stride).and(&layout.squares);
        let third = second.around(layout.stride).and(&layout.squares);
        Self { rings: [layout.rim.clone(), second, third] }
    }

    /// How well one side's pieces stand: away from the rim, and with room to move.
    #[inline]
    fn comfort(&self, layout: &Layout<B>, state: &State<B>, pieces: &B) -> i32 {
        let count = |set: &B| set.and(pieces).count() as i32;
        let room = layout.reach(pieces, &state.holes);
        let mobile = state.holes.minus(&layout.rim).around(layout.stride);
        let exposure = 6 * count(&self.rings[0]) + 4 * count(&self.rings[1]) + 2 * count(&self.rings[2]);
        room.count() as i32 + 3 * count(&mobile) - exposure
    }

    /// Higher is better for the player to move.
    #[inline]
    fn score(&self, layout: &Layout<B>, state: &State<B>) -> i32 {
        self.comfort(layout, state, &state.own) - self.comfort(layout, state, &state.foe)
    }
}

impl<B: Bits> Worker<'_, B> {
    /// The positions after the safe turns, those worst for the opponent first.
    pub(super) fn ordered(&mut self, state: &State<B>) -> Result<Vec<(State<B>, Play)>, Stop> {
        let (game, mut scored) = (self.game, Vec::new());
        self.turns(state, Wanted::Safe, |_, next, slides, push| {
            scored.push((game.terrain.score(&game.layout, next), next.clone(), Play::new(slides, push)));
            Ok(None::<()>)
        })?;
        scored.sort_by_cached_key(|entry| entry.0);
        Ok(scored.into_iter().map(|(_, next, play)| (next, play)).collect())
    }
}
