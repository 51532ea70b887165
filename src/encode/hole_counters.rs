//! Implied constraints on where the holes are, for long turns on small, crowded boards.
//!
//! Moves never change the number of holes, and a hole can travel only a short way in one move. Both facts follow from
//! the clauses of the moves, but a solver would have to derive them again for every set of squares. So after each
//! move, totalizers count the holes in the rows up to each row, and likewise for columns. Two constraints tie these
//! counts to those before the move:
//!
//! - A move fills one hole and makes one, so it changes a count by at most 1.
//! - If the rows up to r have c holes before a move, the rows up to r + 1 have at least c after it. For a piece that
//!   fills one of those holes from beyond row r + 1 must pass a hole in that row, and that hole stays.
//!
//! ```text
//! 3  o      .      Row 1 has one hole. The pawn on a3 can fill it only because a2 is empty,
//! 2  .  →   .      so rows 1 and 2 still have a hole afterwards.
//! 1  .      o
//! ```

use itertools::Itertools;

use super::builder::Builder;
use super::cardinality::{AXES, Totalizer};
use super::frame::Frame;
use super::scope::{SHORT_TURN, Scope};
use super::step::MovableArea;

/// With more squares or holes than these, the counters cost more than they save.
const MOST_SQUARES: usize = 150;
const MOST_HOLES: usize = 8;

/// An upper bound on the variables for each square.
pub(super) const VARIABLES_PER_SQUARE: u64 = 2 * (MOST_HOLES as u64 + 1 + 5);

/// For each row, the number of holes in the rows up to it; and the same for each column.
pub(super) struct HoleCounters([Vec<Totalizer>; 2]);

impl HoleCounters {
    pub(super) fn suits(scope: &Scope) -> bool {
        let MovableArea { cells, holes, .. } = scope.area();
        scope.moves > SHORT_TURN && cells.len() <= MOST_SQUARES && holes <= MOST_HOLES
    }

    /// Counts the holes after a move, and ties the counts to those before it.
    pub(super) fn after_move(
        builder: &mut Builder,
        area: MovableArea,
        frame: &Frame,
        step: u32,
        before: Option<&Self>,
    ) -> Self {
        let board = area.board;
        let holes = area.holes as u32;
        let counters = Self(AXES.map(|(axis, coordinate)| {
            let rows = area.cells.iter().into_group_map_by(|&&cell| coordinate(board.square(cell)));
            let mut total = Totalizer::default();
            let totals = rows.into_iter().sorted().map(|(place, cells)| {
                let name = format_args!("holes {step} in {axis} {}", place + 1);
                let row =
                    cells.iter().map(|&&cell| Totalizer::one_of(builder, &[(1, !frame.own[cell])], name));
                let row = row.collect_vec();
                let both = [std::mem::take(&mut total), Totalizer::exact_sum(builder, &row, holes + 1, name)];
                let name = format_args!("holes {step} up to {axis} {}", place + 1);
                total = Totalizer::exact_sum(builder, &both, holes + 1, name);
                total.clone()
            });
            let totals = totals.collect_vec();
            builder.clause([total.at_least(holes)]);
            builder.clause([!total.at_least(holes + 1)]);
            totals
        }));
        // A move can be taken back, so the limits hold both ways.
        let pairs = before.into_iter().flat_map(|before| [(before, &counters), (&counters, before)]);
        for (one, other) in pairs.flat_map(|(one, other)| one.0.iter().zip(&other.0)) {
            for (place, count) in (0..one.len().saturating_sub(1)).cartesian_product(1..=holes) {
                builder.clause([!one[place].at_least(count), other[place].at_least(count - 1)]);
                builder.clause([!one[place].at_least(count), other[place + 1].at_least(count)]);
            }
        }
        counters
    }
}
