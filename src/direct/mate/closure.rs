//! Visits every arrangement that moves can lead to. Any move is a run of single steps, so steps suffice.

use rustc_hash::FxHashSet;

use super::lines::{self, Line};
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Slide, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closure {
    Mates,
    Exhausted,
    /// The allowance of work ran out first.
    Unfinished,
}

enum Task {
    Try(Slide),
    Undo(Slide),
}

pub(super) fn explore<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    lines: &[Line],
    allowance: u64,
    meter: &mut Meter,
) -> Result<Closure, Stop> {
    let passable = start.holes.or(&start.own);
    let goals = lines::viable(lines, start, &start.pushers().fill(&passable, layout.stride), u32::MAX);
    let area = goals.fill(&passable, layout.stride);
    let until = meter.work().saturating_add(allowance);
    let mut state = start.clone();
    let mut seen = FxHashSet::default();
    let mut tasks = Vec::new();
    loop {
        if seen.insert(state.arrangement()) {
            if lines::ready(lines, &state).is_some() {
                return Ok(Closure::Mates);
            }
            let before = tasks.len();
            for from in state.holes.and(&area).around(layout.stride).and(&state.own).iter() {
                let steps =
                    Direction::ALL.map(|direction| Slide { from, to: layout.beside(from, direction) });
                tasks.extend(steps.into_iter().filter(|step| state.holes.has(step.to)).map(Task::Try));
            }
            meter.spend(layout.weight * (1 + (tasks.len() - before) as u64))?;
            if tasks.len() > before && meter.work() > until {
                return Ok(Closure::Unfinished);
            }
        }
        loop {
            match tasks.pop() {
                None => return Ok(Closure::Exhausted),
                Some(Task::Undo(step)) => state.slide(step.reversed()),
                Some(Task::Try(step)) => {
                    tasks.push(Task::Undo(step));
                    break state.slide(step);
                }
            }
        }
    }
}
