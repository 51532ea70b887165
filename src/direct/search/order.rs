//! The order in which turns are tried. It changes how soon the search finds an answer, never which.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::features::Features;
use super::game::Game;
use super::network;
use super::tactics::{Scope, Tactics};
use super::tuning::WORTH_OF_HALVING;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, Push, Slide, State};
use crate::runtime::{Meter, Stop};

/// How turns are sorted.
#[derive(Clone, Copy)]
pub(super) struct Sorting {
    pub(super) scope: Scope,
    /// Turns that the network thinks worth less are left out.
    pub(super) least_worth: Option<f32>,
    /// So many of the best are sorted again, by how few replies they leave as well.
    pub(super) counted: usize,
}

impl Sorting {
    pub(super) const ALL: Self = Self { scope: Scope::All, least_worth: None, counted: 0 };
}

pub(super) struct Order<B> {
    game: Arc<Game<B>>,
    features: Features<B>,
}

impl<B: Bits> Order<B> {
    pub(super) fn new(game: &Arc<Game<B>>) -> Self {
        Self { game: game.clone(), features: Features::new(game) }
    }

    /// Safe turns from among the first `most`, the best first.
    pub(super) fn sorted(
        &self,
        tactics: &mut dyn Tactics<B>,
        state: &State<B>,
        Sorting { scope, least_worth, counted }: Sorting,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Play>, Stop> {
        let mut turns = Vec::new();
        let mut seen = 0;
        let visit = &mut |next: &State<B>, slides: &[Slide], push: Push| {
            let worth = -network::value(&self.features.of(next));
            if Some(worth) >= least_worth {
                turns.push((worth, Play::new(slides, push)));
            }
            seen += 1;
            if seen < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match scope {
            Scope::All => tactics.each_safe_turn(state, meter, visit)?,
            Scope::Sheltered => tactics.each_sheltered_turn(state, meter, visit)?,
        }
        meter.spend(12 * seen as u64)?;
        let sort = |turns: &mut [(f32, Play)]| turns.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        sort(&mut turns);
        let counted = counted.min(turns.len());
        for (worth, play) in &mut turns[..counted] {
            let mut replies = 1;
            tactics.each_safe_turn(&self.game.after_safe(state, play), meter, &mut |_, _, _| {
                replies += 1;
                if replies < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            // The logarithm in quarters, which needs no rounding that could differ between machines.
            *worth -= WORTH_OF_HALVING * (replies as u128).saturating_pow(4).ilog2() as f32 / 4.0;
        }
        sort(&mut turns[..counted]);
        Ok(turns.into_iter().map(|turn| turn.1).collect())
    }
}
