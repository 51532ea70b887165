//! Depth-first search for a forced win within a given depth.
//!
//! It is an AND/OR search that follows the definitions. The mover wins within d if *some* safe turn leaves
//! the opponent lost within d - 1 ([`Searcher::attack`]). The mover loses within d if *every* safe turn
//! leaves the opponent a win within d ([`Searcher::defend`]). [`Searcher::prove`] joins the two through the
//! transposition table, and the last turn or two are left to the tactics.
//!
//! The same code is both the full-width search and the narrow search. A [`Width`] limits only the attacker's
//! turns, and the defender's are always all tried. So a win that is found is real at any width, while a
//! failure rules out a win only at [`Width::FULL`].
//!
//! The mover must have no mate in any position that is passed in. A safe turn keeps that true.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::game::Game;
use super::killers::{Killers, SideKillers};
use super::order::{Order, Sorting};
use super::parallel::{ThreadPool, Worker, first_passing};
use super::tactics::stuck::any_turn;
use super::tactics::{Scope, Tactics};
use super::transposition::{Table, Winner};
use super::tuning::{
    ATTACK_KILLERS, BATCH_GROWTH, COUNTED_FOR_A_TURN, COUNTERATTACK_DOUBLINGS, COUNTERATTACK_FROM_DEPTH,
    COUNTING_DEPTH, DEEPEST_COUNTERATTACK, OFF_RIM_TURNS, SHALLOW_DEPTH, SORTED_BATCH, UNSORTED_BATCH,
};
use super::width::Width;
use crate::direct::bits::Bits;
use crate::direct::state::{BitTurn, State};
use crate::runtime::{Meter, Stop};

/// One thread of the depth-first search. It shares the transposition table, and has its own tactics and
/// killers.
pub(super) struct Searcher<B> {
    pub(super) game: Arc<Game<B>>,
    pub(super) table: Arc<Table>,
    pub(super) tactics: Box<dyn Tactics<B>>,
    order: Order<B>,
    /// The turns that won lately, in one list for each depth from 2 up. All the greater depths share the last
    /// list.
    attacks: [Killers<ATTACK_KILLERS>; 5],
    /// The turns that lately avoided a loss within 2.
    defences: Killers,
    /// The same, filed by where the defender's pieces stood.
    defences_by_side: SideKillers,
    thread_pool: ThreadPool<Self>,
}

impl<B: Bits> Worker for Searcher<B> {
    fn thread_pool(&mut self) -> &mut ThreadPool<Self> {
        &mut self.thread_pool
    }

    fn fork(&self) -> Self {
        Self::new(&self.game, &self.table, self.tactics.fresh())
    }
}

/// A test of a turn. It is given the position after the turn, and the turn's rank in the order of trying,
/// from 0.
type TurnTest<'a, B> =
    dyn Fn(&mut Searcher<B>, &State<B>, usize, &mut Meter) -> Result<bool, Stop> + Sync + 'a;

impl<B: Bits> Searcher<B> {
    pub(super) fn new(game: &Arc<Game<B>>, table: &Arc<Table>, tactics: Box<dyn Tactics<B>>) -> Self {
        Self {
            game: game.clone(),
            table: table.clone(),
            tactics,
            order: Order::new(game),
            attacks: Default::default(),
            defences: Killers::default(),
            defences_by_side: SideKillers::default(),
            thread_pool: ThreadPool::default(),
        }
    }

    /// A turn that drops no piece, whether it is safe or not. A mover who has none is stuck, and loses within
    /// 0.
    pub(super) fn any_turn(&self, state: &State<B>, meter: &mut Meter) -> Result<Option<BitTurn>, Stop> {
        any_turn(&self.game.layout, state, self.game.move_limit, meter)
    }

    /// Looks for a win by `winner` within `depth`. It returns the depth that was proved, which may be
    /// smaller.
    pub(super) fn prove(
        &mut self,
        state: &State<B>,
        winner: Winner,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Option<u32>, Stop> {
        self.thread_pool.check()?;
        match (winner, depth) {
            (Winner::Mover, 0) => return Ok(None),
            (Winner::Opponent, 0) => return Ok(self.any_turn(state, meter)?.is_none().then_some(0)),
            (Winner::Mover, 1) if B::SMALL => return Ok(self.attack(state, 1, width, meter)?.map(|_| 1)),
            _ => meter.spend(4 * self.game.layout.unit_work)?,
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
            Winner::Opponent if self.has_counterattack(state, depth, width, meter)? => {
                // A mover who wins does not lose at any depth.
                self.table.record_failure(key, winner, u32::MAX - 1, Width::FULL);
                return Ok(None);
            }
            Winner::Opponent => self.defend(state, depth, width, meter)?.err(),
        };
        match proved {
            Some(proved) => self.table.prove(key, winner, proved),
            None => self.table.record_failure(key, winner, depth, width),
        }
        Ok(proved)
    }

    /// Looks for the mover's win first with less width, and then with less depth. Most wins need less of both
    /// than they are given, and these searches cost little beside the real one.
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
        if !B::SMALL || depth <= self.tactics.quick_depth() || depth > SHALLOW_DEPTH {
            return Ok(None);
        }
        self.prove(state, Winner::Mover, depth - 1, width.for_sooner(), meter)
    }

    /// Whether the defender, who is to move, has a quick win of their own. A full-width search of the
    /// defences would cost more than a narrow one, so before it this looks deeper.
    fn has_counterattack(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        if self.tactics.quick_depth() == 1 || depth < COUNTERATTACK_FROM_DEPTH {
            return Ok(false);
        }
        let depth = if width == Width::FULL { (depth - 1).min(DEEPEST_COUNTERATTACK) } else { 2 };
        Ok(self.prove(state, Winner::Mover, depth, Width::doubled(COUNTERATTACK_DOUBLINGS), meter)?.is_some())
    }

    /// Looks for a turn that wins within `depth`, and returns it with the depth that was proved for it.
    pub(super) fn attack(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Option<(u32, BitTurn)>, Stop> {
        debug_assert!(depth > 0);
        if depth <= self.tactics.quick_depth() {
            return Ok(self
                .tactics
                .quick_win(state, depth, width.rigour(), meter)?
                .map(|turn| (depth, turn)));
        }
        // Several threads may each find a win, and any one of their turns may be returned. The greatest of
        // their depths is right for all of them.
        let longest = AtomicU32::new(0);
        let wins: &TurnTest<B> = &|searcher, next, rank, meter| {
            let proved = searcher.prove(next, Winner::Opponent, depth - 1, width.at_rank(rank), meter)?;
            Ok(proved.map(|proved| longest.fetch_max(proved + 1, Relaxed)).is_some())
        };
        let slot = (depth as usize - 2).min(self.attacks.len() - 1);
        let mut found = self.first_killer(state, &|searcher| searcher.attacks[slot].turns(), wins, meter)?;
        if found.is_none() {
            let most = width.turns(depth);
            let least_score = width.least_score(depth);
            let counts = depth >= COUNTING_DEPTH && width < Width::WIDEST;
            let counted = if counts { most.saturating_mul(COUNTED_FOR_A_TURN) } else { 0 };
            let sorting = (depth > 2).then_some(Sorting { least_score, counted, ..Sorting::ALL });
            found = self.first_turn(state, sorting, most, wins, meter)?;
        }
        Ok(found.inspect(|turn| self.attacks[slot].add(turn)).map(|turn| (longest.into_inner(), turn)))
    }

    /// Looks for a defence, which is a safe turn after which the search finds no win for the opponent within
    /// `depth`. If there is none, the inner error is the depth within which the mover loses.
    pub(super) fn defend(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
        meter: &mut Meter,
    ) -> Result<Result<BitTurn, u32>, Stop> {
        debug_assert!(depth > 0);
        let longest = AtomicU32::new(0);
        let holds: &TurnTest<B> = &|searcher, next, rank, meter| {
            let proved = searcher.prove(next, Winner::Mover, depth, width.after_beating(rank), meter)?;
            Ok(proved.map(|proved| longest.fetch_max(proved, Relaxed)).is_none())
        };
        // At depth 2, cheap guesses come before the list of all turns. Deeper down, a bad guess would cost
        // more than the list.
        let shallow = depth == 2;
        let mut found = None;
        if shallow {
            found =
                self.first_killer(state, &|searcher| searcher.defences_by_side.turns(state), holds, meter)?;
        }
        if shallow && found.is_none() {
            found = self.first_killer(state, &|searcher| searcher.defences.turns(), holds, meter)?;
        }
        if shallow && B::SMALL && found.is_none() {
            let off_rim = Sorting { scope: Scope::OffRim, ..Sorting::ALL };
            found = self.first_turn(state, Some(off_rim), OFF_RIM_TURNS, holds, meter)?;
        }
        if found.is_none() {
            found = self.first_turn(state, (depth > 1).then_some(Sorting::ALL), usize::MAX, holds, meter)?;
        }
        Ok(match (found, longest.into_inner()) {
            (Some(turn), _) if shallow && B::SMALL => {
                self.defences.add(&turn);
                self.defences_by_side.add(state, &turn);
                Ok(turn)
            }
            (Some(turn), _) => Ok(turn),
            // With no safe turn, the mover is mated after any turn, which is a loss in 1, or is stuck, which
            // is a loss in 0.
            (None, 0) => Err(u32::from(self.any_turn(state, meter)?.is_some())),
            (None, longest) => Err(longest),
        })
    }

    /// The first of some killers that is legal and safe here, and passes the test. None is tried on a large
    /// board, where they are seldom legal.
    fn first_killer(
        &mut self,
        state: &State<B>,
        killers: &dyn Fn(&Self) -> &[BitTurn],
        test: &TurnTest<B>,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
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

    /// A safe turn that passes the test, from among the first `most`. They are sorted only on a small board.
    /// There may be millions, so a short list is tried first, and then longer and longer ones, each of which
    /// starts from the beginning.
    fn first_turn(
        &mut self,
        state: &State<B>,
        sorting: Option<Sorting>,
        most: usize,
        test: &TurnTest<B>,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
        let sorting = sorting.filter(|_| B::SMALL);
        let mut batch = if sorting.is_some() { SORTED_BATCH } else { UNSORTED_BATCH };
        loop {
            let mut turns = match sorting {
                Some(sorting) => self.order.sorted(&mut *self.tactics, state, sorting, batch, meter)?,
                None => self.tactics.safe_turns(state, batch, meter)?,
            };
            let passing = first_passing(self, turns.len().min(most), meter, &|searcher, rank, meter| {
                let next = searcher.game.after_safe(state, &turns[rank]);
                test(searcher, &next, rank, meter)
            })?;
            if passing.is_some() || turns.len() < batch || most <= batch {
                return Ok(passing.map(|rank| turns.swap_remove(rank)));
            }
            batch *= BATCH_GROWTH;
        }
    }
}
