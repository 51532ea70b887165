//! Finds the few squares on which a safe turn can move, when parrying threats takes all of its moves.
//!
//! ```text
//! 2  o o o o o o o o o o      Black threatens to drop the pawn on j1, and White needs four moves to get it away.
//! 1              . . Y o      With four moves a turn, none is left for the rest of the board, beyond a2.
//!    a b c d e f g h i j
//! ```
//!
//! Take the threats whose squares no push of the mover's can touch, so that only moves can parry them. A move whose
//! path is not joined to those squares can be dropped from a turn without changing them. Every other move lies on a
//! path from those squares that has at most k of the mover's pieces, and such squares are the *focus*.
//!
//! So if k − 1 moves within the focus cannot parry all these threats, then every move of a safe turn is within the
//! focus.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::pattern::Pattern;
use super::scope::{NEVER, costs_from};
use super::step::MovableArea;
use super::turn::{FactLiterals, legal_moves};
use crate::encode::cnf::{Lit, Sink};
use crate::game::{Cell, Direction, Position};

/// The squares that this many moves can cross or change.
pub(crate) fn movable(position: &Position, moves: u32) -> Vec<Cell> {
    let board = position.board();
    let mover = position.mover();
    let vacated = costs_from(position, board.cells().filter(|&cell| position.is_hole(cell)), moves);
    let can_empty = |cell: &Cell| vacated[cell.index()] != NEVER;
    let pieces = board.cells().filter(can_empty).filter(|&cell| position.holds(cell, mover));
    let reached = costs_from(position, pieces, moves);
    board.cells().filter(|cell| can_empty(cell) && reached[cell.index()] != NEVER).collect()
}

/// The squares that a king can move to, and those of the pieces next to them.
pub(crate) fn near_kings(position: &Position) -> Vec<Cell> {
    let pieces = costs_from(position, position.pushers(), 2);
    position.board().cells().filter(|cell| pieces[cell.index()] != NEVER).collect()
}

pub(crate) struct Focus<'a> {
    position: &'a Position,
    moves: u32,
    threats: Vec<&'a Pattern>,
    /// The movable squares near the threats.
    pub(crate) cells: Vec<Cell>,
}

impl<'a> Focus<'a> {
    /// `threats` are patterns of the position after the turn. Returns `None` if a turn has no moves, or if a push
    /// might touch every threat.
    pub(crate) fn new(
        position: &'a Position,
        moves: u32,
        movable: &[Cell],
        threats: &'a [Pattern],
    ) -> Option<Self> {
        let board = position.board();
        let can_change = |cell: Cell| movable.binary_search(&cell).is_ok();
        let king_arrival = costs_from(position, position.pushers().filter(|&king| can_change(king)), moves);
        let stands = movable.iter().copied().filter(|cell| king_arrival[cell.index()] != NEVER);
        let mut pushable = vec![false; board.cell_count()];
        for stand in stands.chain(position.pushers()) {
            let rays = Direction::ALL.into_iter().flat_map(|side| board.ray(stand, side));
            rays.chain([stand]).for_each(|cell| pushable[cell.index()] = true);
        }
        let threats =
            threats.iter().filter(|threat| threat.0.iter().all(|fact| !pushable[fact.cell.index()]));
        let threats = threats.collect_vec();
        let squares: FxHashSet<Cell> = threats.iter().flat_map(|x| &x.0).map(|fact| fact.cell).collect();
        let distances = costs_from(position, squares.into_iter().sorted(), moves);
        let cells = movable.iter().copied().filter(|cell| distances[cell.index()] != NEVER).collect();
        (moves > 0 && !threats.is_empty()).then_some(Self { position, moves, threats, cells })
    }

    /// Writes a formula that says that the threats can be parried with a move to spare. If it has no model, all safe
    /// turns stay within [`Self::cells`].
    pub(crate) fn state_spare_move(&self, sink: &mut dyn Sink) {
        let board = self.position.board();
        let mut builder = Builder::new(sink);
        let mut frame = Frame::constant(self.position);
        legal_moves(&mut builder, MovableArea::of(self.position, &self.cells), &mut frame, self.moves - 1);
        let next = Frame { own: frame.foe, foe: frame.own, king: frame.king, anchor: Plane::empty(board) };
        let next = FactLiterals::new(&mut builder, board, next);
        self.threats.iter().for_each(|threat| next.avoid(threat, Lit::FALSE, sink));
    }
}
