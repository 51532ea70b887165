//! The `search` engine for mate: iterative deepening on bitboards, backwards from the enemy's exposed pieces.

mod closure;
mod deepen;
mod lines;
mod listing;
#[cfg(test)]
mod tests;

pub(super) use deepen::MateSearch;

use super::bits::{Bits, with_bits};
use super::layout::Layout;
use super::state::State;
use crate::game::{MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};

/// Settles the question. The turn that it finds has the fewest moves.
pub(crate) fn search(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    match Layout::of_one_word(position.board()) {
        Some(layout) => search_on(&layout, position, progress, meter),
        None => with_bits!(position.board(), search_with(position, progress, meter)),
    }
}

/// Settles the question by listing every arrangement, nearest first. The turn that it finds has the fewest moves.
pub(crate) fn list(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    with_bits!(position.board(), list_with(position, progress, meter))
}

fn list_with<B: Bits>(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    let layout = Layout::<B>::new(position.board());
    listing::list(&layout, &State::new(&layout, position), progress, meter)
}

fn search_with<B: Bits>(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    search_on(&Layout::<B>::new(position.board()), position, progress, meter)
}

fn search_on<B: Bits>(
    layout: &Layout<B>,
    position: &Position,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let state = State::new(layout, position);
    let mut search = MateSearch::new(layout, &state, progress.limit().cap(), meter);
    while let Some(open) = progress.open() {
        let moves = *open.start();
        if moves > 2 {
            meter.budget().report(format_args!("search: trying {moves} moves"));
        }
        match search.within(moves, meter)? {
            Some(play) => progress.offer(play.turn(layout)),
            None if search.is_hopeless(moves, meter)? => progress.rule_out(MoveLimit::Unlimited),
            None => progress.require(moves + 1),
        }
    }
    Ok(())
}
