//! The moves within a block, without listing any.
//!
//! Lift one of the mover's pieces. The footprints that it can be put back into, anywhere in the same connected
//! area of holes, are all one move from each other: a *pool*. So a move for the whole block is two sweeps. Each
//! footprint adds its bits to its pools, one for each piece, and then takes the bits of those pools. That costs the
//! same however far a piece can go. In a pool, the lifted piece is counted last, which makes the castings of its
//! footprints comparable.

use super::numbering::Numbering;
use super::sheet::{Sheet, SheetShape};
use super::squares::Beyond;
use super::subsets::for_each_subset;

/// The pool of a piece that cannot move.
const STUCK: u32 = u32::MAX;

/// The distance of a footprint that is more moves away than a turn has.
pub(super) const FAR: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Slides {
    pieces: usize,
    pool_count: usize,
    /// For each footprint, the pool of each piece.
    pools: Vec<u32>,
}

impl Slides {
    /// `free` is the squares that the waiter leaves, in order.
    pub(super) fn new(numbering: &Numbering, block: usize, free: &[u32]) -> Self {
        let half = numbering.half_of(block);
        let binomials = &numbering.binomials;
        let pieces = half.mover.army.pieces();
        let mut slides = Self { pieces, pool_count: 0, pools: vec![STUCK; half.footprints * pieces] };
        let Some(unlifted) = pieces.checked_sub(1) else { return slides };
        // A side with no free square leads back to the square itself, which the flood has already seen.
        let neighbour = |own: usize, beyond| match beyond {
            Beyond::Square(square) => free.binary_search(&square).unwrap_or(own),
            Beyond::Rail | Beyond::Open => own,
        };
        let sides =
            |own: usize| numbering.squares.beyond[free[own] as usize].map(|side| neighbour(own, side));
        let neighbours: Vec<[usize; 4]> = (0..free.len()).map(sides).collect();
        let mut seen = vec![false; free.len()];
        let mut area = vec![0; free.len() + 1];
        // Where in `pools` the lifted piece is, when it is put back on each square.
        let mut slots = vec![0; free.len()];
        for_each_subset(free.len(), unlifted, |_, others| {
            let mut rank: u32 =
                others.iter().zip(1..).map(|(&other, place)| binomials.term(other, place)).sum();
            let mut place = 0;
            for square in 0..free.len() as u32 {
                let taken = others.get(place as usize) == Some(&square);
                seen[square as usize] = taken;
                if taken {
                    rank = rank - binomials.term(square, place + 1) + binomials.term(square, place);
                    place += 1;
                } else {
                    slots[square as usize] =
                        (rank + binomials.term(square, place)) as usize * pieces + place as usize;
                }
            }
            for start in 0..free.len() {
                let size = flood(start, &neighbours, &mut seen, &mut area);
                if size > 1 {
                    area[..size]
                        .iter()
                        .for_each(|&square| slides.pools[slots[square]] = slides.pool_count as u32);
                    slides.pool_count += 1;
                }
            }
        });
        slides
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.pools[..])
    }

    /// The pieces of a footprint that can move, each with its pool.
    #[inline]
    fn pools_of(&self, footprint: usize) -> impl Iterator<Item = (usize, usize)> {
        let pools = self.pools[footprint * self.pieces..][..self.pieces].iter().enumerate();
        pools.filter(|&(_, &pool)| pool != STUCK).map(|(piece, &pool)| (piece, pool as usize))
    }

    /// Given the footprints at distance 0, and all others as [`FAR`], finds those within `moves` of them.
    pub(super) fn measure(&self, distances: &mut [u32], moves: u32) {
        let mut reached = vec![false; self.pool_count];
        let (mut newest, mut far): (Vec<usize>, Vec<usize>) =
            (0..distances.len()).partition(|&at| distances[at] == 0);
        for distance in 1..=moves.min(FAR - 1) {
            if newest.is_empty() || far.is_empty() {
                break;
            }
            for footprint in newest.drain(..) {
                self.pools_of(footprint).for_each(|(_, pool)| reached[pool] = true);
            }
            let is_reached =
                |at: &mut usize| self.pools_of(*at).fold(false, |any, (_, pool)| any | reached[pool]);
            newest.extend(far.extract_if(.., is_reached));
            newest.iter().for_each(|&footprint| distances[footprint] = distance);
        }
    }

    /// Marks each position from which up to `moves` moves lead to a marked one. Only the footprints at distance
    /// 0 are sure to be complete: no bit is carried anywhere that is too far from them for the moves left.
    pub(super) fn spread(&self, sheet: &mut Sheet, shape: &SheetShape, distances: &[u32], moves: u32) {
        let width = shape.row_words;
        let mut pooled = vec![0u64; self.pool_count * width];
        let mut stirred = vec![false; self.pool_count];
        let mut changed = sheet.marked.clone();
        for moves_left in (0..moves).rev() {
            stirred.fill(false);
            for (footprint, row) in sheet.words.chunks_exact(width).enumerate().filter(|row| changed[row.0]) {
                for (piece, pool) in self.pools_of(footprint) {
                    let pooled = &mut pooled[pool * width..][..width];
                    row.iter().zip(shape.lifted(piece)).for_each(|(word, &at)| pooled[at as usize] |= word);
                    stirred[pool] = true;
                }
            }
            for (footprint, row) in sheet.words.chunks_exact_mut(width).enumerate() {
                let mut gained = 0;
                if distances[footprint] <= moves_left {
                    for (piece, pool) in self.pools_of(footprint).filter(|&(_, pool)| stirred[pool]) {
                        let pooled = &pooled[pool * width..][..width];
                        for (word, &at) in row.iter_mut().zip(shape.lifted(piece)) {
                            gained |= pooled[at as usize] & !*word;
                            *word |= pooled[at as usize];
                        }
                    }
                }
                changed[footprint] = gained != 0;
                sheet.marked[footprint] |= gained != 0;
            }
            if !changed.contains(&true) {
                break;
            }
        }
    }
}

/// Lists in `area` the unseen squares that are connected to `start`, and returns how many they are.
#[inline]
fn flood(start: usize, neighbours: &[[usize; 4]], seen: &mut [bool], area: &mut [usize]) -> usize {
    let mut size = usize::from(!seen[start]);
    let mut done = 0;
    (area[0], seen[start]) = (start, true);
    while done < size {
        for next in neighbours[area[done]] {
            area[size] = next;
            size += usize::from(!std::mem::replace(&mut seen[next], true));
        }
        done += 1;
    }
    size
}
