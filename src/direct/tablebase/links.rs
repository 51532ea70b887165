//! The frontier: the pushes from a block that can still decide something.
//!
//! A *link* is a push with the tile that it leads to. Once that tile has no open position, or no open position is
//! within a turn's moves of the push, the link is dead for good. Few outlive the mates in 1, so they are kept from
//! pass to pass, and a pass reads only their tiles.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bitmap;
use super::numbering::{Numbering, Places};
use super::pushes::Field;
use super::sheet::{Sheet, SheetShape};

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
    /// For each of the pusher's castings in a tile: the first word, in a row, of that casting before the push.
    words: Vec<u32>,
    /// For each of the other side's castings in a tile: the lanes with that casting before the push.
    lanes: Vec<u64>,
}

impl Links {
    /// The links from the `wanted` footprints into the `wanted_block`s whose tiles are `wanted_tile`s.
    pub(super) fn new(
        (numbering, block, field, shape): (&Numbering, usize, &Field<'_>, &SheetShape),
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
            let anchor = places.waiter[push.pusher as usize];
            let tile = numbering.blocks[home].first_word * 64 + next.tile(footprint, anchor);
            if !wanted_tile(tile..tile + all.tile_positions) {
                return;
            }
            let words = remembered(&mut known_words, &mut places.waiter, &[push.pusher], |places| {
                let start = all.words.len();
                all.words.resize(start + half.mover.count_crowning(), 0);
                for &casting in half.mover.crowning(push.pusher) {
                    let after = half.mover.reordered(casting, places, binomials);
                    all.words[start + half.mover.place_crowning(anchor, after)] =
                        casting * shape.casting_words as u32;
                }
                start
            });
            let lanes = remembered(&mut known_lanes, &mut places.mover, push.pushed, |places| {
                let start = all.lanes.len();
                all.lanes.resize(start + half.waiter.count() * shape.casting_words, 0);
                for casting in 0..half.waiter.count() as u32 {
                    let after = half.waiter.reordered(casting, places, binomials) as usize;
                    let words = &mut all.lanes[start + after * shape.casting_words..];
                    SheetShape::set_lanes(half, casting, push.pushed, words);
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
    pub(super) fn mark(&self, targets: &[u64], sheet: &mut Sheet, shape: &SheetShape) {
        // The tiles are scattered over memory. With nothing else in this loop, many reads wait at once.
        let hits: Vec<bool> = self.links.iter().map(|link| bitmap::any(targets, self.tile(link))).collect();
        for (link, _) in self.links.iter().zip(hits).filter(|hit| hit.1) {
            let row = sheet.row_to_mark(link.footprint as usize, shape);
            let words = &self.words[link.words as usize..];
            let lanes = &self.lanes[link.lanes as usize..];
            for (start, bits) in bitmap::run(targets, self.tile(link)) {
                for word in 0..shape.casting_words {
                    for bit in bitmap::ones(bits) {
                        let (casting, place) = shape.tile_after[start + bit];
                        row[words[place as usize] as usize + word] |=
                            lanes[casting as usize * shape.casting_words + word];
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
