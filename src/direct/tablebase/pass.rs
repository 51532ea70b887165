//! Retrograde analysis: one pass over one block.
//!
//! Pass 0 finds the losses in 0, pass 1 the wins in 1, pass 2 the losses in 1, and so on. A position is
//! *open* until a pass decides it. Each pass marks the positions with a certain kind of push, and spreads the
//! marks over the moves:
//!
//! - A win has a turn to a position that the last pass found lost, so the marked positions are won.
//! - An open position has no turn to a lost one. It is lost as soon as it has no turn to an open one either,
//!   so the positions that are left unmarked are lost.
//!
//! Either way nothing can change in a block with no push to a position that the last pass decided.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::bitmap::{self, Sparse};
use super::links::Links;
use super::marks::{MarkLayout, Marks};
use super::numbering::Numbering;
use super::pushes::Field;
use super::slides::{FAR, Slides};
use super::watch::Watch;
use crate::game::{MoveLimit, Value};
use crate::runtime::{Budget, Stop};

/// The number of a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pass(pub(super) u32);

impl Pass {
    const STUCK: Self = Self(0);
    const MATES: Self = Self(1);
    /// From here on, passes differ only in whether they look for wins.
    pub(super) const FIRST_USUAL: Self = Self(2);

    /// The value of the positions that it decides.
    pub(super) fn value(self) -> Value {
        if self.finds_wins() { Value::Win(self.0.div_ceil(2)) } else { Value::Loss(self.0 / 2) }
    }

    fn finds_wins(self) -> bool {
        self.0 % 2 == 1
    }
}

/// What a block keeps for later passes, if memory allows.
struct Frontier {
    slides: Slides,
    links: Links,
}

impl Frontier {
    fn bytes(&self) -> u64 {
        (self.slides.bytes() + self.links.bytes()) as u64
    }
}

/// All that is known between two passes: two bits for each position.
pub(super) struct Retrograde<'a> {
    numbering: &'a Numbering,
    shapes: Vec<MarkLayout>,
    moves: u32,
    open: Vec<u64>,
    /// The positions that the last pass decided, and for each block whether it has any.
    fresh: Vec<u64>,
    has_fresh: Vec<bool>,
    open_in_block: Vec<u64>,
    frontiers: Vec<Mutex<Option<Frontier>>>,
    /// The bytes that further frontiers may take.
    spare_bytes: AtomicU64,
}

impl<'a> Retrograde<'a> {
    pub(super) fn new(numbering: &'a Numbering, moves: MoveLimit, spare_bytes: u64) -> Self {
        let blocks = || 0..numbering.blocks.len();
        Self {
            numbering,
            shapes: numbering.halves.iter().map(|half| MarkLayout::new(half, &numbering.binomials)).collect(),
            moves: moves.cap(),
            open: vec![u64::MAX; numbering.word_count()],
            fresh: vec![0; numbering.word_count()],
            has_fresh: vec![false; numbering.blocks.len()],
            open_in_block: blocks().map(|block| numbering.half_of(block).block_positions() as u64).collect(),
            frontiers: blocks().map(|_| Mutex::default()).collect(),
            spare_bytes: spare_bytes.into(),
        }
    }

    /// Forgets which positions the last pass decided, before those of the next are recorded.
    pub(super) fn clear_fresh(&mut self) {
        for (block, has_fresh) in self.has_fresh.iter_mut().enumerate() {
            if std::mem::take(has_fresh) {
                self.fresh[self.numbering.words(block)].fill(0);
            }
        }
    }

    /// Records what a pass decided in a block, and returns how many positions that is.
    pub(super) fn record(&mut self, block: usize, decided: &Sparse) -> u64 {
        let words = self.numbering.words(block);
        let mut count = 0;
        let open = &mut self.open[words.clone()];
        let fresh = &mut self.fresh[words];
        decided.for_each(|index, word| {
            debug_assert_eq!(open[index] & word, word, "a position is decided once");
            open[index] &= !word;
            fresh[index] = word;
            count += u64::from(word.count_ones());
        });
        self.has_fresh[block] = true;
        self.open_in_block[block] -= count;
        count
    }

    /// The positions of a block that this pass decides, given that all earlier passes are recorded.
    pub(super) fn decide(&self, pass: Pass, block: usize, budget: &Budget) -> Result<Option<Sparse>, Stop> {
        budget.check()?;
        let watch = &Watch::new(budget);
        let mut kept = self.frontiers[block].lock().unwrap_or_else(PoisonError::into_inner);
        let is_finished = self.open_in_block[block] == 0;
        if !is_finished && kept.as_ref().is_some_and(|frontier| !frontier.links.reach(&self.fresh)) {
            return Ok(None);
        }
        let frontier =
            kept.take().inspect(|frontier| _ = self.spare_bytes.fetch_add(frontier.bytes(), Relaxed));
        if is_finished {
            return Ok(None);
        }
        let half = self.numbering.half_of(block);
        let shape = &self.shapes[self.numbering.blocks[block].half];
        let field = Field::new(self.numbering, block);
        let open = &self.open[self.numbering.words(block)];
        let (slides, links) = match frontier {
            Some(Frontier { slides, links }) => (slides, Some(links)),
            None => (Slides::new(self.numbering, block, &field.free, watch), None),
        };
        let size = half.footprint_positions();
        let distance =
            |footprint| if bitmap::any(open, footprint * size..(footprint + 1) * size) { 0 } else { FAR };
        let mut distances: Vec<u32> = (0..half.footprints).map(distance).collect();
        watch.result()?;
        slides.measure(&mut distances, self.moves, watch);
        let is_near = |footprint: usize| distances[footprint] != FAR;

        let mut marks = Marks::new(half.footprints, shape);
        if pass < Pass::FIRST_USUAL {
            self.mark_pushes(pass, block, &field, &mut marks, watch);
        }
        let mut links = links.unwrap_or_else(|| {
            self.links(pass, block, &field, &|footprint| watch.goes_on(footprint) && is_near(footprint))
        });
        watch.result()?;
        links.mark(if pass.finds_wins() { &self.fresh } else { &self.open }, &mut marks, shape);
        slides.spread(&mut marks, shape, &distances, self.moves, watch);
        watch.result()?;
        let decided = newly_decided(pass, open, &marks, shape, size);

        if pass >= Pass::FIRST_USUAL {
            links.prune(is_near, &self.open);
            let frontier = Frontier { slides, links };
            let fits =
                self.spare_bytes.fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(frontier.bytes()));
            *kept = fits.is_ok().then_some(frontier);
        }
        Ok(Sparse::new(&decided))
    }

    /// The links that matter to this pass, and after the mates also to all later ones.
    fn links(&self, pass: Pass, block: usize, field: &Field<'_>, is_near: &dyn Fn(usize) -> bool) -> Links {
        let source = (self.numbering, block, field, &self.shapes[self.numbering.blocks[block].half]);
        match pass {
            Pass::STUCK => Links::default(),
            Pass::MATES if !self.has_fresh.contains(&true) => Links::default(),
            Pass::MATES => {
                Links::new(source, is_near, &|to| self.has_fresh[to], &|tile| bitmap::any(&self.fresh, tile))
            }
            _ => {
                Links::new(source, is_near, &|to| self.has_fresh[to] || self.open_in_block[to] > 0, &|tile| {
                    bitmap::any(&self.open, tile.clone())
                        || pass.finds_wins() && bitmap::any(&self.fresh, tile)
                })
            }
        }
    }

    /// Marks, for the first pass, the positions with any push, and for the second those with a push that
    /// mates.
    fn mark_pushes(&self, pass: Pass, block: usize, field: &Field<'_>, marks: &mut Marks, watch: &Watch) {
        let half = self.numbering.half_of(block);
        let shape = &self.shapes[self.numbering.blocks[block].half];
        let anchored: Vec<_> =
            (0..half.opponent.army.pieces()).map(|anchor| shape.anchored_lanes(half, anchor)).collect();
        field.for_each_push(
            |footprint| watch.goes_on(footprint),
            |push| {
                if pass == Pass::STUCK || push.after.is_none() {
                    let row = marks.row_to_mark(push.footprint, shape);
                    for word in 0..shape.king_set_words {
                        let blocked = push
                            .pushed
                            .iter()
                            .fold(0, |lanes, &piece| lanes | anchored[piece as usize][word]);
                        for &king_set in half.mover.containing(push.pusher) {
                            row[king_set as usize * shape.king_set_words + word] |= !blocked;
                        }
                    }
                }
            },
        );
    }
}

/// The open positions of a block that are marked, in a pass for wins, and otherwise those that are not. A
/// footprint has `size` positions.
fn newly_decided(pass: Pass, open: &[u64], marks: &Marks, shape: &MarkLayout, size: usize) -> Vec<u64> {
    let mut decided = vec![0; open.len() + 1];
    let flip = if pass.finds_wins() { 0 } else { u64::MAX };
    for (footprint, row) in marks.words.chunks_exact(shape.row_words).enumerate() {
        if pass.finds_wins() && !marks.marked[footprint] {
            continue;
        }
        let first = footprint * size;
        for (start, bits) in bitmap::run(open, first..first + size).filter(|&(_, bits)| bits != 0) {
            let word = (first + start) / 64;
            let shift = first % 64;
            let shifted = u128::from((shape.positions(row, start) ^ flip) & bits) << shift;
            decided[word] |= shifted as u64;
            decided[word + 1] |= (shifted >> 64) as u64;
        }
    }
    decided.pop();
    decided
}
