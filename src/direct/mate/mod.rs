//! The `search` engine for mate: is there a turn of at most k moves that pushes an enemy piece off?
//!
//! Both of its methods work on bitboards, start from the enemy pieces at open edges (`approach`), and try
//! more and more moves, so that the first mate that they find has the fewest. `deepen` is a depth-first
//! search, which suits open boards and short mates. `listing` is a breadth-first search, which suits crowded
//! boards and long mates.
//!
//! Where there is no mate at all, `hopeless` ends the deepening. `docs/methods/mate.md` works through an
//! example.

mod approach;
mod deepen;
mod hopeless;
mod listing;
#[cfg(test)]
mod tests;

pub(super) use deepen::MateSearch;

use super::bits::{Bits, with_bits};
use super::layout::Layout;
use super::state::State;
use crate::game::{MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};

/// Settles the question by iterative deepening. The turn that it finds has the fewest moves.
pub(crate) fn search(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    match Layout::of_one_word(position.board()) {
        Some(layout) => search_on(&layout, position, progress, meter),
        None => with_bits!(position.board(), search_with(position, progress, meter)),
    }
}

/// Settles the question by listing every arrangement, nearest first. The turn that it finds has the fewest
/// moves.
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
            Some(turn) => progress.offer(turn.to_turn(layout)),
            None if search.is_hopeless(moves, meter)? => progress.rule_out(MoveLimit::Unlimited),
            None => progress.require(moves + 1),
        }
    }
    Ok(())
}
