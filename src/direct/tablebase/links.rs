//! The pushes from a block that can still decide a position.
//!
//! A *link* is a push from a footprint, together with the stored tile that it leads to. Finding the links costs far more
//! than using them, so they are kept from one pass to the next, in eight bytes each.

use std::sync::{PoisonError, RwLock};

use fearless_simd::dispatch;

use super::bitmap::{Bits, FootprintSet, low_bits};
use super::instructions::LEVEL;
use super::mappings::{self, CHUNK_BITS, Mappings};
use super::marks::Marks;
use super::numbering::{Half, Numbering, Places, Shift};
use super::pushes::Field;
use super::tiles::Directory;
use super::watch::Watch;
use crate::runtime::Error;

/// Links are grouped by runs of this many footprints, and name their footprint only within the run.
const RUN: usize = 256;
const MAPPING_BITS: u32 = 20;
pub(super) const MOST_TILES: usize = 1 << (64 - MAPPING_BITS - RUN.ilog2());

/// From the lowest bit: the footprint within its run, the mapping, and the tile among the stored ones of its half.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link(u64);

impl Link {
    fn new(footprint: usize, mapping: u32, tile: usize) -> Self {
        Self((((tile as u64) << MAPPING_BITS) + u64::from(mapping)) * RUN as u64 + (footprint % RUN) as u64)
    }

    #[inline(always)]
    fn footprint(self, run: usize) -> usize {
        run * RUN + self.0 as usize % RUN
    }

    #[inline(always)]
    fn mapping(self) -> usize {
        (self.0 / RUN as u64 % (1 << MAPPING_BITS)) as usize
    }

    #[inline(always)]
    fn tile(self) -> usize {
        ((self.0 / RUN as u64) >> MAPPING_BITS) as usize
    }
}

/// What finding the links of a block needs.
pub(super) struct LinkFinder<'a> {
    pub(super) numbering: &'a Numbering,
    pub(super) directory: &'a Directory<'a>,
    pub(super) mappings: &'a RwLock<Mappings>,
    pub(super) field: &'a Field<'a>,
    pub(super) marks: &'a Marks<'a>,
    /// The half that the pushes lead to.
    pub(super) next: &'a Half,
}

impl LinkFinder<'_> {
    /// The links from the `wanted` footprints.
    pub(super) fn find(&self, wanted: &FootprintSet, watch: &Watch) -> Result<Links, Error> {
        let mut runs = vec![Vec::new(); self.field.footprints.count.div_ceil(RUN)];
        let mut legal = FootprintSet::default();
        let mut shift = Shift::default();
        let mut places = Places::new(self.next);
        let mut hits = Vec::new();
        let mut key = Vec::new();
        let mut most_mappings = 0;
        self.field.for_each_push(|push| {
            if push.mates() || self.next.opponent.army.kings == 0 || watch.result().is_err() {
                return;
            }
            push.find_legal(self.field.footprints, wanted, &mut legal);
            self.field.find_shift(push, &mut shift);
            hits.clear();
            for footprint in legal.members(watch) {
                let squares = self.field.footprints.squares(footprint);
                let pusher = push.pusher(self.field.footprints.squares(footprint));
                let to = self.numbering.tile_after(self.next, squares, pusher, &shift, &mut places);
                hits.push((footprint, to.block, self.directory.entry(to.block, to.tile)));
            }
            // The entries are scattered over memory. With nothing else in this loop, many reads wait at once.
            let stored = keep(&mut hits, |hit| self.directory.is_stored(hit.2));
            let read = || self.mappings.read().unwrap_or_else(PoisonError::into_inner);
            let mut known = read();
            for &(footprint, block, entry) in &hits[..stored] {
                let pusher = push.pusher(self.field.footprints.squares(footprint));
                self.numbering.tile_after(
                    self.next,
                    self.field.footprints.squares(footprint),
                    pusher,
                    &shift,
                    &mut places,
                );
                mappings::write_key(&places, pusher, &push.pushed, &mut key);
                let mapping = match known.number(&key) {
                    Some(mapping) => mapping,
                    None => {
                        drop(known);
                        let mapping = self.add_mapping(&key);
                        known = read();
                        mapping
                    }
                };
                most_mappings = most_mappings.max(mapping);
                let tile = self.directory.first_tile(block) + self.directory.rank(entry);
                runs[footprint / RUN].push(Link::new(footprint, mapping, tile));
            }
        });
        if most_mappings >> MAPPING_BITS > 0 {
            return Err(Error::Limit(format!(
                "pushes reorder these pieces in more than 2^{MAPPING_BITS} ways"
            )));
        }
        Ok(Links { lengths: runs.iter().map(|run| run.len() as u32).collect(), links: runs.concat() })
    }

    fn add_mapping(&self, key: &[u32]) -> u32 {
        let mut mappings = self.mappings.write().unwrap_or_else(PoisonError::into_inner);
        mappings.add(key, self.marks.half, self.marks.layout, &self.numbering.binomials)
    }
}

/// Moves the items that pass a test to the front, and returns their number. It has no branch.
#[inline(always)]
fn keep<T: Copy>(items: &mut [T], test: impl Fn(T) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..items.len() {
        let item = items[at];
        items[kept] = item;
        kept += usize::from(test(item));
    }
    kept
}

/// The sizes that the loop over a tile's bits depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
struct TileShape {
    pushers_sets: usize,
    others_sets: usize,
    set_words: usize,
}

impl TileShape {
    /// Three kings and two pawns a side, for which the loop is unrolled.
    const USUAL: Self = Self { pushers_sets: 6, others_sets: 10, set_words: 1 };

    #[inline(always)]
    fn positions(self) -> usize {
        self.pushers_sets * self.others_sets
    }
}

#[derive(Debug, Default)]
pub(super) struct Links {
    links: Vec<Link>,
    /// The number of links in each run.
    lengths: Vec<u32>,
}

impl Links {
    pub(super) fn bytes(&self) -> usize {
        self.links.capacity() * size_of::<Link>() + size_of_val(&self.lengths[..])
    }

    /// Whether any leads to one of these tiles.
    pub(super) fn reach(&self, tiles: &Bits) -> bool {
        self.links.chunks(64).any(|links| links.iter().fold(false, |any, link| any | tiles.get(link.tile())))
    }

    /// Marks each position with a push to one of the `targets`. If those are the positions that are not won, the links
    /// that lead to none can be dropped, which `drops_misses` asks for.
    pub(super) fn mark(
        &mut self,
        targets: &Bits,
        drops_misses: bool,
        mappings: &Mappings,
        marks: &mut Marks<'_>,
        watch: &Watch,
    ) {
        let shape = TileShape {
            pushers_sets: marks.half.mover.count_containing(),
            others_sets: marks.half.opponent.count(),
            set_words: marks.layout.set_words,
        };
        let mut hits = Vec::new();
        self.change_runs(|run, links| {
            if !watch.goes_on(run) {
                return links.len();
            }
            hits.clear();
            hits.extend_from_slice(links);
            let count = match shape {
                TileShape::USUAL => dispatch!(*LEVEL, _ => mark_run(TileShape::USUAL, run, &mut hits, targets, mappings, marks)),
                _ => mark_run(shape, run, &mut hits, targets, mappings, marks),
            };
            if drops_misses {
                links[..count].copy_from_slice(&hits[..count]);
            }
            if drops_misses { count } else { links.len() }
        });
    }

    /// Drops the links from other footprints than these.
    pub(super) fn keep_from(&mut self, wanted: &FootprintSet) {
        self.change_runs(|run, links| keep(links, |link| wanted.contains(link.footprint(run))));
    }

    /// `change` moves the links that it keeps to the front of their run, and returns their number.
    fn change_runs(&mut self, mut change: impl FnMut(usize, &mut [Link]) -> usize) {
        let mut read = 0;
        let mut written = 0;
        for (run, length) in self.lengths.iter_mut().enumerate() {
            let kept = change(run, &mut self.links[read..][..*length as usize]);
            if written < read {
                self.links.copy_within(read..read + kept, written);
            }
            read += std::mem::replace(length, kept as u32) as usize;
            written += kept;
        }
        self.links.truncate(written);
        // A new list frees the whole of the old one, which leaves fewer gaps than shrinking would.
        if 8 * written < 7 * self.links.capacity() {
            self.links = self.links.to_vec();
        }
    }
}

/// Moves the links that lead to a target to the front, marks their positions, and returns their number.
#[inline(always)]
fn mark_run(
    shape: TileShape,
    run: usize,
    links: &mut [Link],
    targets: &Bits,
    mappings: &Mappings,
    marks: &mut Marks<'_>,
) -> usize {
    let positions = shape.positions();
    let count = keep(
        links,
        #[inline(always)]
        |link| targets.count(link.tile() * positions, positions) > 0,
    );
    let chunks = shape.others_sets.div_ceil(CHUNK_BITS);
    for link in &links[..count] {
        let first = link.tile() * positions;
        let start = targets.read(first, 64);
        let row = marks.row_to_mark(link.footprint(run));
        let (words, bits) = mappings.get(link.mapping());
        let bits = &bits[..(chunks << CHUNK_BITS) * shape.set_words];
        for (pushers_set, &word) in words[..shape.pushers_sets].iter().enumerate() {
            let row = &mut row[word as usize..][..shape.set_words];
            for chunk in 0..chunks {
                let at = pushers_set * shape.others_sets + chunk * CHUNK_BITS;
                let length = CHUNK_BITS.min(shape.others_sets - chunk * CHUNK_BITS);
                let subset = if positions <= 64 {
                    start >> at & low_bits(length)
                } else {
                    targets.read(first + at, length)
                };
                let entry =
                    &bits[((chunk << CHUNK_BITS) + subset as usize) * shape.set_words..][..shape.set_words];
                row.iter_mut().zip(entry).for_each(|(word, bits)| *word |= bits);
            }
        }
    }
    count
}
