//! Lists the legal moves and pushes of a position, one at a time.

use std::borrow::Borrow;

use rustc_hash::FxHashSet;

use super::{Cell, Played, Position, Step};
use crate::runtime::{Budget, Stop};

impl Position {
    /// Every legal move, piece by piece. A game that is over has none.
    ///
    /// ```
    /// let position: pushfight::game::Position = "#.O.x".parse()?;
    /// assert_eq!(position.legal_moves().count(), 2);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn legal_moves(&self) -> impl Iterator<Item = Step> + '_ {
        LegalMoves::new(self, None)
    }

    /// Every legal push, with its result. That includes a push which drops one of the mover's own pieces.
    pub fn legal_pushes(&self) -> impl Iterator<Item = (Step, Played)> + '_ {
        push_attempts(self).flatten()
    }

    /// [`Self::legal_pushes`] within a budget. On a large board even a push that fails takes long.
    pub(crate) fn pushes_within<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Result<(Step, Played), Stop>> + 'a {
        push_attempts(self).filter_map(|attempt| budget.check().map(|()| attempt).transpose())
    }
}

/// Floods the empty squares from each of the mover's pieces in turn. It may own its position or borrow it.
pub(super) struct LegalMoves<P> {
    position: P,
    /// The pieces that are still to be tried, the next one last. The flood is from the last of them.
    pieces: Vec<Cell>,
    /// The squares that the flood has reached, and those of them whose neighbours it has yet to try.
    reached: FxHashSet<Cell>,
    frontier: Vec<Cell>,
    /// Squares that have been reached and not yet given out, the next one last.
    found: Vec<Cell>,
}

impl<P: Borrow<Position>> LegalMoves<P> {
    /// The moves of all the mover's pieces but the one that is `resting`.
    pub(super) fn new(position: P, resting: Option<Cell>) -> Self {
        let borrowed: &Position = position.borrow();
        let mover = borrowed.mover();
        let mut pieces: Vec<Cell> = borrowed
            .board
            .cells()
            .filter(|&cell| borrowed.holds(cell, mover) && Some(cell) != resting)
            .collect();
        if borrowed.winner.is_some() {
            pieces.clear();
        }
        pieces.reverse();
        let frontier = pieces.last().copied().into_iter().collect();
        Self { position, pieces, reached: FxHashSet::default(), frontier, found: Vec::new() }
    }
}

impl<P: Borrow<Position>> Iterator for LegalMoves<P> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let position: &Position = self.position.borrow();
        let board = position.board();
        loop {
            let &from = self.pieces.last()?;
            if let Some(to) = self.found.pop() {
                return Some(Step { from: board.square(from), to: board.square(to) });
            }
            if let Some(cell) = self.frontier.pop() {
                self.found.extend(
                    board.neighbours(cell).filter(|&to| position.is_hole(to) && self.reached.insert(to)),
                );
                self.frontier.extend(&self.found);
                self.found.reverse();
            } else {
                self.pieces.pop();
                self.reached.clear();
                self.frontier.extend(self.pieces.last());
            }
        }
    }
}

/// Tries each king against each piece beside it, and gives `None` where the push is illegal. The position may be owned
/// or borrowed.
pub(crate) fn push_attempts<P: Borrow<Position>>(
    position: P,
) -> impl Iterator<Item = Option<(Step, Played)>> {
    let borrowed: &Position = position.borrow();
    let board = borrowed.board();
    let mut candidates = Vec::new();
    for king in borrowed.pushers().filter(|_| borrowed.winner.is_none()) {
        let pushed = board.neighbours(king).filter(|&to| borrowed.at(to).is_some());
        candidates.extend(pushed.map(|to| Step { from: board.square(king), to: board.square(to) }));
    }
    candidates.into_iter().map(move |push| {
        let mut position: Position = position.borrow().clone();
        let fallen = position.make_push(push).ok()?;
        Some((push, Played { position, fallen }))
    })
}
