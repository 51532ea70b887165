//! What has been proved of zones, filed by the squares of the kings and the anchor.
//!
//! Zones are large, but differ little from each other. So they are cut into blocks, and each block is kept once.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Claim, Lemma, Query};
use super::zone::{Content, Ties, Zone};
use crate::direct::bits::{Bit, Bits, Key, Wide};
use crate::direct::state::{Play, State};

/// Some of the squares that must not hold a content.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Block(Content, Wide);

struct Stored {
    claim: Claim,
    play: Option<Play>,
    blocks: Vec<Arc<Block>>,
    ties: Arc<Ties>,
    /// The block that last failed to match, which is tried first.
    watched: usize,
}

impl Stored {
    fn contains(&mut self, state: &State<Wide>) -> bool {
        let fails = |block: &Arc<Block>| block.1.meets(block.0.squares(state));
        !self.blocks.get(self.watched).is_some_and(fails)
            && self.blocks.iter().position(fails).inspect(|&index| self.watched = index).is_none()
            && self.ties.hold_in(state)
    }
}

#[derive(Default)]
pub(super) struct Store {
    lemmas: FxHashMap<Key, Vec<Stored>>,
    blocks: FxHashSet<Arc<Block>>,
    ties: FxHashSet<Arc<Ties>>,
    pub(super) bytes: u64,
}

/// Stands for the kings, their colours and the anchor.
pub(super) fn kings_key(state: &State<Wide>) -> Key {
    let marked = |bit: Bit| {
        u64::from(bit.0) << 2 | u64::from(state.own.has(bit)) << 1 | u64::from(state.anchor.has(bit))
    };
    Key::of_words(&state.kings.iter().map(marked).collect::<smallvec::SmallVec<[u64; 8]>>())
}

impl Store {
    /// The latest lemma that covers the position and answers the query. `work` counts those compared.
    pub(super) fn find(
        &mut self,
        key: Key,
        state: &State<Wide>,
        query: Query,
        work: &mut u64,
    ) -> Option<Lemma> {
        let mut candidates = self.lemmas.get_mut(&key)?.iter_mut().rev().inspect(|_| *work += 1);
        let stored = candidates
            .find_map(|stored| (stored.claim.answers(query) && stored.contains(state)).then_some(stored))?;
        let mut zone = Zone { ties: Ties::clone(&stored.ties), ..Zone::default() };
        stored.blocks.iter().for_each(|block| zone.bar(&block.1, block.0));
        Some(Lemma { claim: stored.claim, play: stored.play.clone(), zone })
    }

    /// The turn that last prevailed with these kings.
    pub(super) fn last_play(&self, key: Key) -> Option<&Play> {
        self.lemmas.get(&key)?.iter().rev().find_map(|stored| stored.play.as_ref())
    }

    pub(super) fn add(&mut self, key: Key, lemma: &Lemma) {
        let mut blocks = Vec::new();
        for content in Content::ALL {
            for block in lemma.zone.barred[content as usize].blocks() {
                blocks.push(shared(&mut self.blocks, &Block(content, block), &mut self.bytes, 0));
            }
        }
        let ties =
            shared(&mut self.ties, &lemma.zone.ties, &mut self.bytes, lemma.zone.ties.len() * TIE_BYTES);
        blocks.shrink_to_fit();
        self.bytes += (2 * size_of::<Stored>() + size_of_val(&blocks[..])) as u64;
        self.lemmas.entry(key).or_default().push(Stored {
            claim: lemma.claim,
            play: lemma.play.clone(),
            blocks,
            ties,
            watched: 0,
        });
    }
}

const TIE_BYTES: usize = 48;

/// The bytes that go with a shared value: its counts, and its place in the set.
const SHARING_BYTES: usize = 48;

/// The one copy of a value, which allocates `more_bytes` beyond its own.
fn shared<T: Clone + Eq + std::hash::Hash>(
    known: &mut FxHashSet<Arc<T>>,
    value: &T,
    bytes: &mut u64,
    more_bytes: usize,
) -> Arc<T> {
    known.get(value).cloned().unwrap_or_else(|| {
        *bytes += (size_of::<T>() + SHARING_BYTES + more_bytes) as u64;
        let value = Arc::new(value.clone());
        known.insert(value.clone());
        value
    })
}
