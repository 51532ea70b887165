//! The shortest trees that join sets of holes to each square, by the recurrence of Dreyfus and Wagner.

use std::cell::OnceCell;

use itertools::Itertools;

use super::floor::{Floor, HoleSet, Place};

/// Lengths stop here, which keeps them lower bounds and the sum of two within `i16`.
pub(super) const LONG: i16 = 16_000;

/// Marks a closed place while lengths spread.
const CLOSED: i16 = -1;

/// Tables of lengths in steps, each made when it is first asked for.
pub(super) struct Branches<'a> {
    floor: &'a Floor<'a>,
    /// A square that the trees keep off.
    king: Option<Place>,
    tables: Vec<OnceCell<Box<[i16]>>>,
}

impl<'a> Branches<'a> {
    pub(super) fn new(floor: &'a Floor<'a>, king: Option<Place>) -> Self {
        Self { floor, king, tables: vec![OnceCell::new(); floor.all_holes().index() + 1] }
    }

    /// For each place, the length of the shortest tree through it and the holes.
    pub(super) fn table(&self, holes: HoleSet) -> &[i16] {
        self.tables[holes.index()].get_or_init(|| {
            let (mut lengths, span) = (vec![LONG; self.floor.open.len()], self.floor.span());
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
    fn spread(&self, lengths: &[i16]) -> Box<[i16]> {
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
        let (mut ring, mut next, mut length) = (Vec::new(), Vec::new(), 0);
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

    /// The squares of a shortest forest that joins the holes to any of `roots`. Where it has a choice, it makes for
    /// the nearest square that is `wanted`.
    pub(super) fn forest(&self, holes: HoleSet, roots: &[Place], wanted: &[Place]) -> Vec<Place> {
        let root = |holes| {
            roots.iter().map(|&root| (self.length(holes, root), self.detour(root, wanted), root)).min()
        };
        let mut best = vec![(0, None); holes.index() + 1];
        for set in holes.subsets() {
            let splits = set.splits().map(|(a, b)| (best[a.index()].0 + best[b.index()].0, Some((a, b))));
            let whole = root(set).map(|root| (root.0, None));
            best[set.index()] = splits.chain(whole).min().unwrap_or_default();
        }
        let (mut squares, mut sets) = (Vec::new(), vec![holes]);
        while let Some(set) = sets.pop() {
            match (best[set.index()].1, root(set).filter(|_| set != HoleSet::NONE)) {
                (Some(halves), _) => sets.extend(<[HoleSet; 2]>::from(halves)),
                (None, Some((.., root))) => self.trace(set, root, wanted, &mut squares),
                (None, None) => {}
            }
        }
        squares
    }

    fn detour(&self, place: Place, wanted: &[Place]) -> Option<u64> {
        wanted.iter().map(|&other| self.floor.square(place).distance(self.floor.square(other))).min()
    }

    fn trace(&self, holes: HoleSet, mut place: Place, wanted: &[Place], squares: &mut Vec<Place>) {
        let mut wanted = wanted.to_vec();
        loop {
            squares.push(place);
            wanted.retain(|&other| other != place);
            let nearer = |&next: &Place| self.length(holes, next) < self.length(holes, place);
            match self.floor.neighbours(place).filter(nearer).min_by_key(|&next| self.detour(next, &wanted)) {
                Some(next) => place = next,
                None => break,
            }
        }
        let meet = |&(a, b): &_| self.length(a, place) + self.length(b, place) == self.length(holes, place);
        for half in holes.splits().find(meet).into_iter().flat_map(<[HoleSet; 2]>::from) {
            self.trace(half, place, &wanted, squares);
        }
    }
}
