//! The squares that the moves of one turn can touch, found without a pass over the rest of a large board.

use itertools::Itertools;

use super::scope::near;
use crate::game::{Area, Cell, CellSet, Direction, Piece, Position};

/// The squares that this many moves can cross or change, in order.
pub(crate) fn movable(position: &Position, moves: u32) -> Vec<Cell> {
    let pieces = [Piece::pawn, Piece::king].map(|kind| position.cells_with(kind(position.mover())));
    near(position, pieces.into_iter().flatten().filter(|&piece| can_move(position, piece)), moves).to_vec()
}

/// The squares that this many moves can cross or change, if the paths of all those moves are joined to the seeds.
pub(super) fn movable_near(position: &Position, seeds: impl Iterator<Item = Cell>, moves: u32) -> CellSet {
    let mut nearby = near(position, seeds, moves);
    let first_movers =
        nearby.to_vec().into_iter().filter(|&cell| !position.is_hole(cell) && can_move(position, cell));
    nearby.intersect(&near(position, first_movers, moves));
    nearby
}

fn can_move(position: &Position, piece: Cell) -> bool {
    position.board().neighbours(piece).any(|next| position.is_hole(next))
}

/// The *range* of the mover's kings: the squares from which one might push after some moves.
pub(super) struct KingRange {
    pub(super) kings: Vec<Cell>,
    /// With the kings' own squares.
    cells: CellSet,
    /// Their bounding box, unless there is no king.
    area: Option<Area>,
}

impl KingRange {
    pub(super) fn new(position: &Position, moves: u32) -> Self {
        let board = position.board();
        let kings = position.pushers().collect_vec();
        let mut cells = match kings.iter().all(|&king| can_move(position, king)) {
            true => near(position, kings.iter().copied(), moves),
            false => movable_near(position, kings.iter().copied(), moves),
        };
        kings.iter().for_each(|&king| _ = cells.insert(king));
        let area = Area::around(cells.to_vec().into_iter().map(|cell| board.square(cell)));
        Self { kings, cells, area }
    }

    pub(super) fn contains(&self, cell: Cell) -> bool {
        self.cells.contains(cell)
    }

    /// The squares from `cell` on in this direction, up to the last of them that is in the range.
    pub(super) fn ray_to_last(&self, position: &Position, cell: Cell, direction: Direction) -> Vec<Cell> {
        let board = position.board();
        let square = board.square(cell);
        let is_level = |Area { low, high }: Area| match direction {
            Direction::Left | Direction::Right => (low.row()..=high.row()).contains(&square.row()),
            Direction::Up | Direction::Down => (low.column()..=high.column()).contains(&square.column()),
        };
        if !self.area.is_some_and(is_level) {
            return Vec::new();
        }
        let last = board.ray(cell, direction).positions(|next| self.contains(next)).last();
        board.ray(cell, direction).take(last.map_or(0, |last| last + 1)).collect()
    }

    /// Whether a push might change this square.
    pub(super) fn can_push_at(&self, position: &Position, cell: Cell) -> bool {
        self.contains(cell)
            || Direction::ALL.into_iter().any(|side| !self.ray_to_last(position, cell, side).is_empty())
    }
}
