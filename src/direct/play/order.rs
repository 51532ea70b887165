//! The order in which turns are tried. It changes how soon the search finds an answer, never which.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::features::{Features, features};
use super::game::Game;
use super::table::Winner;
use super::tactics::{Scope, Tactics};
use super::tuning::{RANK_OFFSET, REPLY_OFFSET};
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

    /// Brings forward the turns that leave few safe replies, since each reply takes a search of its own.
    pub(super) fn by_replies(
        &self,
        tactics: &mut dyn Tactics<B>,
        state: &State<B>,
        plays: &mut [Play],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (mut costs, mut least) = (Vec::new(), usize::MAX / 2);
        for (rank, play) in plays.iter().enumerate() {
            let next = state.after_legal(&self.game.layout, play).expect("a safe turn drops nothing");
            let mut cost = REPLY_OFFSET * (rank + RANK_OFFSET);
            // Counting stops well behind the best so far.
            if cost < 2 * least {
                tactics.each_safe_turn(&next, meter, &mut |_, _, _| {
                    cost += rank + RANK_OFFSET;
                    if cost < 2 * least { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                })?;
            }
            least = least.min(cost);
            costs.push((cost, play.clone()));
        }
        costs.sort_by_key(|entry| entry.0);
        plays.iter_mut().zip(costs).for_each(|(slot, (_, play))| *slot = play);
        Ok(())
    }
}
