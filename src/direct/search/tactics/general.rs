//! Tactics for any board and any limit on moves.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::mates::mate;
use super::moves::{Focus, MoveTree};
use super::threat::Threats;
use super::traits::{Rigour, Tactics, TurnVisitor};
use super::trap::{Traps, trapping_turn};
use crate::direct::bits::Bits;
use crate::direct::kernel;
use crate::direct::search::game::Game;
use crate::direct::state::{Play, Slide, State};
use crate::runtime::{Meter, Stop};

pub(in crate::direct::search) struct AnyMoves<B> {
    game: Arc<Game<B>>,
    bytes: u64,
    threats: Threats<B>,
    traps: Traps<B>,
}

impl<B: Bits> AnyMoves<B> {
    pub(in crate::direct::search) fn new(game: &Arc<Game<B>>, bytes: u64) -> Self {
        Self { game: game.clone(), bytes, threats: Threats::default(), traps: Traps::new(game, bytes) }
    }

    /// Visits the safe pushes, and returns whether the visitor broke off.
    fn pushes(
        &mut self,
        state: &State<B>,
        slides: &[Slide],
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<bool, Stop> {
        if !B::SMALL && self.threats.beyond_pushes(state).is_some() {
            return Ok(false);
        }
        let game = self.game.clone();
        meter.spend(2 * game.layout.weight)?;
        let flow = state.each_push(&game.layout, |push, next| match self.mates(next, meter) {
            Ok(true) => ControlFlow::Continue(()),
            Ok(false) => visit(next, slides, push).map_break(Ok),
            Err(stop) => ControlFlow::Break(Err(stop)),
        });
        Ok(flow.break_value().transpose()?.is_some())
    }

    /// Under a threat, the moves that are left must change its squares, or bring a king to where it can push at
    /// them. On a small board it is quicker not to ask.
    fn focus(&mut self, state: &State<B>, moves: u32, meter: &mut Meter) -> Result<Focus<B>, Stop> {
        if B::SMALL {
            return Ok(Focus::Everywhere);
        }
        if self.threats.beyond_pushes(state).is_none() {
            self.mates(&state.passed(), meter)?;
        }
        meter.spend(4 * self.game.layout.weight)?;
        Ok(self.threats.beyond_pushes(state).map_or(Focus::Everywhere, |threat| {
            let stands = state.near(&self.game.layout, &state.pushers(), moves).and(&threat.sights);
            Focus::Changing(stands.or(&threat.support))
        }))
    }
}

impl<B: Bits> Tactics<B> for AnyMoves<B> {
    fn fresh(&self) -> Box<dyn Tactics<B>> {
        Box::new(Self::new(&self.game, self.bytes))
    }

    fn mates(&mut self, state: &State<B>, meter: &mut Meter) -> Result<bool, Stop> {
        meter.spend(self.game.layout.weight)?;
        if let Some(mates) = kernel::verdict(&self.game.layout, state, self.game.moves) {
            return Ok(mates);
        }
        if self.threats.give_mate(state) {
            return Ok(true);
        }
        meter.spend(4 * self.game.layout.weight)?;
        let found = mate(&self.game, state, meter)?;
        Ok(found.inspect(|mate| self.threats.learn(&self.game.layout, state, mate)).is_some())
    }

    fn each_safe_turn(
        &mut self,
        start: &State<B>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<(), Stop> {
        if self.pushes(start, &[], meter, visit)? {
            return Ok(());
        }
        let game = self.game.clone();
        let mut tree = MoveTree::new(&game.layout, start, game.moves);
        while let Some((state, left)) = tree.advance() {
            let focus = self.focus(state, left, meter)?;
            tree.branch(&focus, meter, &mut |state, slides, meter| self.pushes(state, slides, meter, visit))?;
        }
        Ok(())
    }

    fn sight(&self) -> u32 {
        1
    }

    fn quick_win(
        &mut self,
        state: &State<B>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
        debug_assert_eq!(depth, 1);
        if rigour == Rigour::MatesOnly || !self.traps.may_trap(state, meter)? {
            return Ok(None);
        }
        trapping_turn(&self.game.clone(), self, state, meter)
    }
}
