//! Fences: proofs that no king of the mover's can get to some *guarded* squares within one turn.
//!
//! A fence has as many rings of pieces as a turn has moves, and each ring encloses the one before. A king
//! from outside would need a move to clear a way through each ring, and one more move of its own.
//!
//! ```text
//! . o o . O      The first square is guarded, and a turn has two moves.
//!   1 2          These are the rings. The king needs three moves to get past them.
//! ```
//!
//! This rests only on the rings having no holes, so that is all that the fence's zone asks.
//!
//! The proof is in `docs/methods/proof-zones.md#fences`.

use super::zone::{Content, Zone};
use crate::direct::bits::{Bits, Wide};
use crate::direct::search::game::Game;
use crate::direct::search::tuning::FENCES;
use crate::direct::state::State;
use crate::runtime::{Meter, Stop};

struct Fence {
    guarded: Wide,
    rings: Wide,
    /// The rings and all that they enclose.
    inside: Wide,
}

impl Fence {
    /// Builds the closest rings that avoid these holes. It fails if a king would be inside.
    fn new(
        game: &Game<Wide>,
        guarded: &Wide,
        holes: &Wide,
        kings: &Wide,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stop> {
        let layout = &game.layout;
        let mut rings = Wide::default();
        let mut inside = guarded.clone();
        let mut frontier = guarded.clone();
        for _ in 0..game.move_limit {
            if frontier.is_empty() || inside.meets(kings) {
                break;
            }
            meter.spend(4 * layout.unit_work)?;
            let open = frontier.fill(holes, layout.stride);
            let ring = layout.around(&open).or(&frontier).minus(holes).minus(&rings);
            rings.extend(&ring);
            inside.extend(&open.or(&ring));
            frontier = layout.around(&ring).minus(&inside);
        }
        Ok((!inside.meets(kings)).then(|| Self { guarded: guarded.clone(), rings, inside }))
    }
}

/// The fences that were of use lately, the most recent first.
#[derive(Default)]
pub(super) struct Fences(Vec<Fence>);

impl Fences {
    /// A zone in which none of the mover's kings can reach the guarded squares, if one is found. The rings
    /// avoid the likely holes if they can, so that the fence holds in more positions. Only such a fence is
    /// cached.
    pub(super) fn keep_out(
        &mut self,
        game: &Game<Wide>,
        state: &State<Wide>,
        guarded: &Wide,
        likely_holes: &Wide,
        meter: &mut Meter,
    ) -> Result<Option<Zone>, Stop> {
        let kings = state.pushers();
        let still_holds = |fence: &Fence| {
            fence.guarded == *guarded && !fence.inside.meets(&kings) && !fence.rings.meets(&state.holes)
        };
        let mut zone = Zone::default();
        if let Some(index) = self.0.iter().position(still_holds) {
            self.0[..=index].rotate_right(1);
        } else if let Some(fence) = Fence::new(game, guarded, &state.holes.or(likely_holes), &kings, meter)? {
            self.0.truncate(FENCES - 1);
            self.0.insert(0, fence);
        } else {
            let Some(fence) = Fence::new(game, guarded, &state.holes, &kings, meter)? else {
                return Ok(None);
            };
            zone.bar(&fence.rings, Content::Hole);
            return Ok(Some(zone));
        }
        zone.bar(&self.0[0].rings, Content::Hole);
        Ok(Some(zone))
    }
}
