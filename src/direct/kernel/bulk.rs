//! The kernel for many positions at once, by bit slicing: each bit of a vector belongs to a different
//! position.
//!
//! A block of 512 positions is transposed, so that each square has one vector for each kind of piece. The
//! test is then pure logic on those vectors, and no branch depends on a single position. It has three stages:
//!
//! 1. `Planes::glance` is cheap, and settles most positions.
//! 2. Those that it leaves open are gathered into new blocks, for the thorough `Planes::decide`.
//! 3. The few that are still open go to the scalar kernel, one by one.
//!
//! Each of the first two says "yes" or "no" only where that is certain, so the answers are those of the
//! scalar kernel.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::masks::Masks;
use super::planes::Planes;
use super::shape::Shape;
use super::transpose::{BLOCK, position, unpack};
use super::upcoming::Upcoming;
use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;

/// The position with which a short block is padded. It has no enemy piece, so it is settled at once.
const NOTHING: Masks = Masks { kings: 0, pawns: 0, enemies: 0, anchor: 0 };

/// Whether each position has a mate. `scalar` answers for those that the vectors leave open.
pub(super) fn mates_each(
    level: Level,
    layout: &Layout<u64>,
    positions: &[Masks],
    scalar: &dyn Fn(Masks) -> bool,
) -> Vec<bool> {
    let shape = Shape::new(layout);
    let mut mates = vec![false; positions.len().next_multiple_of(BLOCK)];
    dispatch!(level, simd => each(simd, &shape, positions, &mut mates, scalar));
    mates.truncate(positions.len());
    mates
}

#[inline(always)]
fn each<S: Simd>(
    simd: S,
    shape: &Shape,
    positions: &[Masks],
    mates: &mut [bool],
    scalar: &dyn Fn(Masks) -> bool,
) {
    let mut planes = Planes::new(simd, shape);
    let mut blocks = positions.chunks(BLOCK).enumerate();
    // These are the positions that the first stage has left open, and their indices in the input.
    let mut hard = Vec::with_capacity(2 * BLOCK);
    let mut places = Vec::with_capacity(2 * BLOCK);
    let mut padded = Vec::new();
    loop {
        // One loop serves both stages, so that the transposition is compiled only once. `first` is the index
        // at which a block of the input starts, and is `None` for a block of hard positions.
        let (first, block) = match (hard.len() < BLOCK).then(|| blocks.next()).flatten() {
            Some((index, block)) => (Some(index * BLOCK), block),
            None if hard.is_empty() => return,
            None => (None, &hard[hard.len().saturating_sub(BLOCK)..]),
        };
        let whole = block.first_chunk().unwrap_or_else(|| {
            padded = block.to_vec();
            padded.resize(BLOCK, NOTHING);
            padded.first_chunk().expect("a whole block")
        });
        let next = first.and_then(|first| positions[first..].chunks(BLOCK).nth(1));
        let upcoming = &mut Upcoming(next.unwrap_or_default());
        planes.load(shape, whole, upcoming);
        if let Some(first) = first {
            let verdicts = planes.glance(shape, upcoming);
            unpack(verdicts.yes, mates[first..].first_chunk_mut().expect("the answers fill whole blocks"));
            for (word, open) in verdicts.open.to_array().into_iter().enumerate() {
                for place in open.iter().map(|Bit(bit)| first + position(word, bit as usize)) {
                    hard.push(positions[place]);
                    places.push(place);
                }
            }
        } else {
            let verdicts = planes.decide(shape);
            let rest = hard.len() - block.len();
            let mut yes = [false; BLOCK];
            unpack(verdicts.yes, &mut yes);
            for (word, open) in verdicts.open.to_array().into_iter().enumerate() {
                for index in open.iter().map(|Bit(bit)| position(word, bit as usize)) {
                    yes[index] = scalar(whole[index]);
                }
            }
            places.drain(rest..).zip(yes).for_each(|(place, mate)| mates[place] = mate);
            hard.truncate(rest);
        }
    }
}
