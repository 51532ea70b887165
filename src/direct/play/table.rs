//! The transposition table.
//!
//! "Wins within n turns" is a fact about a position alone, whatever path led to it, so cycles need no care.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::direct::bits::Key;

const SHARDS: usize = 64;

/// The bytes of an entry, with the slack of a hash table that is growing.
const ENTRY_BYTES: u64 = 128;

/// Whose win is in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Winner {
    Mover,
    Opponent,
}

/// How many of the winner's turns a search tries. Later turns get a narrower search of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Width(pub(super) u32);

impl Width {
    /// The only width at which failure proves anything.
    pub(super) const FULL: Self = Self(u32::MAX);
    /// No limit on turns, but no search for the rare kinds of win.
    pub(super) const WIDEST: Self = Self(u32::MAX - 1);

    /// The turns to try at a depth of 3 or more. Each level below needs some width to be of use.
    pub(super) fn turns(self, depth: u32) -> u32 {
        if self >= Self::WIDEST { u32::MAX } else { self.0.unbounded_shr(3 * (depth - 3)).max(1) }
    }

    /// The width of the search after the turn of this rank, from 0.
    pub(super) fn at_rank(self, rank: u32) -> Self {
        if self >= Self::WIDEST { self } else { Self(self.0 / (1 + rank)) }
    }

    /// The width of the search for a win one turn sooner.
    pub(super) fn before_deeper(self) -> Self {
        if self >= Self::WIDEST { self } else { Self(self.0.min(64)) }
    }

    /// A narrower search to try first, since most wins do not need this width.
    pub(super) fn narrower(self) -> Option<Self> {
        (self < Self::WIDEST && self.0 >= 16).then_some(Self(self.0 / 4))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    /// A win is proved at this depth.
    pub(super) proved: Option<u32>,
    /// No win is possible at any smaller depth.
    pub(super) least: u32,
    /// A search of this depth and width found no win.
    pub(super) missed: (u32, Width),
}

type Shard = FxHashMap<(Key, Winner), Entry>;

pub(super) struct Table {
    shards: Vec<Mutex<Shard>>,
    shard_capacity: usize,
}

impl Table {
    pub(super) fn new(bytes: u64) -> Self {
        let shard_capacity = usize::try_from(bytes / ENTRY_BYTES / SHARDS as u64).unwrap_or(usize::MAX);
        Self { shards: (0..SHARDS).map(|_| Mutex::default()).collect(), shard_capacity }
    }

    fn shard(&self, key: Key) -> MutexGuard<'_, Shard> {
        self.shards[key.0 as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, key: Key, winner: Winner) -> Entry {
        self.shard(key).get(&(key, winner)).copied().unwrap_or_default()
    }

    /// A full shard keeps its deeper half, which cost the most to learn.
    pub(super) fn update(&self, key: Key, winner: Winner, change: impl FnOnce(&mut Entry)) {
        let mut shard = self.shard(key);
        if shard.len() > self.shard_capacity {
            let worth = |entry: &Entry| entry.least.max(entry.proved.map_or(0, |depth| depth + 1));
            let mut worths: Vec<u32> = shard.values().map(worth).collect();
            let median = *worths.select_nth_unstable(shard.len() / 2).1;
            shard.retain(|_, entry| worth(entry) > median);
        }
        change(shard.entry((key, winner)).or_default());
    }
}
