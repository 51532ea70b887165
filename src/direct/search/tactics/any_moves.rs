//! Tactics for any board and any limit on moves.
//!
//! The safe turns are found in the plain way: walk over the arrangements that the moves lead to, make each
//! push, and test the opponent for a mate. On a large board there are far too many, so the walk makes use of
//! threats (`threat.rs`). While a threat stands and no king is placed to push at it, no push is safe, and
//! only those moves are followed that could change that. On a roomy board, `sure_reply.rs` may spare the walk.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::mates::mate;
use super::move_tree::{Focus, MoveTree};
use super::sure_reply::{self, Reply};
use super::threat::Threats;
use super::traits::{Rigour, Tactics, TurnVisitor};
use super::trap::{Traps, trapping_turn};
use crate::direct::bits::Bits;
use crate::direct::kernel;
use crate::direct::search::game::Game;
use crate::direct::search::tuning::SURE_REPLY_ROOM;
use crate::direct::state::{BitMove, BitTurn, State};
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

    /// Whether the mover has too many turns to list, and none of them leaves the opponent without such a reply.
    fn is_sure(&self, state: &State<B>, reply: Reply, meter: &mut Meter) -> Result<bool, Stop> {
        let is_roomy = || self.game.layout.reach(&state.own, &state.holes).count() >= SURE_REPLY_ROOM;
        Ok(!B::SMALL && is_roomy() && sure_reply::is_sure(&self.game, state, reply, meter)?)
    }

    /// Visits the safe pushes, and returns whether the visitor broke off.
    fn pushes(
        &mut self,
        state: &State<B>,
        moves: &[BitMove],
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<bool, Stop> {
        if !B::SMALL && self.threats.unparried_by_pushes(state).is_some() {
            return Ok(false);
        }
        let game = self.game.clone();
        meter.spend(2 * game.layout.unit_work)?;
        let flow = state.each_push(&game.layout, |push, next| match self.mates(next, meter) {
            Ok(true) => ControlFlow::Continue(()),
            Ok(false) => visit(next, moves, push).map_break(Ok),
            Err(stop) => ControlFlow::Break(Err(stop)),
        });
        Ok(flow.break_value().transpose()?.is_some())
    }

    /// Which moves to follow from this arrangement. Under a threat, the moves that are left must change its
    /// support, or bring a king to one of its parry squares. On a small board it is quicker to follow them
    /// all than to work that out.
    fn focus(&mut self, state: &State<B>, moves: u32, meter: &mut Meter) -> Result<Focus<B>, Stop> {
        if B::SMALL {
            return Ok(Focus::Everywhere);
        }
        if self.threats.unparried_by_pushes(state).is_none() {
            // This call is made for the threat that it learns if the opponent has a mate.
            self.mates(&state.passed(), meter)?;
        }
        meter.spend(4 * self.game.layout.unit_work)?;
        Ok(self.threats.unparried_by_pushes(state).map_or(Focus::Everywhere, |threat| {
            let king_goals =
                state.near(&self.game.layout, &state.pushers(), moves).and(&threat.parry_squares);
            Focus::Changing(king_goals.or(&threat.support))
        }))
    }
}

impl<B: Bits> Tactics<B> for AnyMoves<B> {
    fn fresh(&self) -> Box<dyn Tactics<B>> {
        Box::new(Self::new(&self.game, self.bytes))
    }

    fn mates(&mut self, state: &State<B>, meter: &mut Meter) -> Result<bool, Stop> {
        meter.spend(self.game.layout.unit_work)?;
        if let Some(mates) = kernel::verdict(&self.game.layout, state, self.game.move_limit) {
            return Ok(mates);
        }
        if self.threats.one_works(state) {
            return Ok(true);
        }
        meter.spend(4 * self.game.layout.unit_work)?;
        let found = mate(&self.game, state, meter)?;
        Ok(found.inspect(|mate| self.threats.learn(&self.game.layout, state, mate)).is_some())
    }

    fn each_safe_turn(
        &mut self,
        start: &State<B>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<(), Stop> {
        if self.pushes(start, &[], meter, visit)? || self.is_sure(start, Reply::Mate, meter)? {
            return Ok(());
        }
        let game = self.game.clone();
        let mut tree = MoveTree::new(&game.layout, start, game.move_limit);
        while let Some((state, left)) = tree.advance() {
            let focus = self.focus(state, left, meter)?;
            tree.branch(&focus, meter, &mut |state, moves, meter| self.pushes(state, moves, meter, visit))?;
        }
        Ok(())
    }

    fn quick_depth(&self) -> u32 {
        1
    }

    fn quick_win(
        &mut self,
        state: &State<B>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
        debug_assert_eq!(depth, 1);
        if rigour == Rigour::MatesOnly
            || !self.traps.may_trap(state, meter)?
            || self.is_sure(state, Reply::Any, meter)?
        {
            return Ok(None);
        }
        trapping_turn(&self.game.clone(), self, state, meter)
    }
}
