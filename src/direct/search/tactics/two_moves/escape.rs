//! The innermost question of the game search: has the defender a turn that does not lose at once?
//!
//! It is asked millions of times and the answer is nearly always yes, so the likely turns come first.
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
use crate::direct::state::{Play, State};
use crate::runtime::{Meter, Stop};

/// What an escape needs of the enemy's pieces. It works wherever the rest of them stand, given the anchor.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs<W> {
    pub(super) absent: W,
    pub(super) present: W,
}

#[derive(Clone, Copy)]
pub(super) enum Escape<W> {
    None,
    /// One that may work only in this position.
    Particular,
    General(Needs<W>),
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
        let retreats = Retreats::new(game, rigour, bytes);
        let (pairs, recent, by_side) = Default::default();
        Self { game: game.clone(), retreats, pairs, recent, by_side }
    }

    /// Whether the mover loses within one turn of the opponent's.
    pub(super) fn are_none(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        let side = Side { pieces: state.own, kings: state.pushers(), enemies: state.foe.count() };
        let Some(side) = self.retreats.unless_calm(side, meter)? else { return Ok(false) };
        Ok(matches!(self.find(side, state, meter)?, Escape::None))
    }

    /// A mate of the mover's, or a turn that leaves the opponent no win in one.
    pub(super) fn find(
        &mut self,
        side: SideId,
        state: &State<W>,
        meter: &mut Meter,
    ) -> Result<Escape<W>, Stop> {
        meter.spend(3)?;
        let retreat = |absent| Escape::General(Needs { absent, present: W::default() });
        if let Some(needs) = self.retreats.known_past(side, state.foe) {
            return Ok(retreat(needs));
        }
        if kernel::mates(&self.game.layout, state, 2) {
            let mate = threatened(&self.game.layout, &State { own: state.foe, foe: state.own, ..*state });
            let needs =
                mate.map(|squares| Needs { absent: squares & state.holes, present: squares & state.foe });
            return Ok(needs.map_or(Escape::Particular, Escape::General));
        }
        if let Some(next) = self.by_killer(state, meter)? {
            return Ok(self.needs_of_last(state, &next).map_or(Escape::Particular, Escape::General));
        }
        if let Some(needs) = self.retreats.past(side, state.foe, meter)? {
            return Ok(retreat(needs));
        }
        Ok(if self.by_any_turn(state, meter)? { Escape::Particular } else { Escape::None })
    }

    /// The needs of the escape that worked last, if it leaves nothing to be mated.
    fn needs_of_last(&self, start: &State<W>, next: &State<W>) -> Option<Needs<W>> {
        let layout = &self.game.layout;
        let play = &self.recent.turns()[0];
        if next.foe.meets(&layout.rim) {
            return None;
        }
        let mut holes = start.holes;
        let mut crossed = W::default();
        for slide in &play.slides {
            let (from, to) = (W::single(slide.from), W::single(slide.to));
            crossed = crossed | path(layout.stride, from, to, holes)?;
            holes = holes ^ from ^ to;
        }
        let row = layout.ray_until(play.push.king, play.push.direction, &holes);
        Some(Needs { absent: (crossed | row) & start.holes, present: row & start.foe })
    }

    /// The result of a killer that escapes, which then comes first among the recent ones.
    fn by_killer(&mut self, state: &State<W>, meter: &mut Meter) -> Result<Option<State<W>>, Stop> {
        let layout = &self.game.layout;
        let retreats = &mut self.retreats;
        let mut result = |killer: &Play| match state.after(layout, killer) {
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

    fn by_any_turn(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        // Ruling out a trap by trying every turn is slow, so those replies wait until no other is left.
        let mut inner = Meter::new(meter.budget());
        let mut doubtful = Vec::new();
        let mut found = Ok(None);
        self.pairs.each_safe_turn(
            &self.game.layout,
            state,
            Scope::All,
            meter,
            &mut |next, slides, push| {
                let trapped = self.retreats.may_trap(next, &mut inner);
                if trapped == Ok(true) {
                    doubtful.push(*next);
                    return ControlFlow::Continue(());
                }
                found = trapped.map(|_| Some(Play::new(slides, push)));
                ControlFlow::Break(())
            },
        )?;
        meter.spend(inner.work())?;
        if let Some(play) = found? {
            self.recent.add(&play);
            self.by_side.add(state, &play);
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
