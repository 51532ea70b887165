//! Search to a fixed depth. Every position given here is one in which the mover has no mate.

use std::sync::atomic::Ordering::Relaxed;

use super::table::{Width, Winner};
use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::Bits;
use crate::direct::state::{Play, State};
use crate::runtime::Stop;

/// Up to this depth, a position is searched one shallower first: most wins are quicker than they need be.
const SHALLOW: u32 = 8;

impl<B: Bits> Worker<'_, B> {
    /// The depth of a win for `winner`, if a search of this depth and width finds one.
    pub(super) fn prove(
        &mut self,
        state: &State<B>,
        winner: Winner,
        depth: u32,
        width: Width,
    ) -> Result<Option<u32>, Stop> {
        self.hasty = width < Width::FULL;
        match (winner, depth) {
            (Winner::Mover, 0) => return Ok(None),
            (Winner::Mover, 1) if B::SMALL => return Ok(self.trapping_turn(state)?.map(|_| 1)),
            (Winner::Opponent, 0) => return Ok(self.is_stuck(state)?.then_some(0)),
            _ if self.called_off.as_ref().is_some_and(|flag| flag.load(Relaxed)) => {
                return Err(Stop::Interrupted);
            }
            _ => {}
        }
        // Up to depth 2, every turn is tried whatever the width.
        let width = if depth <= 2 { width.max(Width::WIDEST) } else { width };
        let (table, key) = (&self.game.table, state.key());
        let entry = table.get(key, winner);
        let known = entry.proved.filter(|&proved| proved <= depth);
        if known.is_some() || depth < entry.least || (depth <= entry.missed.0 && width <= entry.missed.1) {
            return Ok(known);
        }
        if let Some(narrower) = width.narrower().filter(|_| winner == Winner::Mover && depth > 3)
            && let Some(proved) = self.prove(state, winner, depth, narrower)?
        {
            return Ok(Some(proved));
        }
        let shallower = B::SMALL && winner == Winner::Mover && (2..=SHALLOW).contains(&depth);
        if shallower && let Some(proved) = self.prove(state, winner, depth - 1, width.before_deeper())? {
            return Ok(Some(proved));
        }
        let proved = match winner {
            Winner::Mover => self.attack(state, depth, width)?.map(|(proved, _)| proved),
            Winner::Opponent => self.defend(state, depth, width)?,
        };
        table.update(key, winner, |entry| match proved {
            Some(proved) => entry.proved = Some(entry.proved.map_or(proved, |known| known.min(proved))),
            None if width == Width::FULL => entry.least = entry.least.max(depth + 1),
            None => entry.missed = entry.missed.max((depth, width)),
        });
        Ok(proved)
    }

    /// A turn that wins within `depth`, and the depth proved for it.
    pub(super) fn attack(
        &mut self,
        state: &State<B>,
        depth: u32,
        width: Width,
    ) -> Result<Option<(u32, Play)>, Stop> {
        self.hasty = width < Width::FULL;
        if depth == 1 {
            return Ok(self.trapping_turn(state)?.map(|play| (1, play)));
        }
        let test = |worker: &mut Self, next: &State<B>, width: Width| -> Result<Option<u32>, Stop> {
            if B::SMALL && depth == 2 {
                return Ok((!worker.escapes(next)?).then_some(2));
            }
            Ok(worker.prove(next, Winner::Opponent, depth - 1, width)?.map(|proved| proved + 1))
        };
        let slot = (depth as usize - 2).min(self.attacks.len() - 1);
        let tried = if !B::SMALL {
            0
        } else if depth == 2 {
            usize::MAX
        } else {
            4
        };
        for index in 0..tried {
            let Some(play) = self.attacks[slot].get(index).cloned() else { break };
            if let Some(next) = state.after(self.layout(), &play)
                && !self.mates(&next)?
                && let Some(proved) = test(self, &next, width.at_rank(1))?
            {
                self.attacks[slot].add(play.clone());
                return Ok(Some((proved, play)));
            }
        }
        let found = if B::SMALL && depth > 2 {
            let turns = self
                .ordered(state, Winner::Mover)?
                .into_iter()
                .zip(0..width.turns(depth))
                .collect::<Vec<_>>();
            self.split(&turns, |worker, ((next, play), rank)| {
                Ok(test(worker, next, width.at_rank(*rank))?.map(|proved| (proved, play.clone())))
            })?
        } else {
            let wanted = if self.hasty { Wanted::Pressing } else { Wanted::Safe };
            self.turns(state, wanted, |worker, next, slides, push| {
                Ok(test(worker, next, width)?.map(|proved| (proved, Play::new(slides, push))))
            })?
        };
        Ok(found.inspect(|(_, play)| self.attacks[slot].add(play.clone())))
    }

    /// The depth within which the opponent wins after every turn, if it is at most `depth`.
    fn defend(&mut self, state: &State<B>, depth: u32, width: Width) -> Result<Option<u32>, Stop> {
        let longest = std::sync::atomic::AtomicU32::new(0);
        let holds_out = |worker: &mut Self, next: &State<B>| -> Result<Option<()>, Stop> {
            let proved = worker.prove(next, Winner::Mover, depth, width)?;
            Ok(proved.map(|proved| longest.fetch_max(proved, Relaxed)).is_none().then_some(()))
        };
        let defence = if B::SMALL && depth > 1 {
            let turns = self.ordered(state, Winner::Opponent)?;
            self.split(&turns, |worker, (next, _)| holds_out(worker, next))?
        } else {
            self.turns(state, Wanted::Safe, |worker, next, _, _| holds_out(worker, next))?
        };
        Ok(match (defence, longest.into_inner()) {
            (Some(()), _) => None,
            (None, 0) => Some(u32::from(!self.is_stuck(state)?)),
            (None, longest) => Some(longest),
        })
    }
}
