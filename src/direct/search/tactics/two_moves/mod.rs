//! Tactics for two moves a turn on a board of one word, which includes the standard game.
//!
//! `docs/methods/proof-two-moves.md` proves each rule by which they skip a turn.

mod escape;
mod pairs;
mod parry;
mod path;
mod retreat;
mod rows;
#[cfg(test)]
mod tests;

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
use crate::direct::state::{Play, State};
use crate::runtime::{Meter, Stop};

pub(super) struct TwoMoves<W> {
    game: Arc<Game<W>>,
    bytes: u64,
    pairs: Pairs<W>,
    /// For each rigour.
    escapes: [Escapes<W>; 2],
    wins: Killers<QUICK_WIN_KILLERS>,
}

impl<W: Word> TwoMoves<W> {
    pub(super) fn new(game: &Arc<Game<W>>, bytes: u64) -> Self {
        debug_assert_eq!(game.moves, 2);
        let escapes = [Rigour::Exact, Rigour::MatesOnly].map(|rigour| Escapes::new(game, rigour, bytes / 2));
        Self { game: game.clone(), bytes, pairs: Pairs::default(), escapes, wins: Killers::default() }
    }

    fn win_in_two(
        &mut self,
        state: &State<W>,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
        let layout = &self.game.layout;
        let escapes = &mut self.escapes[rigour as usize];
        escapes.retreats.make_room();
        let mut found = None;
        for killer in self.wins.turns() {
            if let Some(next) = state.after(layout, killer)
                && escapes.are_none(&next, meter)?
            {
                found = Some(killer.clone());
                break;
            }
        }
        if found.is_none() {
            found = rows::win_in_two(layout, escapes, state, meter)?;
        }
        Ok(found.inspect(|play| self.wins.add(play)))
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

    fn each_sheltered_turn(
        &mut self,
        state: &State<W>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<W>,
    ) -> Result<(), Stop> {
        self.pairs.each_safe_turn(&self.game.layout, state, Scope::Sheltered, meter, visit)
    }

    fn sight(&self) -> u32 {
        2
    }

    fn quick_win(
        &mut self,
        state: &State<W>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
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
