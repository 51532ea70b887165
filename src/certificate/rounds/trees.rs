//! The shortest trees of free squares that join sets of holes to each square, by the recurrence of Dreyfus and Wagner.
//!
//! A set of holes has a bit for each hole that the section lists.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::field::{Field, Point};
use super::patch::Patch;

/// Longer than any tree, and far from overflow.
pub(super) const NO_TREE: i32 = 1 << 24;

/// The subsets of a set, from itself down, without the empty one.
pub(super) fn subsets(set: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(set), move |&part| Some(part.checked_sub(1)? & set))
        .take_while(|&part| part > 0)
}

/// The ways to cut a set in two.
fn splits(set: usize) -> impl Iterator<Item = (usize, usize)> {
    subsets(set & (set - 1)).map(move |part| (part, set - part))
}

/// Lowers each number of a table to the least of any number plus its distance, over the squares that are open.
pub(super) fn spread(field: &Field, table: &[i32], is_open: impl Fn(Point) -> bool) -> Vec<i32> {
    let mut least = vec![NO_TREE; field.len()];
    let mut waiting = BTreeMap::<i32, Vec<Point>>::new();
    field.points().zip(table).for_each(|(point, &number)| waiting.entry(number).or_default().push(point));
    while let Some((number, points)) = waiting.pop_first().filter(|&(number, _)| number < NO_TREE) {
        let mut next = Vec::new();
        for point in points.into_iter().filter(|&point| is_open(point)) {
            if let Some(index) = field.index(point).filter(|&index| least[index] == NO_TREE) {
                least[index] = number;
                next.extend(point.neighbours());
            }
        }
        if !next.is_empty() {
            waiting.entry(number + 1).or_default().extend(next);
        }
    }
    least
}

pub(super) struct Trees<'a> {
    field: &'a Field,
    holes: &'a [Point],
    /// A square that the trees keep off.
    closed: Option<Point>,
    tables: Vec<OnceCell<Vec<i32>>>,
}

impl<'a> Trees<'a> {
    pub(super) fn new(field: &'a Field, holes: &'a [Point], closed: Option<Point>) -> Self {
        Self { field, holes, closed, tables: vec![OnceCell::new(); 1 << holes.len()] }
    }

    /// The steps of the shortest tree to each square, for a set that is not empty.
    pub(super) fn table(&self, set: usize) -> &[i32] {
        self.tables[set].get_or_init(|| {
            let is_alone = |point| set.is_power_of_two() && point == self.holes[set.ilog2() as usize];
            let mut forks: Vec<i32> =
                self.field.points().map(|point| if is_alone(point) { 0 } else { NO_TREE }).collect();
            for (first, second) in splits(set) {
                let pairs = self.table(first).iter().zip(self.table(second));
                forks.iter_mut().zip(pairs).for_each(|(fork, (a, b))| *fork = (a + b).min(*fork));
            }
            spread(self.field, &forks, |point| self.field.is_free(point) && Some(point) != self.closed)
        })
    }

    pub(super) fn steps(&self, set: usize, point: Point) -> i32 {
        self.field.index(point).map_or(NO_TREE, |index| self.table(set)[index])
    }

    /// The squares of all trees of at most so many steps that join a set to a root, and keep off the king.
    pub(super) fn squares(&self, set: usize, root: Point, steps: i32, king: Point) -> Patch {
        let mut patch = Patch::empty(king);
        let mut most_steps = FxHashMap::default();
        let mut open = vec![(set, root, steps)];
        while let Some((set, point, steps)) = open.pop() {
            if point == king || self.steps(set, point) > steps {
                continue;
            }
            let before = most_steps.entry((set, point)).or_insert(-1);
            if *before < steps {
                *before = steps;
                patch.insert(point);
                open.extend(point.neighbours().map(|next| (set, next, steps - 1)));
                open.extend(
                    subsets(set).skip(1).map(|part| (part, point, steps - self.steps(set - part, point))),
                );
            }
        }
        patch
    }
}
