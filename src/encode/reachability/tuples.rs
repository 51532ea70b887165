//! The last filter, for three holes or more. Pairs then let through positions that no turn reaches, as each hole may have
//! been fetched in time, and each two, but not all.
//!
//! This follows whole tuples of the king and the holes, through the layers that the pairs have left. It keeps those on a
//! way to the last layer, and makes new layers of their pairs. It gives up if they do not fit in memory.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reachability;
use super::layers::Layer;
use super::places::{Place, Places};
use crate::runtime::{Budget, Stop};

/// The tuples must fit in half of the memory, at this many bytes each.
const TUPLE_BYTES: u64 = 64;

const TUPLE_WORK: u64 = 40;

/// The king's place and then those of the holes, in order, with a byte for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Tuple(u64);

impl Tuple {
    fn new(king: Place, holes: Places) -> Self {
        Self(holes.iter().fold(0, |bytes, hole| bytes << 8 | hole as u64) << 8 | king as u64)
    }

    fn parts(self, holes: usize) -> (Place, Places) {
        let bytes = self.0.to_le_bytes();
        (bytes[0].into(), bytes[1..=holes].iter().copied().map(Place::from).collect())
    }
}

impl Reachability<'_> {
    /// Narrows the layers, unless there are too many tuples. They all become empty if no tuple gets to the last.
    pub(super) fn narrow_by_tuples(&self, layers: &mut [Layer], budget: &Budget) -> Result<(), Stop> {
        let start = Tuple::new(self.start.0, self.start.1);
        // A shortest mate gets to each of its positions in the fewest moves.
        let mut fewest_moves = FxHashMap::from_iter([(start, 0)]);
        let mut newest = vec![start];
        for (moves, layer) in layers.iter().enumerate().skip(1) {
            for tuple in std::mem::take(&mut newest) {
                self.each_move(tuple, |king, holes| {
                    if layer.allows(king, holes) {
                        fewest_moves.entry(Tuple::new(king, holes)).or_insert_with_key(|&next| {
                            newest.push(next);
                            moves as u32
                        });
                    }
                });
                if fewest_moves.len() as u64 > budget.memory_bytes() / 2 / TUPLE_BYTES {
                    return Ok(());
                }
                budget.spend(TUPLE_WORK)?;
            }
        }
        let mut kept = FxHashSet::from_iter(newest);
        for (moves, layer) in layers.iter_mut().enumerate().rev() {
            *layer = Layer::empty(self.neighbours.len());
            for tuple in std::mem::take(&mut kept) {
                budget.spend(TUPLE_WORK)?;
                let (king, holes) = tuple.parts(self.holes);
                layer.allow(king, holes);
                self.each_move(tuple, |king, holes| {
                    let before = Tuple::new(king, holes);
                    kept.extend(
                        fewest_moves
                            .get(&before)
                            .filter(|&&fewest| fewest as usize + 1 == moves)
                            .map(|_| before),
                    );
                });
            }
        }
        Ok(())
    }

    /// Any piece beside a pool of holes can move to any hole of it.
    fn each_move(&self, tuple: Tuple, mut visit: impl FnMut(Place, Places)) {
        let (king, holes) = tuple.parts(self.holes);
        let mut rest = holes;
        while let Some(seed) = rest.iter().next() {
            let mut pool = Places::default();
            let mut beside = Places::default().with(seed);
            while let Some(hole) = beside.and(rest).iter().next() {
                rest = rest.without(hole);
                pool = pool.with(hole);
                beside = self.neighbours[hole].iter().fold(beside, |beside, &next| beside.with(next));
            }
            for from in beside.iter().filter(|&from| !holes.has(from)) {
                pool.iter()
                    .for_each(|to| visit(if from == king { to } else { king }, holes.without(to).with(from)));
            }
        }
    }
}
