//! Breadth-first search over the classes, one step of the king at a time.
//!
//! A step needs a hole in the part that it enters. After the step, the new square may cut some of that part
//! off, which is then *ahead*. The remainder stays joined to the old square, and is *behind*, with all the
//! other old parts. Before the step, the other holes of the entered part can be spread at will between ahead
//! and behind.
//!
//! So what a step can lead to depends only on the number of holes in the part that it enters. The search
//! therefore does not list whole classes. For each square and each part around it, it keeps the intervals of
//! hole counts that can occur.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::approaches::HoleLimits;
use super::cuts::{ByPart, Cuts, Part};
use crate::game::{Board, Cell, Direction};
use crate::runtime::{Meter, Stop};

/// A non-empty interval of hole counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::direct) struct HoleRange {
    pub(in crate::direct) least: u32,
    pub(in crate::direct) most: u32,
}

impl HoleRange {
    pub(super) fn exactly(count: u32) -> Self {
        Self { least: count, most: count }
    }

    /// The intersection with another interval, unless that is empty.
    fn meet(self, least: u32, most: u32) -> Option<Self> {
        Some(Self { least: self.least.max(least), most: self.most.min(most) }).filter(|x| x.least <= x.most)
    }

    /// How many holes a subset of `size` squares can have, when this many are spread at will over `whole`
    /// squares.
    fn share(self, size: u32, whole: u32) -> Self {
        Self { least: self.least.saturating_sub(whole - size), most: self.most.min(size) }
    }

    /// The holes left over from a total.
    fn rest_of(self, total: u32) -> Self {
        Self { least: total - self.most, most: total - self.least }
    }
}

/// A node of the search: the king can be on this square with any of these numbers of holes in this part.
#[derive(Clone, Copy)]
struct Visit {
    king: Cell,
    part: Part,
    holes: HoleRange,
    /// The index of the visit before this one. A starting visit has its own index here.
    previous: u32,
}

/// A step of the king from one visit, for all the numbers of holes that the visit allows.
pub(in crate::direct) struct Arrival {
    pub(in crate::direct) to: Cell,
    visit: u32,
    /// The part around the new square that holds the old one.
    behind: Part,
    /// The sizes of the parts around the new square.
    sizes: ByPart<u32>,
    /// The squares of the part that was entered, without the one that the king steps on.
    squares: u32,
    /// The holes on those squares.
    spread: HoleRange,
    /// The holes of the whole region.
    total: u32,
}

impl Arrival {
    fn squares_ahead(&self) -> u32 {
        self.sizes.total() - self.sizes[self.behind]
    }

    fn ahead(&self) -> HoleRange {
        self.spread.share(self.squares_ahead(), self.squares)
    }

    /// The numbers of holes ahead with which every part keeps to the limits for a mate, if there are any.
    pub(super) fn ahead_within(&self, limits: &HoleLimits) -> Option<HoleRange> {
        let behind = limits.holes[self.behind];
        self.ahead().meet(self.total.saturating_sub(behind), limits.holes.total() - behind)
    }
}

/// One step of a winning path, and how many holes one part around the new square must then hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct KingStep {
    pub(super) to: Cell,
    pub(super) part: Part,
    pub(super) holes: HoleRange,
}

pub(in crate::direct) struct ClassSearch<'a> {
    board: &'a Board,
    cuts: &'a Cuts<'a>,
    /// The holes in the region being searched.
    total: u32,
    visits: Vec<Visit>,
    /// For each square that cuts nothing off, whether it was visited. Such a square has only one class.
    seen_uncut: Vec<bool>,
    /// For the other squares and each of their parts, the numbers of holes that were visited, as disjoint
    /// intervals.
    seen: FxHashMap<(Cell, Part), SmallVec<[HoleRange; 2]>>,
}

impl<'a> ClassSearch<'a> {
    pub(in crate::direct) fn new(board: &'a Board, cuts: &'a Cuts<'a>) -> Self {
        let seen_uncut = vec![false; board.cell_count()];
        Self { board, cuts, total: 0, visits: Vec::new(), seen_uncut, seen: FxHashMap::default() }
    }

    /// Forgets all visits, for a search of a region with this many holes.
    pub(in crate::direct) fn restart(&mut self, total: u32) {
        self.visits.drain(..).for_each(|visit| self.seen_uncut[visit.king.index()] = false);
        self.seen = FxHashMap::default();
        self.total = total;
    }

    /// Adds a starting square, with the numbers of holes that each part around it may have.
    pub(in crate::direct) fn start(&mut self, king: Cell, holes: ByPart<HoleRange>) {
        for part in Part::ALL {
            self.visit(Visit { king, part, holes: holes[part], previous: self.visits.len() as u32 });
        }
    }

    /// Queues a visit, unless earlier ones cover all its numbers of holes.
    fn visit(&mut self, mut visit: Visit) {
        // The king cannot step into a part with no hole.
        let Some(holes) = visit.holes.meet(1, u32::MAX) else { return };
        visit.holes = holes;
        if self.cuts.cuts_nothing(visit.king) {
            if std::mem::replace(&mut self.seen_uncut[visit.king.index()], true) {
                return;
            }
        } else {
            let seen = self.seen.entry((visit.king, visit.part)).or_default();
            if seen.iter().any(|old| old.least <= holes.least && holes.most <= old.most) {
                return;
            }
            let mut merged = holes;
            seen.retain(|old| {
                let apart = old.most + 1 < holes.least || holes.most + 1 < old.least;
                if !apart {
                    merged =
                        HoleRange { least: merged.least.min(old.least), most: merged.most.max(old.most) };
                }
                apart
            });
            seen.push(merged);
        }
        self.visits.push(visit);
    }

    fn arrival(&self, visit: u32, squares: u32, to: Cell) -> Arrival {
        let Visit { king, holes, .. } = self.visits[visit as usize];
        let spread = HoleRange { least: holes.least - 1, most: holes.most - 1 };
        let behind = self.cuts.part(to, king);
        let sizes = self.cuts.sizes(to);
        Arrival { to, visit, behind, sizes, squares: squares - 1, spread, total: self.total }
    }

    /// Searches until `found` accepts a step.
    pub(in crate::direct) fn run<T>(
        &mut self,
        meter: &mut Meter,
        mut found: impl FnMut(&Arrival) -> Option<T>,
    ) -> Result<Option<(Arrival, T)>, Stop> {
        let mut next = 0;
        while let Some(&Visit { king, part, .. }) = self.visits.get(next as usize) {
            meter.spend(2)?;
            let squares = self.cuts.sizes(king)[part];
            for to in Direction::ALL.map(|side| self.board.beside(king, side)) {
                if self.seen_uncut[to.index()] || !self.cuts.is_free(to) || self.cuts.part(king, to) != part {
                    continue;
                }
                let arrival = self.arrival(next, squares, to);
                if let Some(value) = found(&arrival) {
                    return Ok(Some((arrival, value)));
                }
                for part in Part::ALL.into_iter().filter(|&part| arrival.sizes[part] > 0) {
                    let holes = match part == arrival.behind {
                        true => arrival.ahead().rest_of(self.total),
                        false => arrival.spread.share(arrival.sizes[part], arrival.squares),
                    };
                    self.visit(Visit { king: to, part, holes, previous: next });
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// Traces the path back from an arrival that has `ahead` holes ahead. It returns the king's first square,
    /// and its steps.
    ///
    /// Each step gets the whole interval from which the rest of the path is possible, so that few holes need
    /// to be moved.
    pub(super) fn steps_to(&self, last: &Arrival, ahead: HoleRange) -> (Cell, Vec<KingStep>) {
        let mut steps = vec![KingStep { to: last.to, part: last.behind, holes: ahead.rest_of(self.total) }];
        let mut index = last.visit;
        loop {
            let visit = self.visits[index as usize];
            let king_step = steps[steps.len() - 1];
            if visit.previous == index {
                steps.reverse();
                return (visit.king, steps);
            }
            let step = self.arrival(index, self.cuts.sizes(visit.king)[visit.part], king_step.to);
            let (wanted, size) = match king_step.part == step.behind {
                true => (king_step.holes.rest_of(self.total), step.squares_ahead()),
                false => (king_step.holes, step.sizes[king_step.part]),
            };
            let holes = visit.holes.meet(wanted.least + 1, wanted.most + 1 + step.squares - size);
            let holes = holes.expect("each count of a visit comes from a count of the one before");
            steps.push(KingStep { to: visit.king, part: visit.part, holes });
            index = visit.previous;
        }
    }
}
