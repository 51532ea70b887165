//! One mark for each position of a block, laid out so that a move is made in many positions at once.
//!
//! Each footprint has a row, with a word for each of the mover's king sets. The bits of a word are its
//! *lanes*, as in SIMD: there is one for each choice of the opponent's king set and anchor. A move does not
//! depend on those, so one `|` makes it in all the lanes, of which the standard pieces have 30. With more
//! than 64 lanes, a king set has several words.

use itertools::Itertools;

use super::numbering::Half;
use super::subsets::Binomials;

/// The layout of the marks, which is the same for all the blocks of a half.
#[derive(Debug)]
pub(super) struct MarkLayout {
    pub(super) king_set_words: usize,
    pub(super) row_words: usize,
    /// For each piece, where each word of a row goes when that piece is counted last.
    lifted: Vec<u32>,
    /// For every 64 positions of a footprint, where in a row their bits are.
    strips: Vec<Vec<Strip>>,
    /// For each position in a tile of the next half: the number of its mover's king set, and its opponent's
    /// place.
    pub(super) tile_after: Vec<(u32, u32)>,
}

/// Bits that are next to each other both in a row and in the order of positions.
#[derive(Clone, Copy, Debug)]
struct Strip {
    word: u32,
    /// The rotation that takes the bits to their places, and those places.
    rotation: u32,
    mask: u64,
}

fn strips(bits: impl Iterator<Item = u32>) -> Vec<Strip> {
    let single = |(bit, place): (u32, u32)| Strip {
        word: bit / 64,
        rotation: (place + 64 - bit % 64) % 64,
        mask: 1 << place,
    };
    let join = |a: Strip, b: Strip| {
        if (a.word, a.rotation) == (b.word, b.rotation) {
            Ok(Strip { mask: a.mask | b.mask, ..a })
        } else {
            Err((a, b))
        }
    };
    bits.zip(0..).map(single).coalesce(join).collect()
}

impl MarkLayout {
    pub(super) fn new(half: &Half, binomials: &Binomials) -> Self {
        let pieces = half.mover.army.pieces() as u32;
        let king_sets = half.mover.count() as u32;
        let anchors = half.opponent.army.pieces() as u32;
        let containing = half.opponent.count_containing() as u32;
        let king_set_words = (anchors * containing).div_ceil(64);
        let mut lifted = Vec::new();
        for piece in 0..pieces {
            let places: Vec<u32> = (0..piece).chain([pieces - 1]).chain(piece..pieces - 1).collect();
            for king_set in 0..king_sets {
                let first = half.mover.reordered(king_set, &places, binomials) * king_set_words;
                lifted.extend(first..first + king_set_words);
            }
        }
        let bit = |(anchor, king_set, place)| king_set * king_set_words * 64 + anchor * containing + place;
        let bits = itertools::iproduct!(0..anchors, 0..king_sets, 0..containing).map(bit);
        let tile_after =
            itertools::iproduct!(0..half.opponent.count() as u32, 0..half.mover.count_containing() as u32);
        Self {
            king_set_words: king_set_words as usize,
            row_words: king_sets as usize * king_set_words as usize,
            lifted,
            strips: bits.chunks(64).into_iter().map(strips).collect(),
            tile_after: tile_after.collect(),
        }
    }

    #[inline]
    pub(super) fn lifted(&self, piece: usize) -> &[u32] {
        &self.lifted[piece * self.row_words..][..self.row_words]
    }

    /// A row's bits for the 64 positions of its footprint from `first`, which is a multiple of 64.
    #[inline]
    pub(super) fn positions(&self, row: &[u64], first: usize) -> u64 {
        let strips = self.strips[first / 64].iter();
        strips.fold(0, |bits, strip| bits | row[strip.word as usize].rotate_left(strip.rotation) & strip.mask)
    }

    /// Sets, in a king set's words, the lanes with this king set of the opponent's, unless the anchor is on
    /// one of the `pushed` pieces.
    pub(super) fn set_lanes(half: &Half, king_set: u32, pushed: &[u32], words: &mut [u64]) {
        for &anchor in half.opponent.kings(king_set).iter().filter(|king| !pushed.contains(king)) {
            let lane = anchor as usize * half.opponent.count_containing()
                + half.opponent.place_among_containing(anchor, king_set);
            words[lane / 64] |= 1 << (lane % 64);
        }
    }

    /// The words of a king set with every lane set in which this piece of the opponent's has the anchor.
    pub(super) fn anchored_lanes(&self, half: &Half, anchor: usize) -> Vec<u64> {
        let mut words = vec![0; self.king_set_words];
        let lanes = half.opponent.count_containing();
        (anchor * lanes..(anchor + 1) * lanes).for_each(|lane| words[lane / 64] |= 1 << (lane % 64));
        words
    }
}

/// The marks of one block.
#[derive(Debug)]
pub(super) struct Marks {
    pub(super) words: Vec<u64>,
    /// For each footprint, whether its row may have a bit set.
    pub(super) marked: Vec<bool>,
}

impl Marks {
    pub(super) fn new(footprints: usize, shape: &MarkLayout) -> Self {
        Self { words: vec![0; footprints * shape.row_words], marked: vec![false; footprints] }
    }

    #[inline]
    pub(super) fn row_to_mark(&mut self, footprint: usize, shape: &MarkLayout) -> &mut [u64] {
        self.marked[footprint] = true;
        &mut self.words[footprint * shape.row_words..][..shape.row_words]
    }
}
