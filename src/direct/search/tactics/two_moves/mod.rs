//! Tactics for two moves a turn on a small board, which includes the standard game.
//!
//! A standard position has thousands of turns, and these tactics avoid looking at most of them.
//!
//! | Question | File | It relies on |
//! | --- | --- | --- |
//! | Which turns are safe? | `pairs` | `parry`, for the moves that could answer a threat |
//! | Does the defender avoid a loss in 1? | `escape` | `retreat`, for defences that work against most attacks |
//! | Does the mover win within 2? | `win_in_two` | the retreats and escapes, for the attacks that cannot work |
//!
//! `docs/methods/proof-two-moves.md` proves each rule by which they skip a turn.

mod escape;
mod pairs;
mod parry;
mod path;
mod retreat;
#[cfg(test)]
mod tests;
mod win_in_two;

use std::sync::Arc;

use escape::Escapes;
use pairs::Pairs;

use super::traits::{Rigour, Scope, Tactics, TurnVisitor};
use super::trap::trapping_turn;
use crate::direct::bits::Word;
use crate::direct::kernel;
use crate::direct::search::game::Game;
use crate::direct::search::killers::Killers;
use crate::direct::search::tuning::QUICK_WIN_KILLERS;
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

pub(super) struct TwoMoves<W> {
    game: Arc<Game<W>>,
    bytes: u64,
    pairs: Pairs<W>,
    /// One set for each [`Rigour`], since a turn that escapes all mates may still run into a trap.
    escapes: [Escapes<W>; 2],
    /// The turns that lately won within 2.
    wins: Killers<QUICK_WIN_KILLERS>,
}

impl<W: Word> TwoMoves<W> {
    pub(super) fn new(game: &Arc<Game<W>>, bytes: u64) -> Self {
        debug_assert_eq!(game.move_limit, 2);
        let escapes = [Rigour::Exact, Rigour::MatesOnly].map(|rigour| Escapes::new(game, rigour, bytes / 2));
        Self { game: game.clone(), bytes, pairs: Pairs::default(), escapes, wins: Killers::default() }
    }

    fn win_in_two(
        &mut self,
        state: &State<W>,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
        let layout = &self.game.layout;
        let escapes = &mut self.escapes[rigour as usize];
        escapes.retreats.make_room();
        let mut found = None;
        for killer in self.wins.turns() {
            if let Some(next) = state.after(layout, killer)
                && escapes.is_lost_in_one(&next, meter)?
            {
                found = Some(killer.clone());
                break;
            }
        }
        if found.is_none() {
            found = win_in_two::find(layout, escapes, state, meter)?;
        }
        Ok(found.inspect(|turn| self.wins.add(turn)))
    }
}

impl<W: Word> Tactics<W> for TwoMoves<W> {
    fn fresh(&self) -> Box<dyn Tactics<W>> {
        Box::new(Self::new(&self.game, self.bytes))
    }

    fn mates(&mut self, state: &State<W>, _: &mut Meter) -> Result<bool, Stop> {
        Ok(kernel::mates(&self.game.layout, state, 2))
    }

    fn each_safe_turn(
        &mut self,
        state: &State<W>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<W>,
    ) -> Result<(), Stop> {
        self.pairs.each_safe_turn(&self.game.layout, state, Scope::All, meter, visit)
    }

    fn each_off_rim_turn(
        &mut self,
        state: &State<W>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<W>,
    ) -> Result<(), Stop> {
        self.pairs.each_safe_turn(&self.game.layout, state, Scope::OffRim, meter, visit)
    }

    fn quick_depth(&self) -> u32 {
        2
    }

    fn quick_win(
        &mut self,
        state: &State<W>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
        debug_assert!(!kernel::mates(&self.game.layout, state, 2) && (1..=2).contains(&depth));
        if depth == 2 {
            self.win_in_two(state, rigour, meter)
        } else if self.escapes[rigour as usize].retreats.may_trap(state, meter)? {
            trapping_turn(&self.game.clone(), self, state, meter)
        } else {
            Ok(None)
        }
    }
}
