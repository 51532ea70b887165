//! Counts mates by sharing the work among positions, with no search.
//!
//! Take away one of White's pieces. Wherever it is put back within one region of holes, the positions are a move
//! apart. So spreading "this piece, as a king, mates in n moves" over each region gives "in n + 1 moves" for all those
//! positions at once. Each bit of a word does this for another placement of Black.

use itertools::Itertools;

use crate::geometry::{Black, Geometry, PIECES};

const WORDS: usize = 2;

/// How many placements of Black are counted together.
pub const LANES: usize = 64 * WORDS;

const MOVES: usize = 2;

/// Of the ten ways to crown three of five pieces, those that crown the first of the pieces that can mate, those that
/// crown the second and not the first, and so on.
const CROWNINGS: [u64; 3] = [6, 3, 1];

/// A bit for each placement of Black.
type Lanes = [u64; WORDS];

/// For each of White's pieces, where it mates if it is a king.
type Mates = [Lanes; PIECES];

fn both(a: Lanes, b: Lanes) -> Lanes {
    std::array::from_fn(|word| a[word] & b[word])
}

fn either(a: Lanes, b: Lanes) -> Lanes {
    std::array::from_fn(|word| a[word] | b[word])
}

/// The mates with Black on each of these placements, over all placements of White.
pub fn count(geometry: &Geometry, blacks: &[Black]) -> u64 {
    let batch = Batch::new(geometry, blacks);
    let sets = sets::<PIECES>(batch.squares.len());
    let at_once = sets.iter().map(|set| batch.without_moves(set)).collect_vec();
    let mates = (0..MOVES).fold(at_once, |mates, _| batch.after_a_move(&mates));
    let crownings = |(set, mates): (&[usize; PIECES], Mates)| {
        let possible = set.iter().map(|&square| batch.free[square]).fold([!0; WORDS], both);
        // Where at least one, two and three pieces can mate.
        let [mut one, mut two, mut three] = [[0; WORDS]; 3];
        for lanes in mates.map(|lanes| both(lanes, possible)) {
            (one, two, three) =
                (either(one, lanes), either(two, both(one, lanes)), either(three, both(two, lanes)));
        }
        let ones = |lanes: Lanes| u64::from(lanes.iter().map(|word| word.count_ones()).sum::<u32>());
        [one, two, three].into_iter().zip(CROWNINGS).map(|(lanes, ways)| ones(lanes) * ways).sum::<u64>()
    };
    sets.iter().zip(mates).map(crownings).sum()
}

/// The sorted sets of so many squares, by rank. Sets that follow each other then extend to sets that do, which the
/// cache rewards.
fn sets<const SIZE: usize>(squares: usize) -> Vec<[usize; SIZE]> {
    let mut sets = (0..squares).rev().array_combinations::<SIZE>().update(|set| set.reverse()).collect_vec();
    sets.reverse();
    sets
}

/// Some placements of Black. The squares that all of them fill are left out, and the others are numbered afresh.
struct Batch {
    squares: Vec<usize>,
    free: Vec<Lanes>,
    /// A missing neighbour has the number after the last square's.
    neighbours: Vec<[usize; 4]>,
    /// For each square of each ray: its new number, and where it holds a black piece that can be pushed.
    rays: Vec<Vec<(Option<usize>, Lanes)>>,
    /// At `[n][k]`, the ways to choose k + 1 of n things.
    binomials: Vec<[usize; PIECES]>,
}

impl Batch {
    fn new(geometry: &Geometry, blacks: &[Black]) -> Self {
        let lanes = |square: usize, set: fn(&Black) -> u32| {
            let mut lanes = [0; WORDS];
            for (lane, black) in blacks.iter().enumerate() {
                lanes[lane / 64] |= u64::from(set(black) >> square & 1) << (lane % 64);
            }
            lanes
        };
        let free = |square| lanes(square, |black| !black.pieces);
        let squares =
            (0..geometry.neighbours.len()).filter(|&square| free(square) != [0; WORDS]).collect_vec();
        let number = |square: &usize| squares.binary_search(square).ok();
        let beside = |&square: &usize| {
            std::array::from_fn(|side| {
                geometry.neighbours[square].get(side).and_then(number).unwrap_or(squares.len())
            })
        };
        let step = |square: &usize| (number(square), lanes(*square, |black| black.pieces & !black.anchor));
        let choose =
            |n: usize, k: usize| (0..=k).fold(1, |ways, taken| ways * n.saturating_sub(taken) / (taken + 1));
        Self {
            free: squares.iter().map(|&square| free(square)).collect(),
            neighbours: squares.iter().map(beside).collect(),
            rays: geometry.rays.iter().map(|ray| ray.iter().map(step).collect()).collect(),
            binomials: (0..squares.len()).map(|n| std::array::from_fn(|k| choose(n, k))).collect(),
            squares,
        }
    }

    /// The place of a sorted set among all sets.
    fn rank(&self, set: &[usize; PIECES]) -> usize {
        set.iter().enumerate().map(|(index, &square)| self.binomials[square][index]).sum()
    }

    fn without_moves(&self, set: &[usize; PIECES]) -> Mates {
        let mut mates = Mates::default();
        for ray in &self.rays {
            let mut solid = ray[0].1;
            for &(number, black) in &ray[1..] {
                if solid == [0; WORDS] {
                    break;
                }
                match set.iter().position(|&square| Some(square) == number) {
                    Some(piece) => mates[piece] = either(mates[piece], solid),
                    None => solid = both(solid, black),
                }
            }
        }
        mates
    }

    fn after_a_move(&self, before: &[Mates]) -> Vec<Mates> {
        let mut after = before.to_vec();
        let count = self.squares.len();
        // By the square of the piece that moves, which comes last.
        let mut spread = vec![Mates::default(); count + 1];
        let mut holes = Vec::new();
        for others in sets::<{ PIECES - 1 }>(count) {
            holes.clear();
            let mut place = 0;
            let mut base = self.rank(&[0, others[0], others[1], others[2], others[3]]);
            for (square, mates) in spread[..count].iter_mut().enumerate() {
                if others.get(place) == Some(&square) {
                    base = base + self.binomials[square][place] - self.binomials[square][place + 1];
                    (*mates, place) = (Mates::default(), place + 1);
                    continue;
                }
                let rank = base + self.binomials[square][place];
                *mates = ORDERS[place].map(|piece| both(before[rank][piece], self.free[square]));
                holes.push((square, rank, place));
            }
            while self.sweep(&mut spread, holes.iter().map(|hole| hole.0))
                && self.sweep(&mut spread, holes.iter().rev().map(|hole| hole.0))
            {}
            for &(square, rank, place) in &holes {
                for (piece, lanes) in ORDERS[place].into_iter().zip(spread[square]) {
                    after[rank][piece] = either(after[rank][piece], lanes);
                }
            }
        }
        after
    }

    /// Gives each hole what its neighbours have, and returns whether any gained.
    fn sweep(&self, spread: &mut [Mates], holes: impl Iterator<Item = usize>) -> bool {
        let mut gained = [0; WORDS];
        for hole in holes {
            let [a, b, c, d] = self.neighbours[hole].map(|x| &spread[x]);
            let free = self.free[hole];
            let old = spread[hole];
            let new: Mates =
                std::array::from_fn(|x| both(either(either(a[x], b[x]), either(c[x], d[x])), free));
            for piece in 0..PIECES {
                gained = either(gained, both(new[piece], old[piece].map(|word| !word)));
                spread[hole][piece] = either(old[piece], new[piece]);
            }
        }
        gained != [0; WORDS]
    }
}

/// For each place in a sorted set, the other places and then that one.
const ORDERS: [[usize; PIECES]; PIECES] =
    [[1, 2, 3, 4, 0], [0, 2, 3, 4, 1], [0, 1, 3, 4, 2], [0, 1, 2, 4, 3], [0, 1, 2, 3, 4]];
