//! Branches: the shortest Steiner trees that join a set of holes to a square. A round fetches new holes along
//! them.
//!
//! There is a table for each set of holes, with a length for each square. It comes from the recurrence of
//! Dreyfus and Wagner: a tree forks at the square into trees for two smaller sets, or reaches the square by a
//! path from such a fork.

use std::cell::{OnceCell, RefCell};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::field::{Field, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::window::{RADIUS, Window};

/// Lengths are capped at this. They then remain lower bounds, and the sum of two fits an `i16`.
pub(super) const LONG: i16 = 16_000;

/// The mark of a place that cannot be entered, while [`Branches::spread`] runs.
const CLOSED: i16 = -1;

/// All trees that join some holes to a root, keep off a king, and are at most `slack` longer than the
/// shortest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Trees {
    pub(super) holes: HoleSet,
    pub(super) root: Place,
    pub(super) king: Option<Place>,
    pub(super) slack: i32,
}

/// The tables of lengths, in steps. Each is made when it is first asked for.
pub(super) struct Branches<'a> {
    field: &'a Field<'a>,
    /// A square that the trees keep off.
    king: Option<Place>,
    tables: Vec<OnceCell<Box<[i16]>>>,
    /// A cache of the results of [`Self::squares`].
    patches: RefCell<FxHashMap<Trees, Patch>>,
}

impl<'a> Branches<'a> {
    pub(super) fn new(field: &'a Field<'a>, king: Option<Place>) -> Self {
        let tables = vec![OnceCell::new(); field.all_holes().index() + 1];
        Self { field, king, tables, patches: RefCell::default() }
    }

    /// For each place, the length of the shortest tree through it and the holes.
    pub(super) fn table(&self, holes: HoleSet) -> &[i16] {
        self.tables[holes.index()].get_or_init(|| {
            let mut lengths = vec![LONG; self.field.open.len()];
            let span = self.field.span();
            if let Ok(hole) = self.field.holes(holes).exactly_one() {
                lengths[hole.index()] = 0;
            }
            for (first, second) in holes.splits() {
                let sums = self.table(first)[span.clone()].iter().zip(&self.table(second)[span.clone()]);
                for (length, (a, b)) in lengths[span.clone()].iter_mut().zip(sums) {
                    *length = a.wrapping_add(*b).min(*length);
                }
            }
            self.spread(&lengths)
        })
    }

    pub(super) fn length(&self, holes: HoleSet, place: Place) -> i32 {
        self.table(holes)[place.index()].into()
    }

    /// For each place, the least over all places of their length plus their distance from it. This is a
    /// breadth-first search that starts from each local minimum when it gets to that minimum's length.
    pub(super) fn spread(&self, lengths: &[i16]) -> Box<[i16]> {
        let stride = self.field.stride;
        let around = |place: usize| [place - 1, place + 1, place - stride, place + stride];
        let is_minimum = |&place: &usize| {
            (lengths[place] < LONG)
                & around(place).iter().fold(true, |all, &x| all & (lengths[place] <= lengths[x]))
        };
        let mut minima = self.field.span().filter(is_minimum).map(|x| (lengths[x], x as u32)).collect_vec();
        minima.sort_unstable_by(|a, b| b.cmp(a));
        let mut result = self.field.open.iter().map(|&open| if open { LONG } else { CLOSED }).collect_vec();
        self.king.inspect(|king| result[king.index()] = CLOSED);
        let mut ring = Vec::new();
        let mut next = Vec::new();
        let mut length = 0;
        while length < LONG && !(ring.is_empty() && minima.is_empty()) {
            while let Some((_, place)) = minima.pop_if(|minimum| minimum.0 == length) {
                if result[place as usize] > length {
                    result[place as usize] = length;
                    ring.push(place as usize);
                }
            }
            length += 1;
            for place in ring.drain(..).flat_map(around) {
                if result[place] > length {
                    result[place] = length;
                    next.push(place);
                }
            }
            std::mem::swap(&mut ring, &mut next);
        }
        result.into_iter().map(|length| if length == CLOSED { LONG } else { length }).collect()
    }

    /// A patch, centred on the root, that holds every square of these trees.
    pub(super) fn squares(&self, trees: Trees) -> Patch {
        *self.patches.borrow_mut().entry(trees).or_insert_with(|| self.descend(trees))
    }

    /// Follows the recurrence backwards from the root. Each step or fork that is not the best uses up some of
    /// the slack.
    fn descend(&self, Trees { holes, root, king, slack }: Trees) -> Patch {
        let field = self.field;
        let mut patch = Patch::default();
        let mut open = vec![(holes, root, slack)];
        let mut most_slack = FxHashMap::default();
        let window = field.area_around(root, RADIUS as u32);
        while let Some((holes, place, slack)) = open.pop() {
            let before = most_slack.entry((holes, place)).or_insert(-1);
            if slack <= *before {
                continue;
            }
            *before = slack;
            let length = self.length(holes, place) + slack;
            if let Some(offset) = field.offset(root, place) {
                patch.near |= Window::single(offset);
            } else {
                // Outside the window a rectangle will do. A tree that leaves the rectangle of its ends has to
                // come back, so it can stray from it by at most half of the steps that it has to spare.
                let ends = field
                    .holes(holes)
                    .fold(field.area_around(place, 0), |all, hole| all.hull(field.area_around(hole, 0)));
                let area = ends.grown((length as u32 + 2 - ends.columns() - ends.rows()) / 2);
                if !area.meets(window) {
                    patch.add_far(area);
                    continue;
                }
                patch.add_far(field.area_around(place, 0));
            }
            let steps = field
                .neighbours(place)
                .filter(|&next| Some(next) != king)
                .map(|next| (holes, next, length - 1 - self.length(holes, next)));
            let forks = holes.splits().flat_map(|(first, second)| {
                let slack = length - self.length(first, place) - self.length(second, place);
                [(first, place, slack), (second, place, slack)]
            });
            open.extend(steps.chain(forks).filter(|&(.., slack)| slack >= 0));
        }
        patch
    }
}
