//! Escapes: the innermost question of the game search is whether the defender has a turn that does not lose
//! at once.
//!
//! An *escape* is a mate, or a safe turn after which the opponent has no trap. A player loses within 1
//! exactly if there is none. The question is asked millions of times and the answer is nearly always yes, so
//! [`Escapes::find`] tries the cheap candidates first: a known retreat, a mate, a killer, and a new retreat.
//! It says no only after it has listed every safe turn.
//!
//! Many escapes depend on only a few of the enemy's pieces. These come with their [`Needs`], so that the
//! caller can dismiss other attacks that the same escape answers.
//!
//! The proof is in `docs/methods/proof-two-moves.md#escapes`.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::pairs::Pairs;
use super::parry::threatened;
use super::path::path;
use super::retreat::{Retreats, Side, SideId};
use crate::direct::bits::Word;
use crate::direct::kernel;
use crate::direct::search::game::Game;
use crate::direct::search::killers::{Killers, SideKillers};
use crate::direct::search::tactics::stuck::any_turn;
use crate::direct::search::tactics::traits::{Rigour, Scope};
use crate::direct::search::tuning::ESCAPE_KILLERS;
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

/// What an escape needs of the enemy's pieces. It works wherever the rest of them stand, if the anchor is the
/// same.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs<W> {
    /// The squares that must have no enemy piece.
    pub(super) absent: W,
    /// The squares that must have one.
    pub(super) present: W,
}

#[derive(Clone, Copy)]
pub(super) enum Escape<W> {
    /// There is no escape, so the mover loses within 1.
    None,
    /// There is an escape, but it may work only in this position.
    OnlyHere,
    /// There is an escape that works in every position that meets these needs.
    Reusable(Needs<W>),
}

pub(super) struct Escapes<W> {
    game: Arc<Game<W>>,
    pub(super) retreats: Retreats<W>,
    pairs: Pairs<W>,
    recent: Killers<ESCAPE_KILLERS>,
    by_side: SideKillers,
}

impl<W: Word> Escapes<W> {
    pub(super) fn new(game: &Arc<Game<W>>, rigour: Rigour, bytes: u64) -> Self {
        Self {
            game: game.clone(),
            retreats: Retreats::new(game, rigour, bytes),
            pairs: Pairs::default(),
            recent: Killers::default(),
            by_side: SideKillers::default(),
        }
    }

    /// Whether the mover has no escape, and so loses within 1.
    pub(super) fn is_lost_in_one(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        let side = Side { pieces: state.own, kings: state.pushers(), enemies: state.foe.count() };
        let Some(side) = self.retreats.id_if_vulnerable(side, meter)? else { return Ok(false) };
        Ok(matches!(self.find(side, state, meter)?, Escape::None))
    }

    /// Looks for an escape of the mover's, whose pieces are `side`.
    pub(super) fn find(
        &mut self,
        side: SideId,
        state: &State<W>,
        meter: &mut Meter,
    ) -> Result<Escape<W>, Stop> {
        meter.spend(3)?;
        let retreat = |absent| Escape::Reusable(Needs { absent, present: W::default() });
        if let Some(needs) = self.retreats.known_avoiding(side, state.foe) {
            return Ok(retreat(needs));
        }
        if kernel::mates(&self.game.layout, state, 2) {
            let mate = threatened(&self.game.layout, &State { own: state.foe, foe: state.own, ..*state });
            let needs =
                mate.map(|squares| Needs { absent: squares & state.holes, present: squares & state.foe });
            return Ok(needs.map_or(Escape::OnlyHere, Escape::Reusable));
        }
        if let Some(next) = self.by_killer(state, meter)? {
            return Ok(self.needs_of_last(state, &next).map_or(Escape::OnlyHere, Escape::Reusable));
        }
        if let Some(needs) = self.retreats.avoiding(side, state.foe, meter)? {
            return Ok(retreat(needs));
        }
        Ok(if self.by_any_turn(state, meter)? { Escape::OnlyHere } else { Escape::None })
    }

    /// The needs of the killer that has just escaped. It has them only if it leaves no piece on the rim,
    /// since only then is it safe wherever the enemy stands.
    fn needs_of_last(&self, start: &State<W>, next: &State<W>) -> Option<Needs<W>> {
        let layout = &self.game.layout;
        let turn = &self.recent.turns()[0];
        if next.foe.meets(&layout.rim) {
            return None;
        }
        let mut holes = start.holes;
        let mut crossed = W::default();
        for step in &turn.moves {
            let from = W::single(step.from);
            let to = W::single(step.to);
            crossed = crossed | path(layout.stride, from, to, holes)?;
            holes = holes ^ from ^ to;
        }
        let row = layout.ray_until(turn.push.king, turn.push.direction, &holes);
        Some(Needs { absent: (crossed | row) & start.holes, present: row & start.foe })
    }

    /// Looks for a killer that escapes, and returns the position after it. That killer becomes the first of
    /// `recent`.
    fn by_killer(&mut self, state: &State<W>, meter: &mut Meter) -> Result<Option<State<W>>, Stop> {
        let layout = &self.game.layout;
        let retreats = &mut self.retreats;
        let mut result = |killer: &BitTurn| match state.after(layout, killer) {
            Some(next) if !kernel::mates(layout, &next, 2) => {
                meter.spend(2)?;
                Ok((!retreats.may_trap(&next, meter)?).then_some(next))
            }
            _ => meter.spend(1).map(|()| None),
        };
        for index in 0..self.recent.turns().len() {
            if let next @ Some(_) = result(&self.recent.turns()[index])? {
                self.recent.promote(index);
                return Ok(next);
            }
        }
        for killer in self.by_side.turns(state) {
            if let next @ Some(_) = result(killer)? {
                self.recent.add(killer);
                return Ok(next);
            }
        }
        Ok(None)
    }

    /// Whether any of the safe turns escapes.
    fn by_any_turn(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        // Where the quick test cannot rule out a trap, it takes a list of all the opponent's turns. Such
        // cases come last.
        let mut inner = Meter::new(meter.budget());
        let mut doubtful = Vec::new();
        let mut found = Ok(None);
        self.pairs.each_safe_turn(
            &self.game.layout,
            state,
            Scope::All,
            meter,
            &mut |next, moves, push| {
                let trapped = self.retreats.may_trap(next, &mut inner);
                if trapped == Ok(true) {
                    doubtful.push(*next);
                    return ControlFlow::Continue(());
                }
                found = trapped.map(|_| Some(BitTurn::new(moves, push)));
                ControlFlow::Break(())
            },
        )?;
        meter.spend(inner.work())?;
        if let Some(turn) = found? {
            self.recent.add(&turn);
            self.by_side.add(state, &turn);
            return Ok(true);
        }
        for next in &doubtful {
            if !self.traps(next, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the mover can leave the opponent stuck.
    fn traps(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        let layout = &self.game.layout;
        let mut results = Vec::new();
        self.pairs.each_safe_turn(layout, state, Scope::All, meter, &mut |next, _, _| {
            results.push(*next);
            ControlFlow::Continue(())
        })?;
        for next in &results {
            if any_turn(layout, next, 2, meter)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
