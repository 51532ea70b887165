//! The order in which turns are tried. It changes how soon the search finds an answer, never which.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::features::{Features, features};
use super::game::Game;
use super::table::Winner;
use super::tactics::{Scope, Tactics};
use super::weights;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, Push, Slide, State};
use crate::runtime::{Meter, Stop};

pub(super) struct Order<B> {
    game: Arc<Game<B>>,
    border: B,
}

impl<B: Bits> Order<B> {
    pub(super) fn new(game: &Arc<Game<B>>) -> Self {
        Self { game: game.clone(), border: game.layout.around(&game.layout.rim) }
    }

    pub(super) fn features(&self, state: &State<B>) -> Features {
        features(&self.game, &self.border, state)
    }

    /// Up to `most` safe turns, those with the best features for the mover first.
    pub(super) fn sorted(
        &self,
        tactics: &mut dyn Tactics<B>,
        state: &State<B>,
        winner: Winner,
        scope: Scope,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Play>, Stop> {
        let weights = if winner == Winner::Mover { &weights::ATTACK } else { &weights::DEFENCE };
        let (mut plays, mut ranks) = (Vec::new(), Vec::new());
        let visit = &mut |next: &State<B>, slides: &[Slide], push: Push| {
            let score: i32 = self
                .features(next)
                .iter()
                .zip(weights)
                .map(|(&x, &weight)| i32::from(x) * i32::from(weight))
                .sum();
            ranks.push(i64::from(-score) << 32 | plays.len() as i64);
            plays.push(Play::new(slides, push));
            if plays.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match scope {
            Scope::All => tactics.each_safe_turn(state, meter, visit)?,
            Scope::Sheltered => tactics.each_sheltered_turn(state, meter, visit)?,
        }
        meter.spend(6 * plays.len() as u64)?;
        ranks.sort_unstable();
        Ok(ranks
            .into_iter()
            .map(|rank| &plays[rank as u32 as usize])
            .map(|play| Play::new(&play.slides, play.push))
            .collect())
    }
}
