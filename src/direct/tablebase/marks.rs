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

/// Runs the body with the best instructions, room for one row, and the number of the mover's pieces. The usual sizes are
/// given as constants, so that the loops are unrolled and the row stays in a register.
macro_rules! with_sizes {
    ($marks:ident, |$simd:pat_param, $row:ident, $pieces:ident| $body:expr) => {
        match ($marks.layout.words, $marks.footprints.pieces) {
            (VECTOR_WORDS, 5) => with_sizes!([0; VECTOR_WORDS], 5, $simd, $row, $pieces, $body),
            (VECTOR_WORDS, pieces) => with_sizes!([0; VECTOR_WORDS], pieces, $simd, $row, $pieces, $body),
            (words, pieces) => with_sizes!(vec![0; words], pieces, $simd, $row, $pieces, $body),
        }
    };
    ($room:expr, $count:expr, $simd:pat_param, $row:ident, $pieces:ident, $body:expr) => {
        dispatch!(*LEVEL, $simd => {
            let $row = &mut $room[..];
            let $pieces = $count;
            $body
        })
    };
}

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
        let mut rows = Vec::new();
        field.for_each_push(|push| {
            if !is_suitable(push) || watch.result().is_err() {
                return;
            }
            push.find_legal(footprints, wanted, &mut legal);
            layout.pushing(half, &push.pushed, &mut rows);
            with_sizes!(self, |_, row, pieces| self.mark_push(push, &legal, &rows, row, pieces, watch));
        });
    }

    #[inline(always)]
    fn mark_push(
        &mut self,
        push: &Push,
        legal: &FootprintSet,
        pushers_rows: &[u32],
        row: &mut [u32],
        pieces: usize,
        watch: &Watch,
    ) {
        let width = row.len();
        for footprint in legal.members(watch) {
            let pusher = push.pusher(&self.footprints.squares(footprint)[..pieces]);
            row.copy_from_slice(&pushers_rows[pusher as usize * width..][..width]);
            let marks = &mut self.row_to_mark(footprint)[..width];
            for word in 0..width {
                marks[word] |= row[word];
            }
        }
    }

    /// Makes all the moves but the last. `near` must have the footprints that are within that many moves of those whose
    /// rows are to be read.
    pub(super) fn spread(&mut self, near: &FootprintSet, moves: u32, watch: &Watch) {
        with_sizes!(self, |simd, row, pieces| self.spread_with(simd, row, pieces, near, moves, watch));
    }

    #[inline(always)]
    fn spread_with<S: Simd>(
        &mut self,
        simd: S,
        row: &mut [u32],
        pieces: usize,
        near: &FootprintSet,
        moves: u32,
        watch: &Watch,
    ) {
        let Self { footprints, layout, pools, rows, marked, cliques, .. } = self;
        let width = row.len();
        let words = pools.clique_count * width;
        let [lifting, lowering] = [&layout.lifting, &layout.lowering].map(|orders| &orders[..pieces * width]);
        let first = cliques[0].make_room(words);
        first.fill(0);
        for footprint in marked.members(watch) {
            let own = &mut rows.words[rows.start + footprint * width..][..width];
            row.copy_from_slice(own);
            own.fill(0);
            for piece in 0..pieces {
                let clique = pools.clique(footprints.slots(footprint)[..pieces][piece]);
                let order = &lifting[piece * width..][..width];
                add_permuted(simd, &mut first[clique * width..][..width], row, order);
            }
        }
        marked.0.fill(0);
        for moves_left in (1..moves).rev() {
            let [before, after] = cliques.each_mut().map(|rows| rows.make_room(words));
            after.copy_from_slice(before);
            for footprint in near.members(watch) {
                row.fill(0);
                for piece in 0..pieces {
                    let clique = pools.clique(footprints.slots(footprint)[..pieces][piece]);
                    let order = &lowering[piece * width..][..width];
                    add_permuted(simd, row, &before[clique * width..][..width], order);
                }
                for piece in 0..pieces {
                    let clique = pools.clique(footprints.slots(footprint)[..pieces][piece]);
                    let order = &lifting[piece * width..][..width];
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
        with_sizes!(self, |simd, row, pieces| self.read_with(simd, row, pieces, wanted, watch, visit));
    }

    #[inline(always)]
    fn read_with<S: Simd>(
        &self,
        simd: S,
        row: &mut [u32],
        pieces: usize,
        wanted: &FootprintSet,
        watch: &Watch,
        mut visit: impl FnMut(usize, &[u32], u32),
    ) {
        let width = row.len();
        let lowering = &self.layout.lowering[..pieces * width];
        let cliques = &self.cliques[0].words[self.cliques[0].start..];
        for footprint in wanted.members(watch) {
            row.fill(0);
            for piece in 0..pieces {
                let clique = self.pools.clique(self.footprints.slots(footprint)[..pieces][piece]);
                let order = &lowering[piece * width..][..width];
                add_permuted(simd, row, &cliques[clique * width..][..width], order);
            }
            let mut count = 0;
            for word in &*row {
                count += word.count_ones();
            }
            visit(footprint, row, count);
        }
    }
}
