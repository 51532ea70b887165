//! The choice among the sources of turns.

use crate::backend::SatSolver;
use crate::engine::Engine;
use crate::engine::solve::query::SolveQuery;
use crate::game::Board;

/// The most moves that the formula of a turn spells out.
const MOST_ENCODED_MOVES: u32 = 12;

/// Up to this many squares and moves, one formula for all positions is quicker than a smaller one for each.
const MOST_SHARED: (usize, u32) = (100, 3);

/// Up to this many sequences of moves, listing them is far quicker than an integer program.
const MOST_LISTED: f64 = 1e6;

/// Where the turns to try come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine::solve) enum Proposer {
    /// One incremental solver for all positions, which also explains its failures.
    Shared,
    /// A new solver for each position.
    Local,
    /// The plain rules. The solver only looks for mates.
    Listing,
}

impl Proposer {
    pub(super) fn suiting(board: &Board, query: &SolveQuery, engine: Engine) -> Self {
        let moves = query.moves.cap();
        // Pieces times holes is at most this for each move.
        let sequences = (board.area() as f64 / 2.0).powf(2.0 * f64::from(moves));
        let is_incremental = engine == Engine::Sat && query.solver == SatSolver::Varisat;
        if moves > MOST_ENCODED_MOVES || (engine == Engine::Ilp && sequences <= MOST_LISTED) {
            Self::Listing
        } else if is_incremental && board.area() <= MOST_SHARED.0 && moves <= MOST_SHARED.1 {
            Self::Shared
        } else {
            Self::Local
        }
    }
}
