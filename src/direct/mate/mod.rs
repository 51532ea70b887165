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
use super::kernel;
use super::layout::Layout;
use super::state::State;
use crate::game::{MateProgress, MoveLimit, Position, Turn};
use crate::runtime::{Meter, Stop};

/// Settles the question by iterative deepening. The turn that it finds has the fewest moves.
pub(crate) fn search(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    with_bits!(position.board(), search_with(position, progress, meter))
}

/// The same search for a few moves, where there is no progress worth sharing: a mate with the fewest, if one has at most
/// so many.
pub(crate) fn shortest(position: &Position, most: u32, meter: &mut Meter) -> Result<Option<Turn>, Stop> {
    fn on<B: Bits>(
        layout: &Layout<B>,
        position: &Position,
        most: u32,
        meter: &mut Meter,
    ) -> Result<Option<Turn>, Stop> {
        let state = State::new(layout, position);
        if kernel::verdict(layout, &state, most) == Some(false) {
            return Ok(None);
        }
        let turn = MateSearch::new(layout, &state, most, meter).fewest_among(0..=most, meter)?;
        Ok(turn.map(|turn| turn.to_turn(layout)))
    }
    fn on_new_layout<B: Bits>(
        position: &Position,
        most: u32,
        meter: &mut Meter,
    ) -> Result<Option<Turn>, Stop> {
        on(&Layout::<B>::new(position.board()), position, most, meter)
    }
    match Layout::of_one_word(position.board()) {
        Some(layout) => on(&layout, position, most, meter),
        None => with_bits!(position.board(), on_new_layout(position, most, meter)),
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
    let layout = &Layout::<B>::new(position.board());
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
