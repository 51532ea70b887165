//! The game that is being searched: a board and a limit on moves. All the methods and threads share one copy.

use std::sync::Arc;

use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{BitTurn, State};
use crate::game::{Board, Colour, Kind, MoveLimit, Piece, Position};

/// A board, both plain and as bitboards.
pub(super) struct Game<B> {
    pub(super) board: Arc<Board>,
    pub(super) layout: Layout<B>,
    /// The most moves in a turn.
    pub(super) move_limit: u32,
}

impl<B: Bits> Game<B> {
    pub(super) fn new(board: &Board, moves: MoveLimit) -> Arc<Self> {
        Arc::new(Self { board: Arc::new(board.clone()), layout: Layout::new(board), move_limit: moves.cap() })
    }

    /// The same game on another size of bitboard. The squares have the same bit numbers.
    pub(super) fn resized<C: Bits>(&self) -> Arc<Game<C>> {
        Arc::new(Game {
            board: self.board.clone(),
            layout: Layout::new(&self.board),
            move_limit: self.move_limit,
        })
    }

    /// The most heap memory that one position takes.
    pub(super) fn state_bytes(&self) -> u64 {
        4 * self.layout.set_bytes()
    }

    pub(super) fn state(&self, position: &Position) -> State<B> {
        State::new(&self.layout, position)
    }

    /// The position after a turn that is known to be safe.
    #[inline]
    pub(super) fn after_safe(&self, state: &State<B>, turn: &BitTurn) -> State<B> {
        state.after_legal(&self.layout, turn).expect("a safe turn drops nothing")
    }

    /// The state as a position of the plain rules, with White as the mover.
    pub(super) fn position(&self, state: &State<B>) -> Position {
        let piece = |square| {
            let bit = self.layout.bit(square);
            let colour = if state.own.has(bit) { Colour::White } else { Colour::Black };
            let kind = if state.kings.has(bit) { Kind::King } else { Kind::Pawn };
            (!state.holes.has(bit)).then_some(Piece { colour, kind })
        };
        Position::placed(&self.board, piece, state.anchor.iter().next().map(|bit| self.layout.square(bit)))
    }
}
