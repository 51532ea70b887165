//! Ends the deepening of `sat` and `ilp` on a position that no number of moves can win.
//!
//! A formula is for a number of moves, so no solver can rule out them all. Between its calls, the plain rules list
//! the arrangements that matter. If the list ends and none of them has a mating push, there is no mate. If one
//! has, the listing stops, and leaves the turn and its length to the solver.

use crate::encode::scope::Scope;
use crate::game::{Arrangements, MateProgress, MoveLimit, Piece, Position, Tile};
use crate::runtime::{Budget, Stop};

/// With fewer moves than this still in question, the solver finishes sooner alone.
const WORTH_LISTING: u32 = 4;

/// Work enough to finish the list of a tiny board, on which each further call of the solver would cost more.
const LEAST_WORK: u64 = 200_000;

pub(super) struct Exhaustion<'a> {
    position: &'a Position,
    /// Made when first needed.
    listing: Option<(Scope<'a>, Arrangements)>,
    has_seen_mate: bool,
    /// The budget's work when the list was last left.
    work_before_solving: u64,
}

impl<'a> Exhaustion<'a> {
    pub(super) fn new(position: &'a Position, budget: &Budget) -> Self {
        Self { position, listing: None, has_seen_mate: false, work_before_solving: budget.work() }
    }

    /// Settles the question if it can, with about the work that the solver has done since the last call.
    pub(super) fn rule_out_all(&mut self, progress: &MateProgress, budget: &Budget) -> Result<(), Stop> {
        let is_long = progress.open().is_some_and(|open| open.end() - open.start() >= WORTH_LISTING);
        if !is_long || self.has_seen_mate || progress.known().best.is_some() {
            return Ok(());
        }
        let until = budget.work() + (budget.work() - self.work_before_solving).max(LEAST_WORK);
        let (scope, arrangements) = self.listing.get_or_insert_with(|| {
            let scope = Scope::new(self.position, u32::MAX);
            let arrangements = Arrangements::new(&relevant_part(&scope), MoveLimit::Unlimited);
            (scope, arrangements)
        });
        while !self.has_seen_mate && budget.work() < until {
            let Some((arrangement, _)) = arrangements.next_within(Some(budget))? else {
                progress.rule_out(MoveLimit::Unlimited);
                break;
            };
            self.has_seen_mate = scope.can_mate_without_moving(&arrangement);
        }
        self.work_before_solving = budget.work();
        Ok(())
    }
}

/// The position with a wall on every square that need not change.
fn relevant_part(scope: &Scope) -> Position {
    let position = scope.position;
    let board = position.board();
    let mut setup = position.setup();
    for cell in
        board.cells().filter(|&cell| !scope.holds(cell) && !position.holds(cell, position.mover().other()))
    {
        setup.set(board.square(cell), Tile::Piece(Piece::pawn(position.mover().other())));
    }
    setup.build().expect("the squares and the anchor are the same")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_ruled_out(board: &str) -> bool {
        let position = board.parse().unwrap();
        let progress = MateProgress::new(MoveLimit::Unlimited, true);
        let budget = Budget::default();
        let mut exhaustion = Exhaustion::new(&position, &budget);
        while !exhaustion.has_seen_mate && progress.open().is_some() {
            exhaustion.rule_out_all(&progress, &budget).unwrap();
        }
        progress.open().is_none()
    }

    #[test]
    fn pieces_that_cannot_move_still_count_as_what_they_are() {
        assert!(!is_ruled_out("######-\n#Ox..x-\n###oo##\n######-"), "a walled-in king pushes the row");
        assert!(is_ruled_out("######-\n#Ox..x-\n###o###\n######-"), "one pawn fills only one gap");
        assert!(is_ruled_out("########\n-oxO..x#\n########"), "the pawn at the edge is the mover's own");
    }
}
