//! A push in all the positions of a zone at once, where it may be uncertain which square is the row's first hole.

use itertools::Itertools;

use super::zone::{Tie, TieKind};
use crate::certificate::grid::{Filling, Grid};
use crate::game::{Cell, Direction};

/// All that one push may do.
pub(super) struct UncertainPush {
    king: Cell,
    /// The squares in front of the king, up to the last on which the push may fill a hole. If it can fill none,
    /// there are none.
    shifted: Vec<Cell>,
    pub(super) may_be_illegal: bool,
    /// The pieces that it may drop, which is [`Filling::NOTHING`] if there are none.
    pub(super) may_drop: Filling,
}

impl UncertainPush {
    pub(super) fn new(grid: &Grid, ties: &[&Tie], king: Cell, direction: Direction) -> Self {
        let mut row =
            grid.sight(king, direction).take_while_inclusive(|&cell| !grid.is_hole(cell)).collect_vec();
        let mut has_hole = row.last().is_some_and(|&last| grid.is_hole(last));
        for gap in ties.iter().filter(|tie| tie.kind == TieKind::Gap) {
            if gap.cells.iter().all(|cell| lies_in(&row, cell)) {
                has_hole = true;
                while row.pop_if(|last| !gap.has(*last)).is_some() {}
            }
        }
        let falling = row.last().filter(|&&last| !has_hole && grid.board.is_open(last, direction));
        let may_drop = falling.map_or(Filling::NOTHING, |&last| grid.at(last).pieces());
        let may_be_blocked = !has_hole && falling.is_none();
        let may_be_illegal = may_be_blocked || grid.at(row[0]).is(Filling::HOLE);
        let last_stop =
            row.iter().rposition(|&cell| grid.at(cell).is(Filling::HOLE)).filter(|&stop| stop > 0);
        row.truncate(last_stop.map_or(0, |stop| stop + 1));
        Self { king, shifted: row, may_be_illegal, may_drop }
    }

    pub(super) fn may_be_quiet(&self) -> bool {
        !self.shifted.is_empty()
    }

    /// Leaves on each square all that it may hold after a quiet push, and gives the ties that are sure to last.
    pub(super) fn make<'t>(&self, grid: &mut Grid, ties: &[&'t Tie]) -> Vec<&'t Tie> {
        let mut arriving = grid.lift_pusher(self.king);
        let mut may_have_stopped = false;
        for (place, &cell) in self.shifted.iter().enumerate() {
            let before = grid.at(cell);
            grid.replace(cell, if may_have_stopped { arriving.or(before) } else { arriving });
            arriving = before.pieces();
            may_have_stopped |= place > 0 && before.is(Filling::HOLE);
        }
        ties.iter()
            .copied()
            .filter(|tie| !tie.cells.iter().any(|cell| lies_in(&self.shifted, cell)))
            .collect()
    }
}

/// Whether a straight row has a square. Its squares are in rising or in falling order.
fn lies_in(row: &[Cell], cell: &Cell) -> bool {
    row.binary_search(cell).is_ok() || row.binary_search_by(|other| cell.cmp(other)).is_ok()
}
