//! What the deeper searches may ask of either kind of tactics.

use std::ops::ControlFlow;

use crate::direct::bits::Bits;
use crate::direct::state::{Play, Push, Slide, State};
use crate::runtime::{Meter, Stop};

/// Is given the result of a turn and the turn, and says whether to go on.
pub(in crate::direct::search) type TurnVisitor<'a, B> =
    dyn FnMut(&State<B>, &[Slide], Push) -> ControlFlow<()> + 'a;

/// Whether a search that finds no win must be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Rigour {
    Exact,
    /// It may overlook the rare wins that end with the loser stuck.
    MatesOnly,
}

/// Which of the safe turns are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Scope {
    All,
    /// Some whose moves leave no piece of the mover's at an open edge. Most good defences are among these.
    Sheltered,
}

/// One thread's tactics. Except in `mates`, the mover must have no mate.
pub(in crate::direct::search) trait Tactics<B: Bits>: Send {
    /// Tactics for another thread.
    fn fresh(&self) -> Box<dyn Tactics<B>>;

    fn mates(&mut self, state: &State<B>, meter: &mut Meter) -> Result<bool, Stop>;

    /// Visits the safe turns, fewest moves first. Two of them may have the same result.
    fn each_safe_turn(
        &mut self,
        state: &State<B>,
        meter: &mut Meter,
        visit: &mut TurnVisitor<B>,
    ) -> Result<(), Stop>;

    /// Visits some sheltered turns, if they can be listed more quickly than all.
    fn each_sheltered_turn(
        &mut self,
        _: &State<B>,
        _: &mut Meter,
        _: &mut TurnVisitor<B>,
    ) -> Result<(), Stop> {
        Ok(())
    }

    /// The greatest depth that `quick_win` covers: 1 or 2.
    fn sight(&self) -> u32;

    /// A turn that wins within a depth from 1 to `sight`.
    fn quick_win(
        &mut self,
        state: &State<B>,
        depth: u32,
        rigour: Rigour,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop>;

    /// The first safe turns, up to this many.
    fn safe_turns(&mut self, state: &State<B>, most: usize, meter: &mut Meter) -> Result<Vec<Play>, Stop> {
        let mut plays = Vec::new();
        self.each_safe_turn(state, meter, &mut |_, slides, push| {
            plays.push(Play::new(slides, push));
            if plays.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(plays)
    }

    /// The first safe turn whose result is `wanted`.
    fn safe_turn_to(
        &mut self,
        state: &State<B>,
        meter: &mut Meter,
        wanted: &mut dyn FnMut(&State<B>) -> bool,
    ) -> Result<Option<Play>, Stop> {
        let mut found = None;
        self.each_safe_turn(state, meter, &mut |next, slides, push| {
            found = wanted(next).then(|| Play::new(slides, push));
            if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(found)
    }
}
