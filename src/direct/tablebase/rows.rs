//! The layout of a *row*, which has one bit for each position of a footprint.
//!
//! A row has a word for each of the mover's king sets. The bits of a word stand for the choices of the anchor and of the
//! opponent's king set. A move does not depend on those, so one `|` makes it for all of them. With more than 32 such
//! choices, a king set has several words. The standard pieces have ten words of 30 bits, which fit in one vector.

use super::instructions::VECTOR_WORDS;
use super::numbering::Half;
use super::subsets::Binomials;

#[derive(Debug)]
pub(super) struct RowLayout {
    pub(super) set_words: usize,
    /// A short row is padded to a vector.
    pub(super) words: usize,
    king_sets: usize,
    /// The opponent's king sets that go with one anchor.
    containing: usize,
    /// In a clique, the lifted piece is counted last, so that the king sets of its footprints can be compared. For each
    /// piece, these are the orders of words that take a footprint's row to a clique's, and back.
    pub(super) lifting: Vec<u32>,
    pub(super) lowering: Vec<u32>,
    /// For each of the opponent's pieces, a row with the positions in which it has the anchor.
    anchored: Vec<u32>,
}

impl RowLayout {
    pub(super) fn new(half: &Half, binomials: &Binomials) -> Self {
        let king_sets = half.mover.count();
        let anchors = half.opponent.army.pieces();
        let containing = half.opponent.count_containing();
        let set_words = (anchors * containing).div_ceil(32);
        let words = (king_sets * set_words).max(VECTOR_WORDS);
        let pieces = half.mover.army.pieces();
        let mut lifting: Vec<u32> = (0..pieces).flat_map(|_| 0..words as u32).collect();
        let mut lowering = lifting.clone();
        for (piece, king_set) in itertools::iproduct!(0..pieces, 0..king_sets) {
            let lifted = half.mover.with_last(king_set as u32, piece as u32, binomials) as usize;
            for (own, lifted) in (king_set * set_words..).zip(lifted * set_words..).take(set_words) {
                lifting[piece * words + lifted] = own as u32;
                lowering[piece * words + own] = lifted as u32;
            }
        }
        let mut anchored = vec![0; anchors * words];
        for (king_set, bit) in itertools::iproduct!(0..king_sets, 0..anchors * containing) {
            anchored[bit / containing * words + king_set * set_words + bit / 32] |= 1 << (bit % 32);
        }
        Self { set_words, words, king_sets, containing, lifting, lowering, anchored }
    }

    /// The number of bits that a row has set in one tile.
    #[inline(always)]
    pub(super) fn count_in_tile(&self, row: &[u32], anchor: usize) -> u32 {
        let tile = &self.anchored[anchor * row.len()..][..row.len()];
        let mut count = 0;
        for word in 0..row.len() {
            count += (row[word] & tile[word]).count_ones();
        }
        count
    }

    /// Copies one tile out of a row, in the order in which tiles are stored.
    #[inline(always)]
    pub(super) fn copy_tile(&self, row: &[u32], anchor: usize, tile: &mut [u64]) {
        let bits = anchor * self.containing..(anchor + 1) * self.containing;
        if let ([tile], 1, VECTOR_WORDS) = (&mut *tile, self.set_words, row.len()) {
            *tile = 0;
            for (place, bit) in bits.enumerate() {
                let mut across = 0u32;
                for (king_set, word) in row.iter().enumerate() {
                    across |= (word >> bit & 1) << king_set;
                }
                *tile |= u64::from(across) << (place * self.king_sets);
            }
            return;
        }
        tile.fill(0);
        for (place, (bit, king_set)) in itertools::iproduct!(bits, 0..self.king_sets).enumerate() {
            tile[place / 64] |=
                u64::from(row[king_set * self.set_words + bit / 32] >> (bit % 32) & 1) << (place % 64);
        }
    }

    /// A row for each of the mover's pieces, with the positions in which it is a king and none of the `pushed` pieces has
    /// the anchor.
    pub(super) fn pushing(&self, half: &Half, pushed: &[u32], rows: &mut Vec<u32>) {
        let others = self.anchored.chunks(self.words).zip(0..).filter(|(_, piece)| !pushed.contains(piece));
        rows.clear();
        rows.resize(half.mover.army.pieces() * self.words, 0);
        for word in 0..self.set_words {
            let bits = others.clone().fold(0, |all, (row, _)| all | row[word]);
            for (row, piece) in rows.chunks_mut(self.words).zip(0..) {
                half.mover
                    .containing(piece)
                    .iter()
                    .for_each(|&king_set| row[king_set as usize * self.set_words + word] = bits);
            }
        }
    }
}
