//! The promises that a strategy has made so far, and the queue of those that it has still to keep.
//!
//! A *promise* says that the strategy's player, the *hero*, achieves its *aim* for some depth, from a position with the
//! opponent to move. The aim is to win within that depth, or to hold: to keep the opponent from winning within it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::grid::{Filling, Grid};
use super::statement::{Aim, Horizon};
use crate::game::Position;

/// A position, exactly, as its differences from the first: for each, the squares skipped and what stands there.
type Fingerprint = Box<[u8]>;

/// A position with the opponent to move, in which the hero is to achieve the aim at this depth.
pub(crate) struct Promise {
    pub(crate) position: Position,
    pub(crate) depth: Horizon,
}

pub(crate) struct Ledger {
    aim: Aim,
    first: Vec<Filling>,
    /// For a position with the opponent to move, the strongest promise. For one with the hero to move, the
    /// strongest that a reply leads to.
    depths: FxHashMap<Fingerprint, Horizon>,
    pub(crate) open: VecDeque<Promise>,
}

impl Aim {
    /// Whether a promise of one depth implies that of the other.
    fn implies(self, depth: Horizon, other: Horizon) -> bool {
        if self == Self::Win { depth <= other } else { depth >= other }
    }

    /// Whether a reply that leads to a promise of depth `next` keeps a promise of this depth.
    pub(crate) fn is_kept(self, depth: Horizon, next: Horizon) -> bool {
        match (self, next) {
            (Self::Win, _) => next < depth,
            (Self::Hold, Horizon::Turns(next)) => Horizon::Turns(next.saturating_add(1)) >= depth,
            (Self::Hold, Horizon::Forever) => true,
        }
    }
}

impl Ledger {
    pub(crate) fn new(first: &Position, aim: Aim) -> Self {
        Self { aim, first: Grid::new(first).cells, depths: FxHashMap::default(), open: VecDeque::new() }
    }

    fn fingerprint(&self, grid: &Grid) -> Fingerprint {
        let mut bytes = Vec::new();
        let mut before = 0;
        for (place, (now, _)) in
            grid.cells.iter().zip(&self.first).enumerate().filter(|(_, (now, was))| now != was)
        {
            // A filling is below 128, so the bytes from 128 up can be the digits of the number skipped.
            let mut skipped = place - std::mem::replace(&mut before, place);
            while skipped > 0 {
                bytes.push(128 + (skipped % 128) as u8);
                skipped /= 128;
            }
            bytes.push(now.0);
        }
        bytes.into()
    }

    /// The depth that is noted for the position on the grid.
    pub(crate) fn depth(&self, grid: &Grid) -> Option<Horizon> {
        self.depths.get(&self.fingerprint(grid)).copied()
    }

    /// Whether the position on the grid, with the hero to move, has a reply that keeps a promise of this depth.
    pub(crate) fn has_reply(&self, grid: &Grid, depth: Horizon) -> bool {
        self.depth(grid).is_some_and(|next| self.aim.is_kept(depth, next))
    }

    /// Notes a depth for a position, and says whether that is news.
    pub(crate) fn note(&mut self, position: &Position, depth: Horizon) -> bool {
        let fingerprint = self.fingerprint(&Grid::new(position));
        let is_news = self.depths.get(&fingerprint).is_none_or(|&known| !self.aim.implies(known, depth));
        if is_news {
            self.depths.insert(fingerprint, depth);
        }
        is_news
    }

    /// Opens a promise, unless an earlier one implies it. To hold for no turns is no promise.
    pub(crate) fn promise(&mut self, position: Position, depth: Horizon) {
        if (self.aim, depth) != (Aim::Hold, Horizon::Turns(0)) && self.note(&position, depth) {
            self.open.push_back(Promise { position, depth });
        }
    }
}
