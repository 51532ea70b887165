//! The trait through which the deeper searches use either kind of tactics.

use std::ops::ControlFlow;

use crate::direct::bits::Bits;
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::runtime::{Meter, Stop};

/// A visitor is given the position after a turn, and the turn's moves and push. It says whether to go on.
pub(in crate::direct::search) type TurnVisitor<'a, B> =
    dyn FnMut(&State<B>, &[BitMove], Push) -> ControlFlow<()> + 'a;

/// Whether a search that finds no win must be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Rigour {
    /// It finds every win.
    Exact,
    /// It may overlook the rare wins that end with the loser stuck.
    MatesOnly,
}

/// Which of the safe turns are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Scope {
    All,
    /// Some of the turns whose moves leave no piece of the mover's on the rim. Most good defences are of this
    /// kind.
    OffRim,
}

/// One thread's tactics, with its caches. Every method but `mates` assumes that the mover has no mate.
pub(in crate::direct::search) trait Tactics<B: Bits>: Send {
    /// The same tactics with empty caches, for another thread.
    fn fresh(&self) -> Box<dyn Tactics<B>>;

    /// Whether the mover has a mate.
    fn mates(&mut self, state: &State<B>, meter: &mut Meter) -> Result<bool, Stop>;

    /// Visits safe turns, those with fewer moves first, so that every position which a safe turn leads to is
    /// met. A position may be met more than once.
    fn each_safe_turn(
        &mut self,
        state: &State<B>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<(), Stop>;

    /// Visits the turns of [`Scope::OffRim`], or none if these tactics have no quick way to list them.
    fn each_off_rim_turn(&mut self, _: &State<B>, _: &mut Meter, _: &mut TurnVisitor<B>) -> Result<(), Stop> {
        Ok(())
    }

    /// The greatest depth that [`Self::quick_win`] can be asked about, which is 1 or 2.
    fn quick_depth(&self) -> u32;

    /// A turn that wins within `depth`, which is at least 1. As the mover has no mate, a win in 1 is a trap.
    fn quick_win(
        &mut self,
        state: &State<B>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop>;

    /// The first safe turns, up to this many.
    fn safe_turns(&mut self, state: &State<B>, most: usize, meter: &mut Meter) -> Result<Vec<BitTurn>, Stop> {
        let mut turns = Vec::new();
        self.each_safe_turn(state, meter, &mut |_, moves, push| {
            turns.push(BitTurn::new(moves, push));
            if turns.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(turns)
    }

    /// The first safe turn whose result is `wanted`.
    fn safe_turn_to(
        &mut self,
        state: &State<B>,
        meter: &mut Meter,
        wanted: &mut dyn FnMut(&State<B>) -> bool,
    ) -> Result<Option<BitTurn>, Stop> {
        let mut found = None;
        self.each_safe_turn(state, meter, &mut |next, moves, push| {
            found = wanted(next).then(|| BitTurn::new(moves, push));
            if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(found)
    }
}
