//! What stays the same throughout a search.

use std::sync::Arc;

use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{Play, State};
use crate::game::{Board, Colour, Kind, MoveLimit, Piece, Position};

/// A board, and the most moves in a turn.
pub(super) struct Game<B> {
    pub(super) board: Arc<Board>,
    pub(super) layout: Layout<B>,
    pub(super) moves: u32,
}

impl<B: Bits> Game<B> {
    pub(super) fn new(board: &Board, moves: MoveLimit) -> Arc<Self> {
        Arc::new(Self { board: Arc::new(board.clone()), layout: Layout::new(board), moves: moves.cap() })
    }

    /// The same game on another size of bitboard. The squares have the same bit numbers.
    pub(super) fn resized<C: Bits>(&self) -> Arc<Game<C>> {
        Arc::new(Game { board: self.board.clone(), layout: Layout::new(&self.board), moves: self.moves })
    }

    /// The most that one position's bitboards allocate.
    pub(super) fn state_bytes(&self) -> u64 {
        4 * self.layout.set_bytes()
    }

    pub(super) fn state(&self, position: &Position) -> State<B> {
        State::new(&self.layout, position)
    }

    #[inline]
    pub(super) fn after_safe(&self, state: &State<B>, play: &Play) -> State<B> {
        state.after_legal(&self.layout, play).expect("a safe turn drops nothing")
    }

    /// The position with the mover as White.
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

/// How many ways there are to place the pieces on the board.
pub(super) fn placements<B: Bits>(state: &State<B>) -> f64 {
    let kinds = [&state.own, &state.foe]
        .map(|side| [side.and(&state.kings).count(), side.minus(&state.kings).count()]);
    let mut squares = state.holes.count();
    let mut ways = 1.0;
    for piece in kinds.into_iter().flatten().flat_map(|count| 1..=count) {
        squares += 1;
        ways *= f64::from(squares) / f64::from(piece);
    }
    ways
}
