//! The transposition table, which all threads share.
//!
//! For a position and a player, it keeps bounds on the depth of that player's win. "Wins within n turns" is a
//! fact about the position alone, because the rules have no clause on repetition. So an entry holds whatever
//! path led to it, and cycles need no care. Positions are told apart by a 128-bit hash.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::width::Width;
use crate::direct::bits::Key;

/// The table is split into this many parts, each with its own lock, so that threads seldom wait for each
/// other.
const SHARDS: usize = 64;

/// The bytes of an entry, with the slack of a hash table that is growing.
const ENTRY_BYTES: u64 = 80;

/// Whose win is in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Winner {
    Mover,
    Opponent,
}

impl Winner {
    /// The same player, one turn later.
    pub(super) fn next(self) -> Self {
        if self == Self::Mover { Self::Opponent } else { Self::Mover }
    }
}

/// What is known of one player's win from one position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// A win is proved within this depth. It is `u32::MAX` if none is proved.
    proved: u32,
    /// No win is possible at any smaller depth.
    least: u32,
    /// A narrow search of this depth and width found no win. That proves nothing, but the search need not be
    /// repeated.
    narrow_failure: (u32, Width),
}

impl Default for Entry {
    fn default() -> Self {
        Self { proved: u32::MAX, least: 0, narrow_failure: (0, Width::default()) }
    }
}

impl Entry {
    /// The depth of a known win, if it is at most `depth`.
    pub(super) fn win_within(&self, depth: u32) -> Option<u32> {
        Some(self.proved).filter(|&proved| proved <= depth && proved < u32::MAX)
    }

    /// Whether a search of this depth and width is known to find nothing.
    pub(super) fn fails(&self, depth: u32, width: Width) -> bool {
        depth < self.least
            || (depth <= self.narrow_failure.0 && width <= self.narrow_failure.1 && width > Width::default())
    }
}

type Shard = FxHashMap<Key, Entry>;

pub(super) struct Table {
    shards: Vec<Mutex<Shard>>,
    shard_capacity: usize,
}

impl Table {
    pub(super) fn new(bytes: u64) -> Self {
        let shard_capacity = usize::try_from(bytes / ENTRY_BYTES / SHARDS as u64).unwrap_or(usize::MAX);
        Self { shards: (0..SHARDS).map(|_| Mutex::default()).collect(), shard_capacity }
    }

    /// Locks the shard of an entry, and gives its key. The opponent's win is filed under the complement of
    /// the hash.
    fn slot(&self, key: Key, winner: Winner) -> (MutexGuard<'_, Shard>, Key) {
        let key = if winner == Winner::Mover { key } else { Key(!key.0, !key.1) };
        (self.shards[key.0 as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner), key)
    }

    pub(super) fn get(&self, key: Key, winner: Winner) -> Entry {
        let (shard, key) = self.slot(key, winner);
        shard.get(&key).copied().unwrap_or_default()
    }

    /// Records a win within this depth.
    pub(super) fn prove(&self, key: Key, winner: Winner, depth: u32) {
        self.update(key, winner, &|entry| entry.proved = entry.proved.min(depth));
    }

    /// Records a search that found no win. Only one of full width rules a win out.
    pub(super) fn record_failure(&self, key: Key, winner: Winner, depth: u32, width: Width) {
        self.update(key, winner, &|entry| match width {
            Width::FULL => entry.least = entry.least.max(depth.saturating_add(1)),
            _ => entry.narrow_failure = entry.narrow_failure.max((depth, width)),
        });
    }

    /// Changes an entry. If its shard is full, the shallower entries are dropped first, since they cost least
    /// to find again.
    fn update(&self, key: Key, winner: Winner, change: &dyn Fn(&mut Entry)) {
        let (mut shard, key) = self.slot(key, winner);
        if shard.len() > self.shard_capacity {
            let depth =
                |entry: &Entry| entry.least.max(entry.proved.wrapping_add(2)).max(entry.narrow_failure.0);
            let mut depths: Vec<u32> = shard.values().map(depth).collect();
            let median = *depths.select_nth_unstable(shard.len() / 2).1;
            shard.retain(|_, entry| depth(entry) > median);
        }
        let entry = shard.entry(key).or_default();
        change(entry);
        debug_assert!(entry.least <= entry.proved, "a win is both proved and ruled out");
    }
}
