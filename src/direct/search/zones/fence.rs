//! Shows that no king can get to some squares within a turn.
//!
//! Around the squares go as many rings of pieces as a turn has moves, each enclosing the last. A king from
//! outside would need a move to clear a way through each ring, and one more of its own. This rests only on the
//! rings having no holes.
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
    /// The closest rings that avoid these holes, unless they would take in a king.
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
        for _ in 0..game.moves {
            if frontier.is_empty() || inside.meets(kings) {
                break;
            }
            meter.spend(4 * layout.weight)?;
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
    /// A zone in which none of the mover's kings can reach the guarded squares, if one is found. Its rings
    /// avoid the likely holes if they can, so that they stand in more positions.
    pub(super) fn keep_out(
        &mut self,
        game: &Game<Wide>,
        state: &State<Wide>,
        guarded: &Wide,
        likely_holes: &Wide,
        meter: &mut Meter,
    ) -> Result<Option<Zone>, Stop> {
        let kings = state.pushers();
        let stands = |fence: &Fence| {
            fence.guarded == *guarded && !fence.inside.meets(&kings) && !fence.rings.meets(&state.holes)
        };
        let mut zone = Zone::default();
        if let Some(index) = self.0.iter().position(stands) {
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
