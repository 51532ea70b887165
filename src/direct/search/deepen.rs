//! Search to a fixed depth. Every position given here is one in which the mover has no mate.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::crew::{Crew, Member, first_passing};
use super::game::Game;
use super::killers::{Killers, SideKillers};
use super::order::{Order, Sorting};
use super::tactics::stuck::any_turn;
use super::tactics::{Scope, Tactics};
use super::transposition::{Table, Winner};
use super::tuning::{
    ATTACK_KILLERS, BATCH_GROWTH, COUNTED_FOR_A_TURN, COUNTER_DEPTH, COUNTER_DOUBLINGS, COUNTING_DEPTH,
    DEEPEST_COUNTER, SHALLOW_DEPTH, SHELTERED_TURNS, SORTED_BATCH, UNSORTED_BATCH,
};
use super::width::Width;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::runtime::{Meter, Stop};

/// One thread of the search, with what it has learned.
pub(super) struct Prover<B> {
    pub(super) game: Arc<Game<B>>,
    pub(super) table: Arc<Table>,
    pub(super) tactics: Box<dyn Tactics<B>>,
    order: Order<B>,
    /// Turns that won, by depth from 2 up. All the greater depths share the last list.
    attacks: [Killers<ATTACK_KILLERS>; 5],
    /// Turns that held out for a depth of 2.
    defences: Killers,
    defences_by_side: SideKillers,
    crew: Crew<Self>,
}

impl<B: Bits> Member for Prover<B> {
    fn crew(&mut self) -> &mut Crew<Self> {
        &mut self.crew
    }

    fn recruit(&self) -> Self {
        Self::new(&self.game, &self.table, self.tactics.fresh())
    }
}

/// Is given the result of a turn and the turn's rank.
type TurnTest<'a, B> = dyn Fn(&mut Prover<B>, &State<B>, usize, &mut Meter) -> Result<bool, Stop> + Sync + 'a;

impl<B: Bits> Prover<B> {
    pub(super) fn new(game: &Arc<Game<B>>, table: &Arc<Table>, tactics: Box<dyn Tactics<B>>) -> Self {
        let (attacks, defences, defences_by_side, crew) = Default::default();
        let (game, table, order) = (game.clone(), table.clone(), Order::new(game));
        Self { game, table, tactics, order, attacks, defences, defences_by_side, crew }
    }

    pub(super) fn any_turn(&self, state: &State<B>, meter: &mut Meter) -> Result<Option<Play>, Stop> {
        any_turn(&self.game.layout, state, self.game.moves, meter)
    }

    /// The depth of a win for `winner`, if a search of this depth and width finds one.
    pub(super) fn prove(
        &mut self,
        state: &State<B>,
        winner: Winner,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        self.crew.check()?;
        match (winner, depth) {
            (Winner::Mover, 0) => return Ok(None),
            (Winner::Opponent, 0) => return Ok(self.any_turn(state, meter)?.is_none().then_some(0)),
            (Winner::Mover, 1) if B::SMALL => return Ok(self.attack(state, 1, width, meter)?.map(|_| 1)),
            _ => meter.spend(4 * self.game.layout.weight)?,
        }
        let key = state.key();
        let width = width.at_depth(depth);
        let entry = self.table.get(key, winner);
        if entry.win_within(depth).is_some() || entry.fails(depth, width) {
            return Ok(entry.win_within(depth));
        }
        let proved = match winner {
            Winner::Mover => match self.cheaper_win(state, depth, width, meter)? {
                None => self.attack(state, depth, width, meter)?.map(|(proved, _)| proved),
                proved => proved,
            },
            Winner::Opponent if self.counters(state, depth, width, meter)? => {
                self.table.miss(key, winner, u32::MAX - 1, Width::FULL);
                return Ok(None);
            }
            Winner::Opponent => self.defend(state, depth, width, meter)?.err(),
        };
        match proved {
            Some(proved) => self.table.prove(key, winner, proved),
            None => self.table.miss(key, winner, depth, width),
        }
        Ok(proved)
    }

    /// Most wins are quicker than they need be, and need less width than they are given.
    fn cheaper_win(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        if let Some(narrower) = width.narrower().filter(|_| depth > 3)
            && let Some(proved) = self.prove(state, Winner::Mover, depth, narrower, meter)?
        {
            return Ok(Some(proved));
        }
        if !B::SMALL || depth <= self.tactics.sight() || depth > SHALLOW_DEPTH {
            return Ok(None);
        }
        self.prove(state, Winner::Mover, depth - 1, width.for_sooner(), meter)
    }

    /// Whether the mover plainly wins, and so cannot lose at any depth. The more a search would cost, the harder
    /// it pays to look.
    fn counters(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if self.tactics.sight() == 1 || depth < COUNTER_DEPTH {
            return Ok(false);
        }
        let depth = if width == Width::FULL { (depth - 1).min(DEEPEST_COUNTER) } else { 2 };
        Ok(self.prove(state, Winner::Mover, depth, Width::doubled(COUNTER_DOUBLINGS), meter)?.is_some())
    }

    /// A turn that wins within `depth`, and the depth proved for it.
    pub(super) fn attack(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Option<(u32, Play)>, Stop> {
        debug_assert!(depth > 0);
        if depth <= self.tactics.sight() {
            return Ok(self
                .tactics
                .quick_win(state, depth, width.rigour(), meter)?
                .map(|play| (depth, play)));
        }
        // Several threads may each find a win, and any of their turns be taken, so the greatest depth is kept.
        let longest = AtomicU32::new(0);
        let wins: &TurnTest<B> = &|prover, next, rank, meter| {
            let proved = prover.prove(next, Winner::Opponent, depth - 1, width.at_rank(rank), meter)?;
            Ok(proved.map(|proved| longest.fetch_max(proved + 1, Relaxed)).is_some())
        };
        let slot = (depth as usize - 2).min(self.attacks.len() - 1);
        let mut found = self.first_killer(state, &|prover| prover.attacks[slot].turns(), wins, meter)?;
        if found.is_none() {
            let most = width.turns(depth);
            let least_worth = width.least_worth(depth);
            let counts = depth >= COUNTING_DEPTH && width < Width::WIDEST;
            let counted = if counts { most.saturating_mul(COUNTED_FOR_A_TURN) } else { 0 };
            let sorting = (depth > 2).then_some(Sorting { least_worth, counted, ..Sorting::ALL });
            found = self.first_turn(state, sorting, most, wins, meter)?;
        }
        Ok(found.inspect(|play| self.attacks[slot].add(play)).map(|play| (longest.into_inner(), play)))
    }

    /// A safe turn after which no win within `depth` is found, or else the depth within which the mover loses.
    pub(super) fn defend(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Result<Play, u32>, Stop> {
        debug_assert!(depth > 0);
        let longest = AtomicU32::new(0);
        let holds: &TurnTest<B> = &|prover, next, rank, meter| {
            let proved = prover.prove(next, Winner::Mover, depth, width.after_beating(rank), meter)?;
            Ok(proved.map(|proved| longest.fetch_max(proved, Relaxed)).is_none())
        };
        // A deeper search costs so much that it pays to choose its turn with care.
        let shallow = depth == 2;
        let mut found = None;
        if shallow {
            found = self.first_killer(state, &|prover| prover.defences_by_side.turns(state), holds, meter)?;
        }
        if shallow && found.is_none() {
            found = self.first_killer(state, &|prover| prover.defences.turns(), holds, meter)?;
        }
        if shallow && B::SMALL && found.is_none() {
            let sheltered = Sorting { scope: Scope::Sheltered, ..Sorting::ALL };
            found = self.first_turn(state, Some(sheltered), SHELTERED_TURNS, holds, meter)?;
        }
        if found.is_none() {
            found = self.first_turn(state, (depth > 1).then_some(Sorting::ALL), usize::MAX, holds, meter)?;
        }
        Ok(match (found, longest.into_inner()) {
            (Some(play), _) if shallow && B::SMALL => {
                self.defences.add(&play);
                self.defences_by_side.add(state, &play);
                Ok(play)
            }
            (Some(play), _) => Ok(play),
            (None, 0) => Err(u32::from(self.any_turn(state, meter)?.is_some())),
            (None, longest) => Err(longest),
        })
    }

    /// The first of some killers that is safe here and passes the test. On a large board they seldom fit.
    fn first_killer(
        &mut self,
        state: &State<B>,
        killers: &dyn Fn(&Self) -> &[Play],
        test: &TurnTest<B>,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
        for index in (0..).take_while(|_| B::SMALL) {
            let Some(killer) = killers(self).get(index) else { break };
            meter.spend(2)?;
            let Some(next) = state.after(&self.game.layout, killer) else { continue };
            let killer = killer.clone();
            if !self.tactics.mates(&next, meter)? && test(self, &next, 1, meter)? {
                return Ok(Some(killer));
            }
        }
        Ok(None)
    }

    /// The first turn that passes the test, of at most so many. Only on a small board are turns sorted.
    /// They are listed in growing batches, since there may be millions.
    fn first_turn(
        &mut self,
        state: &State<B>,
        sorting: Option<Sorting>,
        most: usize,
        test: &TurnTest<B>,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
        let sorting = sorting.filter(|_| B::SMALL);
        let mut batch = if sorting.is_some() { SORTED_BATCH } else { UNSORTED_BATCH };
        loop {
            let mut plays = match sorting {
                Some(sorting) => self.order.sorted(&mut *self.tactics, state, sorting, batch, meter)?,
                None => self.tactics.safe_turns(state, batch, meter)?,
            };
            let passing = first_passing(self, plays.len().min(most), meter, &|prover, rank, meter| {
                let next = prover.game.after_safe(state, &plays[rank]);
                test(prover, &next, rank, meter)
            })?;
            if passing.is_some() || plays.len() < batch || most <= batch {
                return Ok(passing.map(|rank| plays.swap_remove(rank)));
            }
            batch *= BATCH_GROWTH;
        }
    }
}
