//! Move ordering: sorts turns so that the likeliest wins and defences are tried first.
//!
//! A turn's *score* is minus the network's value of the position after it, since that value is the
//! opponent's. A bad order makes the search slow, and cannot make it wrong.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::features::Features;
use super::game::Game;
use super::network;
use super::tactics::{Scope, Tactics};
use super::tuning::SCORE_FOR_HALVING_REPLIES;
use crate::direct::bits::Bits;
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::runtime::{Meter, Stop};

/// How turns are sorted.
#[derive(Clone, Copy)]
pub(super) struct Sorting {
    pub(super) scope: Scope,
    /// Turns with a lower score are left out. Only a narrow search sets this.
    pub(super) least_score: Option<f32>,
    /// This many of the best turns are sorted a second time, with a penalty for the safe replies that they
    /// leave.
    pub(super) counted: usize,
}

impl Sorting {
    pub(super) const ALL: Self = Self { scope: Scope::All, least_score: None, counted: 0 };
}

pub(super) struct Order<B> {
    game: Arc<Game<B>>,
    features: Features<B>,
}

impl<B: Bits> Order<B> {
    pub(super) fn new(game: &Arc<Game<B>>) -> Self {
        Self { game: game.clone(), features: Features::new(game) }
    }

    /// Lists up to `most` safe turns, and sorts them with the best first.
    pub(super) fn sorted(
        &self,
        tactics: &mut dyn Tactics<B>,
        state: &State<B>,
        Sorting { scope, least_score, counted }: Sorting,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Vec<BitTurn>, Stop> {
        let mut turns = Vec::new();
        let mut seen = 0;
        let visit = &mut |next: &State<B>, moves: &[BitMove], push: Push| {
            let score = -network::value(&self.features.of(next));
            if Some(score) >= least_score {
                turns.push((score, BitTurn::new(moves, push)));
            }
            seen += 1;
            if seen < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        match scope {
            Scope::All => tactics.each_safe_turn(state, meter, visit)?,
            Scope::OffRim => tactics.each_off_rim_turn(state, meter, visit)?,
        }
        meter.spend(12 * seen as u64)?;
        let sort = |turns: &mut [(f32, BitTurn)]| turns.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        sort(&mut turns);
        let counted = counted.min(turns.len());
        for (score, turn) in &mut turns[..counted] {
            let mut replies = 1;
            tactics.each_safe_turn(&self.game.after_safe(state, turn), meter, &mut |_, _, _| {
                replies += 1;
                if replies < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })?;
            // This is the logarithm to the nearest quarter below. Integers give the same order on every
            // machine.
            *score -= SCORE_FOR_HALVING_REPLIES * (replies as u128).saturating_pow(4).ilog2() as f32 / 4.0;
        }
        sort(&mut turns[..counted]);
        Ok(turns.into_iter().map(|turn| turn.1).collect())
    }
}
