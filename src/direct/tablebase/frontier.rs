//! What a block keeps for later passes, if memory allows. It only saves time: a new one gives the same results.

use super::bitmap::FootprintSet;
use super::links::Links;
use super::marks::Marks;
use super::pass::Pass;
use super::watch::Watch;

#[derive(Debug)]
pub(super) struct Frontier {
    /// The footprints that are not known to be won throughout, or lost throughout.
    pub(super) open: FootprintSet,
    /// The positions of the other footprints: those that are lost, and those that are won.
    pub(super) settled: [u64; 2],
    /// At least the footprints that all the moves but one can lead to from an open one, and those that all moves can.
    pub(super) near: FootprintSet,
    pub(super) in_reach: FootprintSet,
    /// The number of open footprints when those two were worked out.
    measured: usize,
    /// The links from the footprints in reach.
    pub(super) links: Links,
    /// The last pass that has changed it.
    pub(super) pass: Pass,
}

impl Frontier {
    /// `open` has the footprints in which some position has no mate. There are no links yet.
    pub(super) fn new(open: FootprintSet, marks: &Marks<'_>, moves: u32, watch: &Watch) -> Self {
        let mates = (marks.footprints.count - open.len()) * marks.half.footprint_positions();
        let mut frontier = Self {
            open,
            settled: [0, mates as u64],
            near: FootprintSet::default(),
            in_reach: FootprintSet::default(),
            measured: usize::MAX,
            links: Links::default(),
            pass: Pass::SURVEY,
        };
        frontier.narrow(marks, moves, watch);
        frontier
    }

    /// Drops what is out of reach, if enough footprints have been settled to make that worth its cost.
    pub(super) fn narrow(&mut self, marks: &Marks<'_>, moves: u32, watch: &Watch) {
        let open = self.open.len();
        if open < self.measured - self.measured / 4 {
            self.measured = open;
            self.near = marks.pools.within(marks.footprints, moves.saturating_sub(1), &self.open, watch);
            self.in_reach = marks.pools.within(marks.footprints, 1, &self.near, watch);
            self.links.keep_from(&self.in_reach);
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.measured == 0
    }

    pub(super) fn bytes(&self) -> u64 {
        (self.links.bytes() + 3 * size_of_val(&self.open.0[..])) as u64
    }
}
