//! Makes all the moves within a block, without listing any.
//!
//! A *block* is the positions in which the opponent's pieces are on the same squares. Within it, a
//! *footprint* is the squares of the mover's pieces, and a *king set* says which of those are kings. A pass
//! *marks* the positions that have a suitable push, and this file spreads the marks to those that can move to
//! a marked one.
//!
//! Lift one of the mover's pieces. The footprints that result from putting it back, anywhere in the same
//! pool of holes, are all one move from each other, and form a *clique*. So a move for the whole
//! block takes two sweeps: each footprint adds its marks to its cliques, one for each piece, and then takes
//! the marks of those cliques. That costs the same however far a piece can go. Within a clique the lifted
//! piece is counted last, so that the king sets of its footprints can be compared.

use super::marks::{MarkLayout, Marks};
use super::numbering::Numbering;
use super::squares::Beyond;
use super::subsets::for_each_subset;
use super::watch::Watch;

/// The clique of a piece that cannot move.
const STUCK: u32 = u32::MAX;

/// The distance of a footprint that is more moves away than a turn has.
pub(super) const FAR: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Slides {
    pieces: usize,
    clique_count: usize,
    /// For each footprint, the clique of each piece.
    cliques: Vec<u32>,
}

impl Slides {
    /// `free` is the squares that the opponent leaves, in order.
    pub(super) fn new(numbering: &Numbering, block: usize, free: &[u32], watch: &Watch) -> Self {
        let half = numbering.half_of(block);
        let binomials = &numbering.binomials;
        let pieces = half.mover.army.pieces();
        let mut slides = Self { pieces, clique_count: 0, cliques: vec![STUCK; half.footprints * pieces] };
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
        // Where in `cliques` the lifted piece is, when it is put back on each square.
        let mut slots = vec![0; free.len()];
        for_each_subset(free.len(), unlifted, |number, others| {
            if !watch.goes_on(number) {
                return;
            }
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
                        .for_each(|&square| slides.cliques[slots[square]] = slides.clique_count as u32);
                    slides.clique_count += 1;
                }
            }
        });
        slides
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.cliques[..])
    }

    /// The pieces of a footprint that can move, each with its clique.
    #[inline]
    fn cliques_of(&self, footprint: usize) -> impl Iterator<Item = (usize, usize)> {
        let cliques = self.cliques[footprint * self.pieces..][..self.pieces].iter().enumerate();
        cliques.filter(|&(_, &clique)| clique != STUCK).map(|(piece, &clique)| (piece, clique as usize))
    }

    /// Given the footprints at distance 0, and all others as [`FAR`], finds those within `moves` of them. A
    /// pass gives distance 0 to the footprints that still have an undecided position, as only their marks
    /// matter.
    pub(super) fn measure(&self, distances: &mut [u32], moves: u32, watch: &Watch) {
        let mut reached = vec![false; self.clique_count];
        let (mut newest, mut far): (Vec<usize>, Vec<usize>) =
            (0..distances.len()).partition(|&at| distances[at] == 0);
        for distance in 1..=moves.min(FAR - 1) {
            watch.check();
            if newest.is_empty() || far.is_empty() || watch.result().is_err() {
                break;
            }
            for footprint in newest.drain(..) {
                self.cliques_of(footprint).for_each(|(_, clique)| reached[clique] = true);
            }
            let is_reached =
                |at: &mut usize| self.cliques_of(*at).fold(false, |any, (_, clique)| any | reached[clique]);
            newest.extend(far.extract_if(.., is_reached));
            newest.iter().for_each(|&footprint| distances[footprint] = distance);
        }
    }

    /// Marks each position from which up to `moves` moves lead to a marked one. Only the footprints at
    /// distance 0 are sure to be complete: no bit is carried anywhere that is too far from them for the moves
    /// left.
    pub(super) fn spread(
        &self,
        marks: &mut Marks,
        shape: &MarkLayout,
        distances: &[u32],
        moves: u32,
        watch: &Watch,
    ) {
        let width = shape.row_words;
        let mut shared = vec![0u64; self.clique_count * width];
        let mut stirred = vec![false; self.clique_count];
        let mut changed = marks.marked.clone();
        for moves_left in (0..moves).rev() {
            stirred.fill(false);
            for (footprint, row) in marks
                .words
                .chunks_exact(width)
                .enumerate()
                .filter(|row| watch.goes_on(row.0) && changed[row.0])
            {
                for (piece, clique) in self.cliques_of(footprint) {
                    let shared = &mut shared[clique * width..][..width];
                    row.iter().zip(shape.lifted(piece)).for_each(|(word, &at)| shared[at as usize] |= word);
                    stirred[clique] = true;
                }
            }
            for (footprint, row) in marks.words.chunks_exact_mut(width).enumerate() {
                let mut gained = 0;
                if watch.goes_on(footprint) && distances[footprint] <= moves_left {
                    for (piece, clique) in self.cliques_of(footprint).filter(|&(_, clique)| stirred[clique]) {
                        let shared = &shared[clique * width..][..width];
                        for (word, &at) in row.iter_mut().zip(shape.lifted(piece)) {
                            gained |= shared[at as usize] & !*word;
                            *word |= shared[at as usize];
                        }
                    }
                }
                changed[footprint] = gained != 0;
                marks.marked[footprint] |= gained != 0;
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
