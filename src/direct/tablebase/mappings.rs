//! How the positions of a tile map back to those before the push that leads to it.
//!
//! A push and a symmetry can change the order of the pieces, and so the numbers of the king sets. Few such *mappings*
//! occur, so each is worked out once, and all the links of a half share them.

use rustc_hash::FxHashMap;

use super::numbering::{Half, Places};
use super::rows::RowLayout;
use super::subsets::Binomials;

/// So many of a tile's bits are mapped by one look-up.
pub(super) const CHUNK_BITS: usize = 5;

/// The sides are named as they are before the push.
#[derive(Debug, Default)]
pub(super) struct Mappings {
    numbers: FxHashMap<Vec<u32>, u32>,
    /// For each mapping, where its entries start in the next two lists.
    starts: Vec<[u32; 2]>,
    /// For each of the mover's king sets in a tile: the first word, in a row, of that king set before the push.
    words: Vec<u32>,
    /// For each chunk of the opponent's king sets in a tile, and each subset of it: those king sets before the push, with
    /// each anchor that allows the push, as the words of one king set in a row.
    bits: Vec<u32>,
    known_words: FxHashMap<Vec<u32>, u32>,
    known_bits: FxHashMap<Vec<u32>, u32>,
}

/// What determines a mapping: the places of the pieces after a push, its pusher, and the opponent's pieces in its row.
pub(super) fn write_key(places: &Places, pusher: u32, pushed: &[u32], key: &mut Vec<u32>) {
    key.clear();
    key.extend_from_slice(&places.opponent);
    key.push(pusher);
    key.extend_from_slice(&places.mover);
    key.extend_from_slice(pushed);
}

impl Mappings {
    pub(super) fn number(&self, key: &[u32]) -> Option<u32> {
        self.numbers.get(key).copied()
    }

    #[inline(always)]
    pub(super) fn get(&self, number: usize) -> (&[u32], &[u32]) {
        let [words, bits] = self.starts[number];
        (&self.words[words as usize..], &self.bits[bits as usize..])
    }

    pub(super) fn add(&mut self, key: &[u32], half: &Half, layout: &RowLayout, binomials: &Binomials) -> u32 {
        if let Some(number) = self.number(key) {
            return number;
        }
        let (movers, opponents) = key.split_at(half.mover.army.pieces() + 1);
        let words = *self.known_words.entry(movers.into()).or_insert_with(|| {
            let (&pusher, places) = movers.split_last().expect("the key has a pusher");
            let start = self.words.len();
            self.words.resize(start + half.mover.count_containing(), 0);
            for &king_set in half.mover.containing(pusher) {
                let after = half.mover.reordered(king_set, places, binomials);
                let place = half.mover.place_among_containing(places[pusher as usize], after);
                self.words[start + place] = king_set * layout.set_words as u32;
            }
            start as u32
        });
        let bits = *self.known_bits.entry(opponents.into()).or_insert_with(|| {
            let (places, pushed) = opponents.split_at(half.opponent.army.pieces());
            let start = self.bits.len();
            let entries = half.opponent.count().div_ceil(CHUNK_BITS) << CHUNK_BITS;
            self.bits.resize(start + entries * layout.set_words, 0);
            for king_set in 0..half.opponent.count() as u32 {
                let after = half.opponent.reordered(king_set, places, binomials) as usize;
                let subsets = (0..1 << CHUNK_BITS).filter(|subset| subset >> (after % CHUNK_BITS) & 1 == 1);
                let anchors = half.opponent.kings(king_set).iter().filter(|king| !pushed.contains(king));
                for (&anchor, subset) in itertools::iproduct!(anchors, subsets) {
                    let bit = anchor as usize * half.opponent.count_containing()
                        + half.opponent.place_among_containing(anchor, king_set);
                    let entry = ((after / CHUNK_BITS) << CHUNK_BITS) + subset;
                    self.bits[start + entry * layout.set_words + bit / 32] |= 1 << (bit % 32);
                }
            }
            start as u32
        });
        self.starts.push([words, bits]);
        *self.numbers.entry(key.into()).or_insert(self.starts.len() as u32 - 1)
    }
}
