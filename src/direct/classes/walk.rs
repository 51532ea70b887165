//! Breadth-first search over the classes, one step of the king at a time.
//!
//! A step needs a hole in the part that it enters. That part's other holes may be spread at will over what
//! the new square cuts off *ahead* and what stays joined to the old square, *behind*; all other holes end up
//! behind. So a step depends only on the holes of the part it enters, and the search keeps, for each square
//! and part, the intervals of counts that are possible, in place of whole classes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cuts::{ByPart, Cuts, Part};
use super::goals::Room;
use crate::game::{Board, Cell, Direction};
use crate::runtime::{Meter, Stop};

/// A non-empty interval of hole counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::direct) struct Holes {
    pub(in crate::direct) least: u32,
    pub(in crate::direct) most: u32,
}

impl Holes {
    pub(super) fn exactly(count: u32) -> Self {
        Self { least: count, most: count }
    }

    fn meet(self, least: u32, most: u32) -> Option<Self> {
        Some(Self { least: self.least.max(least), most: self.most.min(most) }).filter(|x| x.least <= x.most)
    }

    /// What a piece of `size` squares can hold when this many are spread over `whole` squares that include it.
    fn share(self, size: u32, whole: u32) -> Self {
        Self { least: self.least.saturating_sub(whole - size), most: self.most.min(size) }
    }

    /// The holes left over from a total.
    fn rest_of(self, total: u32) -> Self {
        Self { least: total - self.most, most: total - self.least }
    }
}

/// The king on a square with some number of holes in one part.
#[derive(Clone, Copy)]
struct Visit {
    king: Cell,
    part: Part,
    holes: Holes,
    /// The visit before; a start is its own.
    previous: u32,
}

/// A step of the king, for every count of holes in its visit.
pub(in crate::direct) struct Arrival {
    pub(in crate::direct) to: Cell,
    visit: u32,
    behind: Part,
    sizes: ByPart<u32>,
    /// The squares and holes of the part entered, less the square stepped on.
    squares: u32,
    spread: Holes,
    total: u32,
}

impl Arrival {
    fn squares_ahead(&self) -> u32 {
        self.sizes.total() - self.sizes[self.behind]
    }

    fn ahead(&self) -> Holes {
        self.spread.share(self.squares_ahead(), self.squares)
    }

    /// The counts of holes ahead that let every part fill its share of a line.
    pub(super) fn ahead_within(&self, room: &Room) -> Option<Holes> {
        let behind = room.holes[self.behind];
        self.ahead().meet(self.total.saturating_sub(behind), room.holes.total() - behind)
    }
}

/// One step of a winning path, and how many holes one part around the new square must then hold.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride {
    pub(super) to: Cell,
    pub(super) part: Part,
    pub(super) holes: Holes,
}

pub(in crate::direct) struct Walk<'a> {
    board: &'a Board,
    cuts: &'a Cuts<'a>,
    /// The holes in the region being searched.
    total: u32,
    visits: Vec<Visit>,
    /// A square that cuts nothing off has one class.
    plain_seen: Vec<bool>,
    seen: FxHashMap<(Cell, Part), SmallVec<[Holes; 2]>>,
}

impl<'a> Walk<'a> {
    pub(in crate::direct) fn new(board: &'a Board, cuts: &'a Cuts<'a>) -> Self {
        let plain_seen = vec![false; board.cell_count()];
        Self { board, cuts, total: 0, visits: Vec::new(), plain_seen, seen: FxHashMap::default() }
    }

    /// Forgets all visits, for a search of a region with this many holes.
    pub(in crate::direct) fn restart(&mut self, total: u32) {
        self.visits.drain(..).for_each(|visit| self.plain_seen[visit.king.index()] = false);
        self.seen = FxHashMap::default();
        self.total = total;
    }

    pub(in crate::direct) fn start(&mut self, king: Cell, holes: ByPart<Holes>) {
        for part in Part::ALL {
            self.visit(Visit { king, part, holes: holes[part], previous: self.visits.len() as u32 });
        }
    }

    fn visit(&mut self, mut visit: Visit) {
        // The king cannot step into a part with no hole.
        let Some(holes) = visit.holes.meet(1, u32::MAX) else { return };
        visit.holes = holes;
        if self.cuts.is_plain(visit.king) {
            if std::mem::replace(&mut self.plain_seen[visit.king.index()], true) {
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
                    merged = Holes { least: merged.least.min(old.least), most: merged.most.max(old.most) };
                }
                apart
            });
            seen.push(merged);
        }
        self.visits.push(visit);
    }

    fn arrival(&self, visit: u32, squares: u32, to: Cell) -> Arrival {
        let Visit { king, holes, .. } = self.visits[visit as usize];
        let spread = Holes { least: holes.least - 1, most: holes.most - 1 };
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
                if self.plain_seen[to.index()] || !self.cuts.is_free(to) || self.cuts.part(king, to) != part {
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

    /// The king's first square and its steps up to an arrival with `ahead` holes ahead.
    ///
    /// Each step gets the whole interval that keeps the rest possible, so that few holes need moving.
    pub(super) fn strides_to(&self, last: &Arrival, ahead: Holes) -> (Cell, Vec<Stride>) {
        let mut strides = vec![Stride { to: last.to, part: last.behind, holes: ahead.rest_of(self.total) }];
        let mut index = last.visit;
        loop {
            let visit = self.visits[index as usize];
            let stride = strides[strides.len() - 1];
            if visit.previous == index {
                strides.reverse();
                return (visit.king, strides);
            }
            let step = self.arrival(index, self.cuts.sizes(visit.king)[visit.part], stride.to);
            let (wanted, size) = match stride.part == step.behind {
                true => (stride.holes.rest_of(self.total), step.squares_ahead()),
                false => (stride.holes, step.sizes[stride.part]),
            };
            let holes = visit.holes.meet(wanted.least + 1, wanted.most + 1 + step.squares - size);
            let holes = holes.expect("each count of a visit comes from a count of the one before");
            strides.push(Stride { to: visit.king, part: visit.part, holes });
            index = visit.previous;
        }
    }
}
