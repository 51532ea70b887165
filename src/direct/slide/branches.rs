//! The shortest trees that join sets of holes to each square, by the recurrence of Dreyfus and Wagner.

use std::cell::{OnceCell, RefCell};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::floor::{Floor, Place};
use super::holes::HoleSet;
use super::patch::Patch;
use super::window::{RADIUS, Window};

/// Lengths stop here, which keeps them lower bounds and the sum of two within `i16`.
pub(super) const LONG: i16 = 16_000;

/// Marks a closed place while lengths spread.
const CLOSED: i16 = -1;

/// All trees that join some holes to a root, keep off a king, and are at most `slack` longer than the shortest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Trees {
    pub(super) holes: HoleSet,
    pub(super) root: Place,
    pub(super) king: Option<Place>,
    pub(super) slack: i32,
}

/// Tables of lengths in steps, each made when it is first asked for.
pub(super) struct Branches<'a> {
    floor: &'a Floor<'a>,
    /// A square that the trees keep off.
    king: Option<Place>,
    tables: Vec<OnceCell<Box<[i16]>>>,
    /// The answers that [`Self::squares`] has given.
    patches: RefCell<FxHashMap<Trees, Patch>>,
}

impl<'a> Branches<'a> {
    pub(super) fn new(floor: &'a Floor<'a>, king: Option<Place>) -> Self {
        let tables = vec![OnceCell::new(); floor.all_holes().index() + 1];
        Self { floor, king, tables, patches: RefCell::default() }
    }

    /// For each place, the length of the shortest tree through it and the holes.
    pub(super) fn table(&self, holes: HoleSet) -> &[i16] {
        self.tables[holes.index()].get_or_init(|| {
            let mut lengths = vec![LONG; self.floor.open.len()];
            let span = self.floor.span();
            if let Ok(hole) = self.floor.holes(holes).exactly_one() {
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

    /// The least of each length plus its distance, by breadth-first search from the local minima.
    pub(super) fn spread(&self, lengths: &[i16]) -> Box<[i16]> {
        let stride = self.floor.stride;
        let around = |place: usize| [place - 1, place + 1, place - stride, place + stride];
        let is_minimum = |&place: &usize| {
            (lengths[place] < LONG)
                & around(place).iter().fold(true, |all, &x| all & (lengths[place] <= lengths[x]))
        };
        let mut minima = self.floor.span().filter(is_minimum).map(|x| (lengths[x], x as u32)).collect_vec();
        minima.sort_unstable_by(|a, b| b.cmp(a));
        let mut result = self.floor.open.iter().map(|&open| if open { LONG } else { CLOSED }).collect_vec();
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

    /// The squares of these trees, around their root.
    pub(super) fn squares(&self, trees: Trees) -> Patch {
        *self.patches.borrow_mut().entry(trees).or_insert_with(|| self.descend(trees))
    }

    /// Follows the recurrence backwards. Each step or fork that is not the best uses up some of the slack.
    fn descend(&self, Trees { holes, root, king, slack }: Trees) -> Patch {
        let floor = self.floor;
        let mut patch = Patch::default();
        let mut open = vec![(holes, root, slack)];
        let mut most_slack = FxHashMap::default();
        let window = floor.area_around(root, RADIUS as u32);
        while let Some((holes, place, slack)) = open.pop() {
            let before = most_slack.entry((holes, place)).or_insert(-1);
            if slack <= *before {
                continue;
            }
            *before = slack;
            let length = self.length(holes, place) + slack;
            if let Some(offset) = floor.offset(root, place) {
                patch.near |= Window::single(offset);
            } else {
                // A tree that leaves the rectangle of its ends has to come back.
                let ends = floor
                    .holes(holes)
                    .fold(floor.area_around(place, 0), |all, hole| all.hull(floor.area_around(hole, 0)));
                let area = ends.grown((length as u32 + 2 - ends.columns() - ends.rows()) / 2);
                if !area.meets(window) {
                    patch.add_far(area);
                    continue;
                }
                patch.add_far(floor.area_around(place, 0));
            }
            let steps = floor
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
