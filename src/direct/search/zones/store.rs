//! The table of proved lemmas, filed by the squares of the kings and the anchor.
//!
//! To look up a position, the lemmas with its kings are tried one by one, the latest first. Zones are large,
//! but differ little from each other. So their bitboards are cut into blocks, and equal blocks are shared.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::claim::{Claim, Lemma, LemmaId, Premises, Query};
use super::zone::{Content, Ties, Zone};
use crate::direct::bits::{Bit, Bits, Key, Wide};
use crate::direct::state::{BitTurn, State};

/// Some of the squares that must not hold a content.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Block(Content, Wide);

/// A zone as it is stored, in shared blocks.
#[derive(Clone)]
pub(super) struct PackedZone {
    blocks: Arc<[Arc<Block>]>,
    ties: Arc<Ties>,
}

impl PackedZone {
    pub(super) fn unpack(&self) -> Zone {
        let mut zone = Zone { ties: Ties::clone(&self.ties), ..Zone::default() };
        self.blocks.iter().for_each(|block| zone.bar(&block.1, block.0));
        zone
    }
}

/// A king, as the mover sees it.
#[derive(Clone, Copy)]
pub(super) struct King {
    pub(super) square: Bit,
    pub(super) is_own: bool,
    pub(super) is_anchored: bool,
}

/// All that is known of a lemma.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) zone: PackedZone,
    pub(super) kings: SmallVec<[King; 2]>,
    pub(super) turn: Option<BitTurn>,
    pub(super) premises: Premises,
}

/// The part of a lemma that is compared with positions.
struct Stored {
    id: LemmaId,
    claim: Claim,
    zone: PackedZone,
    /// The block that last failed to match. It is tried first, as a SAT solver tries a watched literal.
    watched: usize,
}

impl Stored {
    fn contains(&mut self, state: &State<Wide>) -> bool {
        let fails = |block: &Arc<Block>| block.1.meets(block.0.squares(state));
        !self.zone.blocks.get(self.watched).is_some_and(fails)
            && self.zone.blocks.iter().position(fails).inspect(|&index| self.watched = index).is_none()
            && self.zone.ties.hold_in(state)
    }
}

#[derive(Default)]
pub(super) struct Store {
    lemmas: FxHashMap<Key, Vec<Stored>>,
    /// All the lemmas, indexed by [`LemmaId`].
    pub(super) records: Vec<Record>,
    blocks: FxHashSet<Arc<Block>>,
    ties: FxHashSet<Arc<Ties>>,
    pub(super) bytes: u64,
}

fn kings(state: &State<Wide>) -> impl Iterator<Item = King> {
    state.kings.iter().map(|square| King {
        square,
        is_own: state.own.has(square),
        is_anchored: state.anchor.has(square),
    })
}

/// A hash of the kings' squares, their sides and the anchor.
pub(super) fn kings_key(state: &State<Wide>) -> Key {
    let word = |king: King| {
        u64::from(king.square.0) << 2 | u64::from(king.is_own) << 1 | u64::from(king.is_anchored)
    };
    Key::of_words(&kings(state).map(word).collect::<SmallVec<[u64; 8]>>())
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
        let turn = self.records[stored.id.0 as usize].turn.clone();
        Some(Lemma {
            id: Some(stored.id),
            ..Lemma::new(stored.claim, turn, stored.zone.unpack(), Premises::default())
        })
    }

    /// The turn that last succeeded with these kings.
    pub(super) fn last_turn(&self, key: Key) -> Option<&BitTurn> {
        self.lemmas
            .get(&key)?
            .iter()
            .rev()
            .find_map(|stored| self.records[stored.id.0 as usize].turn.as_ref())
    }

    /// Keeps a lemma about a zone around this position, and gives it its number.
    pub(super) fn add(&mut self, key: Key, state: &State<Wide>, lemma: &mut Lemma) {
        let mut blocks = Vec::new();
        for content in Content::ALL {
            for block in lemma.zone.barred[content as usize].blocks() {
                blocks.push(shared(&mut self.blocks, &Block(content, block), &mut self.bytes, 0));
            }
        }
        let ties =
            shared(&mut self.ties, &lemma.zone.ties, &mut self.bytes, lemma.zone.ties.len() * TIE_BYTES);
        let premises = std::mem::take(&mut lemma.premises);
        let lists =
            size_of_val(&blocks[..]) + size_of_val(&premises.next[..]) + size_of_val(&premises.opened[..]);
        self.bytes += (2 * (size_of::<Stored>() + size_of::<Record>()) + lists) as u64;
        let id = LemmaId(self.records.len() as u32);
        let zone = PackedZone { blocks: blocks.into(), ties };
        self.records.push(Record {
            zone: zone.clone(),
            kings: kings(state).collect(),
            turn: lemma.turn.clone(),
            premises,
        });
        self.lemmas.entry(key).or_default().push(Stored { id, claim: lemma.claim, zone, watched: 0 });
        lemma.id = Some(id);
    }
}

const TIE_BYTES: usize = 48;

/// The bytes that go with a shared value: its counts, and its place in the set.
const SHARING_BYTES: usize = 48;

/// The shared copy of a value. If it is new, `bytes` grows by its size and by the `more_bytes` that it has on
/// the heap.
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
