//! One mark for each position of a block, and the moves that spread the marks.
//!
//! A pass *marks* the positions that have a suitable push. The marks then go from their footprints to the
//! [cliques](super::pools). Each move but the last takes them from cliques through footprints to cliques again, and the
//! last move brings them to the footprints that the pass asks about.

use fearless_simd::{Simd, dispatch};

use super::bitmap::FootprintSet;
use super::footprints::Footprints;
use super::instructions::{LEVEL, VECTOR_WORDS, add_permuted};
use super::numbering::Half;
use super::pools::Pools;
use super::pushes::{Field, Push};
use super::rows::RowLayout;
use super::watch::Watch;

/// Rows that start at the start of a cache line.
#[derive(Debug, Default)]
struct Rows {
    words: Vec<u32>,
    start: usize,
}

impl Rows {
    fn make_room(&mut self, words: usize) -> &mut [u32] {
        if self.words.len() < words + VECTOR_WORDS {
            self.words = Vec::new();
            self.words = vec![0; words + words / 8 + VECTOR_WORDS];
            self.start = self.words.as_ptr().align_offset(size_of::<[u32; VECTOR_WORDS]>()).min(VECTOR_WORDS);
        }
        &mut self.words[self.start..][..words]
    }
}

/// The memory in which one thread works on the blocks of a half.
#[derive(Debug)]
pub(super) struct Marks<'a> {
    pub(super) half: &'a Half,
    pub(super) footprints: &'a Footprints,
    pub(super) layout: &'a RowLayout,
    pub(super) pools: Pools,
    /// The marks of pushes. Spreading them leaves this empty again.
    rows: Rows,
    marked: FootprintSet,
    /// The marks after some moves, and room for the next move.
    cliques: [Rows; 2],
}

impl<'a> Marks<'a> {
    pub(super) fn new(half: &'a Half, footprints: &'a Footprints, layout: &'a RowLayout) -> Self {
        let mut rows = Rows::default();
        rows.make_room(footprints.count * layout.words);
        let marked = FootprintSet::empty(footprints.count);
        Self { half, footprints, layout, pools: Pools::default(), rows, marked, cliques: Default::default() }
    }

    #[inline(always)]
    pub(super) fn row_to_mark(&mut self, footprint: usize) -> &mut [u32] {
        self.marked.insert_if(footprint, true);
        &mut self.rows.words[self.rows.start + footprint * self.layout.words..][..self.layout.words]
    }

    /// Marks the positions of the `wanted` footprints that have a push which `is_suitable`.
    pub(super) fn mark_pushes(
        &mut self,
        field: &Field<'_>,
        wanted: &FootprintSet,
        is_suitable: fn(&Push) -> bool,
        watch: &Watch,
    ) {
        let Self { half, footprints, layout, .. } = *self;
        let mut legal = FootprintSet::default();
        field.for_each_push(|push| {
            if !is_suitable(push) || watch.result().is_err() {
                return;
            }
            push.find_legal(footprints, wanted, &mut legal);
            for (word, bits) in layout.unless_anchored(&push.pushed).into_iter().enumerate() {
                for footprint in legal.members(watch) {
                    let row = self.row_to_mark(footprint);
                    for &king_set in half.mover.containing(push.pusher(footprints, footprint)) {
                        row[king_set as usize * layout.set_words + word] |= bits;
                    }
                }
            }
        });
    }

    /// Makes all the moves but the last. `near` must have the footprints that are within that many moves of those whose
    /// rows are to be read.
    pub(super) fn spread(&mut self, near: &FootprintSet, moves: u32, watch: &Watch) {
        // The first arm is the second with a constant, which lets a row stay in a register.
        match self.layout.words {
            VECTOR_WORDS => {
                dispatch!(*LEVEL, simd => self.spread_with(simd, &mut [0; VECTOR_WORDS], near, moves, watch))
            }
            words => {
                dispatch!(*LEVEL, simd => self.spread_with(simd, &mut vec![0; words], near, moves, watch))
            }
        }
    }

    #[inline(always)]
    fn spread_with<S: Simd>(
        &mut self,
        simd: S,
        row: &mut [u32],
        near: &FootprintSet,
        moves: u32,
        watch: &Watch,
    ) {
        let Self { footprints, layout, pools, rows, marked, cliques, .. } = self;
        let width = row.len();
        let words = pools.clique_count * width;
        let first = cliques[0].make_room(words);
        first.fill(0);
        for footprint in marked.members(watch) {
            let own = &mut rows.words[rows.start + footprint * width..][..width];
            row.copy_from_slice(own);
            own.fill(0);
            for (clique, order) in pools.of(footprints, footprint).zip(layout.lifting.chunks_exact(width)) {
                add_permuted(simd, &mut first[clique * width..][..width], row, order);
            }
        }
        marked.0.fill(0);
        for moves_left in (1..moves).rev() {
            let [before, after] = cliques.each_mut().map(|rows| rows.make_room(words));
            after.copy_from_slice(before);
            for footprint in near.members(watch) {
                row.fill(0);
                for (clique, order) in
                    pools.of(footprints, footprint).zip(layout.lowering.chunks_exact(width))
                {
                    add_permuted(simd, row, &before[clique * width..][..width], order);
                }
                for (clique, order) in pools.of(footprints, footprint).zip(layout.lifting.chunks_exact(width))
                {
                    add_permuted(simd, &mut after[clique * width..][..width], row, order);
                }
            }
            let is_settled = moves_left > 1 && before == after;
            cliques.swap(0, 1);
            if is_settled || watch.result().is_err() {
                return;
            }
        }
    }

    /// Makes the last move, and visits the row of each wanted footprint, with the number of its marks.
    #[inline(always)]
    pub(super) fn read(&self, wanted: &FootprintSet, watch: &Watch, visit: impl FnMut(usize, &[u32], u32)) {
        match self.layout.words {
            VECTOR_WORDS => {
                dispatch!(*LEVEL, simd => self.read_with(simd, &mut [0; VECTOR_WORDS], wanted, watch, visit))
            }
            words => {
                dispatch!(*LEVEL, simd => self.read_with(simd, &mut vec![0; words], wanted, watch, visit))
            }
        }
    }

    #[inline(always)]
    fn read_with<S: Simd>(
        &self,
        simd: S,
        row: &mut [u32],
        wanted: &FootprintSet,
        watch: &Watch,
        mut visit: impl FnMut(usize, &[u32], u32),
    ) {
        let width = row.len();
        let cliques = &self.cliques[0].words[self.cliques[0].start..];
        for footprint in wanted.members(watch) {
            row.fill(0);
            for (clique, order) in
                self.pools.of(self.footprints, footprint).zip(self.layout.lowering.chunks_exact(width))
            {
                add_permuted(simd, row, &cliques[clique * width..][..width], order);
            }
            visit(footprint, row, row.iter().map(|word| word.count_ones()).sum());
        }
    }
}
