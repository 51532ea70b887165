//! The baseline for sliding boards: breadth-first search over the king and the holes, on one thread.
//!
//! A state is a few small integers, and has one bit in a table that is indexed by its rank, so nothing is hashed or
//! allocated for a move.

use itertools::Itertools;
use pushfight::game::{Direction, Edge, Kind, Position, Square};

/// A square free of enemy pieces, by its number.
type Free = u16;

struct Field {
    neighbours: Vec<([Free; 4], usize)>,
    /// For each square, the ways to mate from it, each as the squares that must not be holes.
    mates: Vec<Vec<Vec<Free>>>,
    kings: Vec<Free>,
    holes: Vec<Free>,
}

/// The fewest moves that mate, on a board with one to four holes.
pub fn fewest_moves(position: &Position) -> Option<u32> {
    let field = Field::new(position);
    match field.holes.len() {
        1 => field.search::<1>(),
        2 => field.search::<2>(),
        3 => field.search::<3>(),
        4 => field.search::<4>(),
        holes => panic!("the baseline is not built for {holes} holes"),
    }
}

impl Field {
    fn new(position: &Position) -> Self {
        let board = position.board();
        let is_enemy = |square| position.piece(square).is_some_and(|piece| piece.colour != position.mover());
        let squares = board.squares().filter(|&square| !is_enemy(square)).collect_vec();
        let number = |square: Square| squares.binary_search(&square).ok().map(|index| index as Free);
        let beside = |square: &Square| {
            let list =
                Direction::ALL.iter().filter_map(|&side| number(square.neighbour(side)?)).collect_vec();
            (std::array::from_fn(|index| list.get(index).copied().unwrap_or_default()), list.len())
        };
        let mut mates = vec![Vec::new(); squares.len()];
        let edges = board.squares().filter(|&square| is_enemy(square)).cartesian_product(Direction::ALL);
        for (target, side) in edges.filter(|&(square, side)| board.edge(square, side) == Some(Edge::Open)) {
            let ray = std::iter::successors(Some(target), |square| square.neighbour(side.opposite()));
            let ray = ray.take_while(|&square| board.contains(square) && Some(square) != position.anchor());
            let ray = ray.filter_map(number).collect_vec();
            (0..ray.len()).for_each(|index| mates[usize::from(ray[index])].push(ray[..index].to_vec()));
        }
        let with =
            |kind| squares.iter().positions(move |&x| position.piece(x).map(|piece| piece.kind) == kind);
        let [kings, holes] =
            [Some(Kind::King), None].map(|kind| with(kind).map(|index| index as Free).collect());
        Self { neighbours: squares.iter().map(beside).collect(), mates, kings, holes }
    }

    fn search<const H: usize>(&self) -> Option<u32> {
        let squares = self.neighbours.len();
        let choose =
            |n: usize, k: usize| (0..=k).fold(1, |ways, taken| ways * n.saturating_sub(taken) / (taken + 1));
        let binomials: Vec<[usize; H]> =
            (0..=squares).map(|n| std::array::from_fn(|k| choose(n, k))).collect();
        let sets = binomials[squares][H - 1];
        let mut seen = vec![0u64; (sets * squares).div_ceil(64)];
        let mut is_new = |king: Free, holes: &[Free; H]| {
            let rank: usize = (0..H).map(|index| binomials[usize::from(holes[index])][index]).sum();
            let index = usize::from(king) * sets + rank;
            let word = &mut seen[index / 64];
            let bit = 1 << (index % 64);
            (*word & bit == 0, *word |= bit).0
        };
        let mates = |king: Free, holes: &[Free; H]| {
            self.mates[usize::from(king)].iter().any(|front| holes.iter().all(|hole| !front.contains(hole)))
        };
        let start: [Free; H] = std::array::from_fn(|index| self.holes[index]);
        let mut layer = self.kings.iter().map(|&king| (king, start)).collect_vec();
        layer.retain(|(king, holes)| is_new(*king, holes));
        if layer.iter().any(|(king, holes)| mates(*king, holes)) {
            return Some(0);
        }
        let mut next = Vec::new();
        let mut moves = 0;
        while !layer.is_empty() {
            moves += 1;
            for (king, holes) in layer.drain(..) {
                for (near, region) in holes.into_iter().zip(self.regions(&holes)) {
                    let (neighbours, count) = &self.neighbours[usize::from(near)];
                    for &from in neighbours[..*count].iter().filter(|from| !holes.contains(from)) {
                        for filled in (0..H).filter(|filled| region >> filled & 1 != 0) {
                            let king = if from == king { holes[filled] } else { king };
                            let holes = moved(holes, filled, from);
                            if is_new(king, &holes) {
                                if mates(king, &holes) {
                                    return Some(moves);
                                }
                                next.push((king, holes));
                            }
                        }
                    }
                }
            }
            std::mem::swap(&mut layer, &mut next);
        }
        None
    }

    /// For each hole, a bit for each hole joined to it.
    fn regions<const H: usize>(&self, holes: &[Free; H]) -> [u8; H] {
        let mut regions: [u8; H] = std::array::from_fn(|index| 1 << index);
        for first in 0..H {
            let (neighbours, count) = &self.neighbours[usize::from(holes[first])];
            for second in (first + 1..H).filter(|&second| neighbours[..*count].contains(&holes[second])) {
                let joined = regions[first] | regions[second];
                regions = std::array::from_fn(
                    |index| if joined >> index & 1 != 0 { joined } else { regions[index] },
                );
            }
        }
        regions
    }
}

/// The sorted holes with one replaced.
fn moved<const H: usize>(mut holes: [Free; H], index: usize, square: Free) -> [Free; H] {
    holes[index] = square;
    for low in (0..H - 1).chain((0..H - 1).rev()) {
        (holes[low], holes[low + 1]) = (holes[low].min(holes[low + 1]), holes[low].max(holes[low + 1]));
    }
    holes
}
