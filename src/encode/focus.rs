//! The squares that a safe turn can move on, when threats take all its moves.
//!
//! Take the threats that no push can touch. Moves whose paths are not joined to a threat's squares can be dropped
//! from a turn without changing those squares, and the others are near them. So if one move fewer than the limit
//! cannot meet all these threats, every move of a safe turn is near them. On a large board that leaves a few squares.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use super::pattern::Pattern;
use super::scope::{NEVER, pieces_from};
use super::step::Field;
use super::turn::{View, legal_moves};
use crate::encode::cnf::{Lit, Sink};
use crate::game::{Cell, Direction, Position};

/// The squares that this many moves can cross or change.
pub(crate) fn movable(position: &Position, moves: u32) -> Vec<Cell> {
    let board = position.board();
    let mover = position.mover();
    let vacated = pieces_from(position, board.cells().filter(|&cell| position.is_hole(cell)), moves);
    let can_empty = |cell: &Cell| vacated[cell.index()] != NEVER;
    let pieces = board.cells().filter(can_empty).filter(|&cell| position.holds(cell, mover));
    let reached = pieces_from(position, pieces, moves);
    board.cells().filter(|cell| can_empty(cell) && reached[cell.index()] != NEVER).collect()
}

/// The squares that a king can move to, and those of the pieces next to them.
pub(crate) fn near_kings(position: &Position) -> Vec<Cell> {
    let pieces = pieces_from(position, position.pushers(), 2);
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
    /// `threats` are patterns of the position after the turn. `None` if there is no move or no threat to go by.
    pub(crate) fn new(
        position: &'a Position,
        moves: u32,
        movable: &[Cell],
        threats: &'a [Pattern],
    ) -> Option<Self> {
        let board = position.board();
        let can_change = |cell: Cell| movable.binary_search(&cell).is_ok();
        let crowned = pieces_from(position, position.pushers().filter(|&king| can_change(king)), moves);
        let stands = movable.iter().copied().filter(|cell| crowned[cell.index()] != NEVER);
        let mut pushable = vec![false; board.cell_count()];
        for stand in stands.chain(position.pushers()) {
            let rays = Direction::ALL.into_iter().flat_map(|side| board.ray(stand, side));
            rays.chain([stand]).for_each(|cell| pushable[cell.index()] = true);
        }
        let threats =
            threats.iter().filter(|threat| threat.0.iter().all(|fact| !pushable[fact.cell.index()]));
        let threats = threats.collect_vec();
        let squares: FxHashSet<Cell> = threats.iter().flat_map(|x| &x.0).map(|fact| fact.cell).collect();
        let distances = pieces_from(position, squares.into_iter().sorted(), moves);
        let cells = movable.iter().copied().filter(|cell| distances[cell.index()] != NEVER).collect();
        (moves > 0 && !threats.is_empty()).then_some(Self { position, moves, threats, cells })
    }

    /// States that the threats can be met with a move to spare. If not, safe turns keep to [`Self::cells`].
    pub(crate) fn state_spare_move(&self, sink: &mut dyn Sink) {
        let board = self.position.board();
        let mut builder = Builder::new(sink);
        let mut frame = Frame::constant(self.position);
        legal_moves(&mut builder, Field::of(self.position, &self.cells), &mut frame, self.moves - 1);
        let next = Frame { own: frame.foe, foe: frame.own, king: frame.king, anchor: Plane::empty(board) };
        let next = View::new(&mut builder, board, next);
        self.threats.iter().for_each(|threat| next.avoid(threat, Lit::FALSE, sink));
    }
}
