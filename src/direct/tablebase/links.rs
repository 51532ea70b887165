//! The pushes from a block that can still decide a position, which are its *frontier*.
//!
//! A *link* is a push together with the tile that it leads to. It is of no further use once that tile has no
//! open position, or once no open position is within a turn's moves of the push. Few links are left after the
//! mates in 1 have been found. So they are kept from one pass to the next, and a pass reads only their tiles.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bitmap;
use super::marks::{MarkLayout, Marks};
use super::numbering::{Numbering, Places};
use super::pushes::Field;

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// The tile's first bit, in a bitmap of all positions.
    tile: usize,
    pub(super) footprint: u32,
    /// Where the link's entries start in [`Links::words`] and [`Links::lanes`].
    words: u32,
    lanes: u32,
}

#[derive(Debug, Default)]
pub(super) struct Links {
    links: Vec<Link>,
    tile_positions: usize,
    /// For each of the pusher's king sets in a tile: the first word, in a row, of that king set before the
    /// push.
    words: Vec<u32>,
    /// For each of the other side's king sets in a tile: the lanes with that king set before the push.
    lanes: Vec<u64>,
}

impl Links {
    /// The links from the `wanted` footprints into the `wanted_block`s whose tiles are `wanted_tile`s.
    pub(super) fn new(
        (numbering, block, field, shape): (&Numbering, usize, &Field<'_>, &MarkLayout),
        wanted: &dyn Fn(usize) -> bool,
        wanted_block: &dyn Fn(usize) -> bool,
        wanted_tile: &dyn Fn(Range<usize>) -> bool,
    ) -> Self {
        let half = numbering.half_of(block);
        let next = numbering.half_after(block);
        let binomials = &numbering.binomials;
        let mut all = Self { tile_positions: next.tile_positions(), ..Self::default() };
        if half.mover.army.kings == 0 {
            return all;
        }
        // Links share their entries if they reorder the pieces alike.
        let mut known_words = FxHashMap::default();
        let mut known_lanes = FxHashMap::default();
        let mut places = Places::default();
        field.for_each_push(wanted, |push| {
            let Some((pushers, others)) = push.after else { return };
            let (home, symmetry) = numbering.home(next, pushers);
            if !wanted_block(home) {
                return;
            }
            let footprint = numbering.footprint(symmetry, others, pushers, &mut places);
            let anchor = places.opponent[push.pusher as usize];
            let tile = numbering.blocks[home].first_word * 64 + next.tile(footprint, anchor);
            if !wanted_tile(tile..tile + all.tile_positions) {
                return;
            }
            let words = remembered(&mut known_words, &mut places.opponent, &[push.pusher], |places| {
                let start = all.words.len();
                all.words.resize(start + half.mover.count_containing(), 0);
                for &king_set in half.mover.containing(push.pusher) {
                    let after = half.mover.reordered(king_set, places, binomials);
                    all.words[start + half.mover.place_among_containing(anchor, after)] =
                        king_set * shape.king_set_words as u32;
                }
                start
            });
            let lanes = remembered(&mut known_lanes, &mut places.mover, push.pushed, |places| {
                let start = all.lanes.len();
                all.lanes.resize(start + half.opponent.count() * shape.king_set_words, 0);
                for king_set in 0..half.opponent.count() as u32 {
                    let after = half.opponent.reordered(king_set, places, binomials) as usize;
                    let words = &mut all.lanes[start + after * shape.king_set_words..];
                    MarkLayout::set_lanes(half, king_set, push.pushed, words);
                }
                start
            });
            all.links.push(Link { tile, footprint: push.footprint as u32, words, lanes });
        });
        all
    }

    pub(super) fn bytes(&self) -> usize {
        self.links.capacity() * size_of::<Link>()
            + size_of_val(&self.words[..])
            + size_of_val(&self.lanes[..])
    }

    fn tile(&self, link: &Link) -> Range<usize> {
        link.tile..link.tile + self.tile_positions
    }

    /// Whether any push leads to one of these positions.
    pub(super) fn reach(&self, positions: &[u64]) -> bool {
        self.links.iter().any(|link| bitmap::any(positions, self.tile(link)))
    }

    /// Marks each position with a push to one of `targets`.
    pub(super) fn mark(&self, targets: &[u64], marks: &mut Marks, shape: &MarkLayout) {
        // The tiles are scattered over memory. With nothing else in this loop, many reads wait at once.
        let hits: Vec<bool> = self.links.iter().map(|link| bitmap::any(targets, self.tile(link))).collect();
        for (link, _) in self.links.iter().zip(hits).filter(|hit| hit.1) {
            let row = marks.row_to_mark(link.footprint as usize, shape);
            let words = &self.words[link.words as usize..];
            let lanes = &self.lanes[link.lanes as usize..];
            for (start, bits) in bitmap::run(targets, self.tile(link)) {
                for word in 0..shape.king_set_words {
                    for bit in bitmap::ones(bits) {
                        let (king_set, place) = shape.tile_after[start + bit];
                        row[words[place as usize] as usize + word] |=
                            lanes[king_set as usize * shape.king_set_words + word];
                    }
                }
            }
        }
    }

    /// Drops the links from footprints that are not `wanted`, and those to no `open` position.
    pub(super) fn prune(&mut self, wanted: impl Fn(usize) -> bool, open: &[u64]) {
        let length = self.tile_positions;
        self.links.retain(|link| {
            wanted(link.footprint as usize) && bitmap::any(open, link.tile..link.tile + length)
        });
        self.links.shrink_to_fit();
    }
}

/// The start of the entries for these `places` and `pieces`, which `add` makes the first time.
#[inline]
fn remembered(
    known: &mut FxHashMap<Vec<u32>, u32>,
    places: &mut Vec<u32>,
    pieces: &[u32],
    add: impl FnOnce(&[u32]) -> usize,
) -> u32 {
    let count = places.len();
    places.extend(pieces.iter().copied());
    let start = known.get(places).copied().unwrap_or_else(|| {
        let start = u32::try_from(add(&places[..count])).expect("a block's entries fit in memory");
        known.insert(places.clone(), start);
        start
    });
    places.truncate(count);
    start
}
