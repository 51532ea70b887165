//! Implied constraints on where the holes are, for long turns on small, crowded boards.
//!
//! The moves imply that the holes keep their number and travel slowly, but a solver would have to find that out
//! again for every set of squares. So each position gets counters of the holes up to each row, and up to each column.
//! A move changes such a count by at most one. And its path is all holes, so it takes no count further than one row.

use itertools::Itertools;

use super::builder::Builder;
use super::cardinality::{AXES, Totalizer};
use super::frame::Frame;
use super::scope::{SHORT_TURN, Scope};
use super::step::Field;

/// The most squares, and the most holes, for which the counters pay.
const MOST_SQUARES: usize = 150;
const MOST_HOLES: usize = 8;

/// An upper bound on the variables for each square.
pub(super) const VARIABLES_PER_SQUARE: u64 = 2 * (MOST_HOLES as u64 + 1 + 5);

/// For each axis and each row or column along it, the holes up to there.
pub(super) struct Census([Vec<Totalizer>; 2]);

impl Census {
    pub(super) fn suits(scope: &Scope) -> bool {
        let Field { cells, holes, .. } = scope.field();
        scope.moves > SHORT_TURN && cells.len() <= MOST_SQUARES && holes <= MOST_HOLES
    }

    /// Counts the holes after a move, and ties the counts to those before it.
    pub(super) fn take(
        builder: &mut Builder,
        field: Field,
        frame: &Frame,
        step: u32,
        before: Option<&Self>,
    ) -> Self {
        let board = field.board;
        let holes = field.holes as u32;
        let census = Self(AXES.map(|(axis, coordinate)| {
            let rows = field.cells.iter().into_group_map_by(|&&cell| coordinate(board.square(cell)));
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
        let pairs = before.into_iter().flat_map(|before| [(before, &census), (&census, before)]);
        for (one, other) in pairs.flat_map(|(one, other)| one.0.iter().zip(&other.0)) {
            for (place, count) in (0..one.len().saturating_sub(1)).cartesian_product(1..=holes) {
                builder.clause([!one[place].at_least(count), other[place].at_least(count - 1)]);
                builder.clause([!one[place].at_least(count), other[place + 1].at_least(count)]);
            }
        }
        census
    }
}
