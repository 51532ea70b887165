//! Cardinality constraints: the pairwise, commander and product encodings of at-most-one, and totalizers.

use std::fmt;

use itertools::Itertools;

use super::builder::Builder;
use super::frame::Plane;
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Square};

/// The commander encoding puts this many literals in a group. At most one of a group may hold, and a new variable,
/// its commander, represents the group at the next level.
const GROUP: usize = 4;

/// Up to this many squares, the product encoding saves nothing.
const FEW_SQUARES: usize = 8;

/// A name, and a square's place along the axis.
type Axis = (&'static str, fn(Square) -> u32);

pub(super) const AXES: [Axis; 2] = [("row", Square::row), ("column", Square::column)];

impl Builder<'_> {
    pub(super) fn pairwise_exclusive(&mut self, literals: &[Lit]) {
        literals.iter().array_combinations().for_each(|[&a, &b]| self.clause([!a, !b]));
    }

    /// Allows at most one of the literals, by the commander encoding, and returns whether there is one.
    pub(super) fn at_most_one(
        &mut self,
        literals: impl IntoIterator<Item = Lit>,
        name: fmt::Arguments<'_>,
    ) -> Lit {
        let mut level = literals.into_iter().filter(|&literal| literal != Lit::FALSE).collect_vec();
        while level.len() > 1 {
            let groups = level.chunks(GROUP).map(|group| {
                self.pairwise_exclusive(group);
                self.or(group.iter().copied(), format_args!("some {name}"))
            });
            level = groups.collect();
        }
        level.pop().unwrap_or(Lit::FALSE)
    }

    /// Allows at most one square of a plane, by the product encoding: one row and one column. Returns whether
    /// there is one.
    pub(super) fn at_most_one_square(
        &mut self,
        board: &Board,
        cells: &[Cell],
        plane: &Plane,
        name: fmt::Arguments<'_>,
    ) -> Lit {
        let mut cells = cells.iter().copied().filter(|&cell| plane[cell] != Lit::FALSE).collect_vec();
        if cells.len() <= FEW_SQUARES {
            return self.at_most_one(plane.over(&cells), name);
        }
        let [in_a_row, in_a_column] = AXES.map(|(axis, coordinate)| {
            let place = |cell: &Cell| coordinate(board.square(*cell));
            cells.sort_by_key(place);
            let groups = cells.chunk_by(|a, b| place(a) == place(b)).map(|group| {
                self.or(plane.over(group), format_args!("{name} in {axis} {}", place(&group[0]) + 1))
            });
            let groups = groups.collect_vec();
            self.at_most_one(groups, name)
        });
        self.clause([in_a_row, !in_a_column]);
        self.clause([!in_a_row, in_a_column]);
        in_a_row
    }
}

/// A weighted sum, as a generalized totalizer.
///
/// For each value that the sum can take, in rising order, there is a literal that must hold if the sum is at least
/// that value. The values stop at a ceiling, which also represents all greater ones.
#[derive(Clone, Default)]
pub(super) struct Totalizer(Vec<(u32, Lit)>);

impl Totalizer {
    /// The weight of whichever of these literals holds. At most one does.
    pub(super) fn one_of(builder: &mut Builder, terms: &[(u32, Lit)], name: fmt::Arguments<'_>) -> Self {
        let weights = terms.iter().filter(|term| term.0 > 0 && term.1 != Lit::FALSE);
        let weights = weights.map(|term| term.0).sorted().dedup();
        let level = |weight: u32| {
            let enough = terms.iter().filter(|term| term.0 >= weight).map(|term| term.1);
            (weight, builder.or(enough, format_args!("{name} >= {weight}")))
        };
        Self(weights.map(level).collect())
    }

    /// The sum less one, times a weight.
    pub(super) fn beyond_the_first(&self, weight: u32) -> Self {
        Self(
            self.0
                .iter()
                .filter(|level| level.0 > 1)
                .map(|&(value, literal)| ((value - 1) * weight, literal))
                .collect(),
        )
    }

    /// Adds the parts in a balanced tree, so neighbours in the list should belong together.
    pub(super) fn sum(builder: &mut Builder, parts: &[Self], ceiling: u32, name: fmt::Arguments<'_>) -> Self {
        Self::fold(parts, &mut |left, right| left.plus(right, builder, ceiling, name))
    }

    /// Like [`Self::sum`], but each literal holds *exactly* if the sum is at least its value. The literals of the
    /// parts must be exact too.
    pub(super) fn exact_sum(
        builder: &mut Builder,
        parts: &[Self],
        ceiling: u32,
        name: fmt::Arguments<'_>,
    ) -> Self {
        Self::fold(parts, &mut |left, right| {
            let total = left.plus(right, builder, ceiling, name);
            for ((a, _), (b, _)) in left.levels().cartesian_product(right.levels()) {
                if a + b < ceiling {
                    builder.clause([left.at_least(a + 1), right.at_least(b + 1), !total.at_least(a + b + 1)]);
                }
            }
            total
        })
    }

    fn fold(parts: &[Self], add: &mut dyn FnMut(&Self, &Self) -> Self) -> Self {
        if parts.len() < 2 {
            return parts.first().cloned().unwrap_or_default();
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        match (Self::fold(left, add), Self::fold(right, add)) {
            (only, none) | (none, only) if none.0.is_empty() => only,
            (left, right) => add(&left, &right),
        }
    }

    /// The values with their literals, from 0.
    fn levels(&self) -> impl Iterator<Item = (u32, Lit)> + Clone + '_ {
        [(0, Lit::TRUE)].into_iter().chain(self.0.iter().copied())
    }

    fn plus(&self, other: &Self, builder: &mut Builder, ceiling: u32, name: fmt::Arguments<'_>) -> Self {
        // After the first partner that reaches the ceiling, the greater ones imply nothing new.
        let pairs = self.levels().flat_map(|(a, x)| {
            let partners = other.levels().take_while_inclusive(move |partner| a + partner.0 < ceiling);
            partners.map(move |(b, y)| ((a + b).min(ceiling), x, y)).filter(|pair| pair.0 > 0)
        });
        let values = pairs.clone().map(|pair| pair.0).sorted().dedup();
        let total = Self(values.map(|n| (n, builder.fresh(format_args!("{name} >= {n}")))).collect());
        total.0.windows(2).for_each(|levels| builder.clause([!levels[1].1, levels[0].1]));
        pairs.for_each(|(value, x, y)| builder.clause([!x, !y, total.at_least(value)]));
        total
    }

    /// A literal that must hold if the sum is at least `value`. That must not be above the ceiling.
    pub(super) fn at_least(&self, value: u32) -> Lit {
        let level = self.0.get(self.0.partition_point(|level| level.0 < value));
        if value == 0 { Lit::TRUE } else { level.map_or(Lit::FALSE, |level| level.1) }
    }
}
