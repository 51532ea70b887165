//! Groups the footprints of a block into cliques, so that moves are made without listing any.
//!
//! Lift one of the mover's pieces. The footprints that result from putting it back, anywhere in the same pool of holes,
//! are all one move from each other, and form a *clique*. Each footprint is in one clique for each piece. So a move for the
//! whole block takes two steps: each footprint adds what it has to its cliques, and then takes what they have. That costs
//! the same however far a piece can go.

use fearless_simd::dispatch;

use super::bitmap::FootprintSet;
use super::footprints::{Footprints, GROUP};
use super::instructions::LEVEL;
use super::pushes::Field;
use super::watch::Watch;

/// The label of a square that holds a piece.
const TAKEN: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Pools {
    /// The clique at each of the [slots](Footprints::slots).
    cliques: Vec<[u32; GROUP]>,
    pub(super) clique_count: usize,
}

impl Pools {
    /// With no moves in a turn, each square is a pool by itself.
    pub(super) fn find(&mut self, field: &Field<'_>, moves: u32, watch: &Watch) {
        let mut neighbours = field.neighbours();
        if moves == 0 {
            neighbours.iter_mut().zip(0..).for_each(|(near, square)| *near = [square; 4]);
        }
        let taken = &field.footprints.taken;
        self.cliques.resize(taken.len(), [0; GROUP]);
        let mut count = 0;
        let free = neighbours.len().max(1);
        for (group, (labels, taken)) in self.cliques.chunks_mut(free).zip(taken.chunks(free)).enumerate() {
            if watch.goes_on(group) {
                dispatch!(*LEVEL, _ => label(labels, taken, &neighbours));
                number(labels, &mut count);
            }
        }
        self.clique_count = count as usize;
    }

    #[inline(always)]
    pub(super) fn clique(&self, slot: u32) -> usize {
        self.cliques.as_flattened()[slot as usize] as usize
    }

    /// The clique of each piece of a footprint.
    #[inline(always)]
    pub(super) fn of(&self, footprints: &Footprints, footprint: usize) -> impl Iterator<Item = usize> {
        footprints.slots(footprint).iter().map(|&slot| self.clique(slot))
    }

    /// The footprints that are within some moves of a set.
    pub(super) fn within(
        &self,
        footprints: &Footprints,
        moves: u32,
        set: &FootprintSet,
        watch: &Watch,
    ) -> FootprintSet {
        let mut reached = vec![false; self.clique_count];
        let mut near = set.clone();
        let mut newest = set.clone();
        for _ in 0..moves {
            let mut far = FootprintSet::full(footprints.count);
            far.combine(&near, |all, near| all & !near);
            if newest.len() == 0 || far.len() == 0 || watch.result().is_err() {
                break;
            }
            for footprint in newest.members(watch) {
                self.of(footprints, footprint).for_each(|clique| reached[clique] = true);
            }
            newest.0.fill(0);
            for footprint in far.members(watch) {
                newest.insert_if(
                    footprint,
                    self.of(footprints, footprint).fold(false, |any, clique| any | reached[clique]),
                );
            }
            near.combine(&newest, |near, newest| near | newest);
        }
        near
    }
}

/// Labels each hole with the least square of its pool, for a group of rests at once. Each hole takes the least label
/// among its neighbours, in sweeps up and down the board, until nothing changes.
#[inline(always)]
fn label(labels: &mut [[u32; GROUP]], taken: &[u32], neighbours: &[[u32; 4]]) {
    for ((labels, taken), square) in labels.iter_mut().zip(taken).zip(0..) {
        for (rest, label) in labels.iter_mut().enumerate() {
            *label = if taken >> rest & 1 == 1 { TAKEN } else { square };
        }
    }
    for is_upwards in [true, false].into_iter().cycle() {
        let mut changes = [0; GROUP];
        for step in 0..labels.len() {
            let square = if is_upwards { step } else { labels.len() - 1 - step };
            let [a, b, c, d] = neighbours[square];
            let [a, b, c, d] =
                [&labels[a as usize], &labels[b as usize], &labels[c as usize], &labels[d as usize]];
            let mut own = labels[square];
            for rest in 0..GROUP {
                let least = own[rest].min(a[rest].min(b[rest])).min(c[rest].min(d[rest]));
                let label = if own[rest] == TAKEN { TAKEN } else { least };
                changes[rest] |= label ^ own[rest];
                own[rest] = label;
            }
            labels[square] = own;
        }
        if changes.iter().fold(0, |any, change| any | change) == 0 {
            return;
        }
    }
}

/// Replaces the labels by the numbers of cliques. A pool gets its number at its least square.
#[allow(clippy::needless_range_loop, reason = "a rest is looked up in two lines")]
fn number(labels: &mut [[u32; GROUP]], count: &mut u32) {
    let mut next = *count;
    for square in 0..labels.len() {
        for rest in 0..GROUP {
            let least = labels[square][rest] as usize;
            labels[square][rest] = next;
            labels[square][rest] = labels[least.min(square)][rest];
            next += u32::from(least == square);
        }
    }
    *count = next;
}
