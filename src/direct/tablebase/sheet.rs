//! A block's positions as bits, laid out for moving.
//!
//! Each footprint has a row, with a word for each of the mover's castings. The bits of a word are the *lanes*: the
//! choices of the waiter's casting and anchor. Moves treat all lanes alike, so one `|` moves in all of them: 30 with
//! the standard pieces. With more than 64 lanes, a casting has several words.

use itertools::Itertools;

use super::numbering::Half;
use super::subsets::Binomials;

/// What is the same for all the sheets of a half.
#[derive(Debug)]
pub(super) struct SheetShape {
    pub(super) casting_words: usize,
    pub(super) row_words: usize,
    /// For each piece, where each word of a row goes when that piece is counted last.
    lifted: Vec<u32>,
    /// For every 64 positions of a footprint, where in a row their bits are.
    strips: Vec<Vec<Strip>>,
    /// For each position in a tile of the next half: the number of its mover's casting, and its waiter's place.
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

impl SheetShape {
    pub(super) fn new(half: &Half, binomials: &Binomials) -> Self {
        let pieces = half.mover.army.pieces() as u32;
        let castings = half.mover.count() as u32;
        let anchors = half.waiter.army.pieces() as u32;
        let crowning = half.waiter.count_crowning() as u32;
        let casting_words = (anchors * crowning).div_ceil(64);
        let mut lifted = Vec::new();
        for piece in 0..pieces {
            let places: Vec<u32> = (0..piece).chain([pieces - 1]).chain(piece..pieces - 1).collect();
            for casting in 0..castings {
                let first = half.mover.reordered(casting, &places, binomials) * casting_words;
                lifted.extend(first..first + casting_words);
            }
        }
        let bit = |(anchor, casting, place)| casting * casting_words * 64 + anchor * crowning + place;
        let bits = itertools::iproduct!(0..anchors, 0..castings, 0..crowning).map(bit);
        let tile_after =
            itertools::iproduct!(0..half.waiter.count() as u32, 0..half.mover.count_crowning() as u32);
        Self {
            casting_words: casting_words as usize,
            row_words: castings as usize * casting_words as usize,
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

    /// Sets, in a casting's words, the lanes with this casting of the waiter's, unless the anchor is on one of
    /// the `pushed` pieces.
    pub(super) fn set_lanes(half: &Half, casting: u32, pushed: &[u32], words: &mut [u64]) {
        for &anchor in half.waiter.kings(casting).iter().filter(|king| !pushed.contains(king)) {
            let lane =
                anchor as usize * half.waiter.count_crowning() + half.waiter.place_crowning(anchor, casting);
            words[lane / 64] |= 1 << (lane % 64);
        }
    }

    /// The words of a casting with every lane set in which this piece of the waiter's has the anchor.
    pub(super) fn anchored_lanes(&self, half: &Half, anchor: usize) -> Vec<u64> {
        let mut words = vec![0; self.casting_words];
        let lanes = half.waiter.count_crowning();
        (anchor * lanes..(anchor + 1) * lanes).for_each(|lane| words[lane / 64] |= 1 << (lane % 64));
        words
    }
}

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) words: Vec<u64>,
    /// For each footprint, whether its row may have a bit set.
    pub(super) marked: Vec<bool>,
}

impl Sheet {
    pub(super) fn new(footprints: usize, shape: &SheetShape) -> Self {
        Self { words: vec![0; footprints * shape.row_words], marked: vec![false; footprints] }
    }

    #[inline]
    pub(super) fn row_to_mark(&mut self, footprint: usize, shape: &SheetShape) -> &mut [u64] {
        self.marked[footprint] = true;
        &mut self.words[footprint * shape.row_words..][..shape.row_words]
    }
}
