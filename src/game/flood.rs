//! Breadth-first search over the squares of a board.

use rustc_hash::FxHashSet;

use super::{Board, Cell};

/// Yields each square that can be reached from the sources, nearest first, with the square that it was reached from.
/// The sources themselves are left out. `admits` says whether a step from one square to the next is allowed.
pub(crate) fn flood<'a>(
    board: &'a Board,
    sources: &[Cell],
    admits: impl Fn(Cell, Cell) -> bool + 'a,
) -> impl Iterator<Item = (Cell, Cell)> + 'a {
    let mut seen: FxHashSet<Cell> = sources.iter().copied().collect();
    let mut queue = Vec::from_iter(sources.iter().map(|&cell| (cell, cell)));
    let mut yielded = sources.len();
    let mut expanded = 0;
    std::iter::from_fn(move || {
        while yielded == queue.len() {
            let cell = queue.get(expanded)?.0;
            let entered = board.neighbours(cell).filter(|&next| admits(cell, next) && seen.insert(next));
            queue.extend(entered.map(|next| (next, cell)));
            expanded += 1;
        }
        yielded += 1;
        Some(queue[yielded - 1])
    })
}
