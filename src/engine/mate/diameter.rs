//! Ends the deepening of `sat` and `ilp` on a position that no number of moves can win.
//!
//! A formula is for a number of moves. If every arrangement that matters is reached within the moves that the
//! solver has refuted, more moves cannot help. The plain rules measure that; they never look for the mate.

use std::time::Instant;

use crate::encode::scope::Scope;
use crate::game::{Arrangements, MateProgress, MoveLimit, Piece, Position, Tile};
use crate::runtime::{Budget, Stop};

/// With fewer moves than this still in question, the solver finishes sooner alone.
const WORTH_MEASURING: u32 = 4;

pub(super) struct Diameter<'a> {
    position: &'a Position,
    /// Made when first needed.
    arrangements: Option<Arrangements>,
    /// The most moves that an arrangement so far has needed.
    moves: u32,
    solving_since: Instant,
}

impl<'a> Diameter<'a> {
    pub(super) fn new(position: &'a Position) -> Self {
        Self { position, arrangements: None, moves: 0, solving_since: Instant::now() }
    }

    /// Settles the progress if it can, in about the time that the solver has taken since the last call.
    pub(super) fn close(&mut self, progress: &MateProgress, budget: &Budget) -> Result<(), Stop> {
        let Some(open) = progress.open().filter(|open| open.end() - open.start() >= WORTH_MEASURING) else {
            return Ok(());
        };
        if progress.known().best.is_some() {
            return Ok(());
        }
        let until = Instant::now() + self.solving_since.elapsed();
        let start = || Arrangements::new(&relevant_part(self.position), MoveLimit::Unlimited);
        let arrangements = self.arrangements.get_or_insert_with(start);
        while self.moves < *open.start() && Instant::now() < until {
            budget.check()?;
            let Some((_, moves)) = arrangements.next() else {
                progress.rule_out(MoveLimit::Unlimited);
                break;
            };
            self.moves = moves.len() as u32;
        }
        self.solving_since = Instant::now();
        Ok(())
    }
}

/// The position with a wall on every square that no mate can depend on.
fn relevant_part(position: &Position) -> Position {
    let (board, scope, mut setup) = (position.board(), Scope::new(position, u32::MAX), position.setup());
    let enemy = position.mover().other();
    for cell in
        board.cells().filter(|cell| !position.holds(*cell, enemy) && scope.cells.binary_search(cell).is_err())
    {
        setup.set(board.square(cell), Tile::Piece(Piece::pawn(enemy)));
    }
    setup.build().expect("the squares and the anchor are the same")
}
