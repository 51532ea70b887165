//! A set of a board's cells.

use super::{Board, Cell};

/// A bit for each cell.
#[derive(Clone, Debug)]
pub(crate) struct CellSet(Vec<u64>);

impl CellSet {
    pub(crate) fn empty(board: &Board) -> Self {
        Self(vec![0; board.cell_count().div_ceil(64)])
    }

    pub(crate) fn contains(&self, cell: Cell) -> bool {
        self.0[cell.index() / 64] >> (cell.index() % 64) & 1 == 1
    }

    /// Returns whether the cell is new.
    pub(crate) fn insert(&mut self, cell: Cell) -> bool {
        let is_new = !self.contains(cell);
        self.0[cell.index() / 64] |= 1 << (cell.index() % 64);
        is_new
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    /// The members, in order.
    pub(crate) fn to_vec(&self) -> Vec<Cell> {
        let mut cells = Vec::new();
        for (place, mut word) in self.0.iter().copied().enumerate() {
            while word != 0 {
                cells.push(Cell::at_index(64 * place + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
        cells
    }
}
