//! Shows that no number of moves mates, by visiting every arrangement that moves can lead to.
//!
//! `listing.rs` visits the same arrangements, but it has to count moves, and so tries every move from each.
//! Here only reachability matters. Any move is a run of single steps, so this depth-first search tries just
//! the steps, and makes and unmakes them on one position. On small random positions with no mate, that was
//! measured to be at least twice as fast as the listing, which is why both exist.

use rustc_hash::FxHashSet;

use super::approach::{self, Approach};
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exploration {
    /// Some arrangement has a mate.
    Mates,
    /// Every arrangement was visited, and none has a mate.
    Exhausted,
    /// The allowance of work ran out first.
    Unfinished,
}

/// An entry on the stack of the search.
enum Task {
    Try(BitMove),
    Undo(BitMove),
}

/// Visits the arrangements until one mates, none is left, or it has spent `allowance` units of work.
pub(super) fn explore<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    approaches: &[Approach],
    allowance: u64,
    meter: &mut Meter,
) -> Result<Exploration, Stop> {
    // Only the steps in a connected area that holds a possible mate can matter.
    let passable = start.holes.or(&start.own);
    let goals =
        approach::viable(approaches, start, &start.pushers().fill(&passable, layout.stride), u32::MAX);
    let area = goals.fill(&passable, layout.stride);
    let until = meter.work().saturating_add(allowance);
    let mut state = start.clone();
    let mut seen = FxHashSet::default();
    let mut tasks = Vec::new();
    loop {
        if seen.insert(state.arrangement()) {
            if approach::ready(approaches, &state).is_some() {
                return Ok(Exploration::Mates);
            }
            let before = tasks.len();
            for from in state.holes.and(&area).around(layout.stride).and(&state.own).iter() {
                let steps =
                    Direction::ALL.map(|direction| BitMove { from, to: layout.beside(from, direction) });
                tasks.extend(steps.into_iter().filter(|step| state.holes.has(step.to)).map(Task::Try));
            }
            meter.spend(layout.unit_work * (1 + (tasks.len() - before) as u64))?;
            if tasks.len() > before && meter.work() > until {
                return Ok(Exploration::Unfinished);
            }
        }
        loop {
            match tasks.pop() {
                None => return Ok(Exploration::Exhausted),
                Some(Task::Undo(step)) => state.make_move(step.reversed()),
                Some(Task::Try(step)) => {
                    tasks.push(Task::Undo(step));
                    break state.make_move(step);
                }
            }
        }
    }
}
