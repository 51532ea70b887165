//! A board as numbered squares, with its symmetries.

use super::subsets::choose;
use crate::game::{Board, Direction, Edge, Square, Symmetry};

/// What lies on one side of a square.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Beyond {
    Square(u32),
    Rail,
    Open,
}

/// The squares of a board, numbered row by row from the bottom left.
#[derive(Debug)]
pub(super) struct Squares {
    /// By square, and then by [`Direction::index`].
    pub(super) beyond: Vec<[Beyond; 4]>,
    /// Where each square goes, for each way to turn or mirror the board onto itself. The identity is first.
    pub(super) symmetries: Vec<Vec<u32>>,
}

impl Squares {
    pub(super) fn new(board: &Board) -> Self {
        let squares: Vec<Square> = board.squares().collect();
        let number = |square: Square| squares.partition_point(|&other| other < square) as u32;
        let beyond = |square: Square, side| match (board.edge(square, side), square.neighbour(side)) {
            (Some(Edge::Inner), Some(next)) => Beyond::Square(number(next)),
            (Some(Edge::Open), _) => Beyond::Open,
            _ => Beyond::Rail,
        };
        let images = |symmetry: Symmetry| {
            squares.iter().map(|&from| number(symmetry.square(from, board.width(), board.height()))).collect()
        };
        Self {
            beyond: squares.iter().map(|&square| Direction::ALL.map(|side| beyond(square, side))).collect(),
            symmetries: Symmetry::of(board).map(images).collect(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.beyond.len()
    }

    /// The number of sets of this many squares that no symmetry maps to each other, by Burnside's lemma: the
    /// mean number of sets that a symmetry fixes. A fixed set is made of whole cycles, of 1, 2 or 4 squares.
    pub(super) fn distinct_sets(board: &Board, size: usize) -> u128 {
        // A symmetry fixes a set just if it fixes the rest.
        let size = size.min(board.area().saturating_sub(size));
        let all = choose(board.area(), size);
        if all > u128::from(u64::MAX) {
            return all / Symmetry::of(board).count() as u128;
        }
        let fixed = |symmetry: Symmetry| -> u128 {
            let image = |square| symmetry.square(square, board.width(), board.height());
            let still = board.squares().filter(|&square| image(square) == square).count();
            let returning = board.squares().filter(|&square| image(image(square)) == square).count();
            let pairs = (returning - still) / 2;
            let quartets = (board.area() - returning) / 4;
            itertools::iproduct!(0..=quartets.min(size / 4), 0..=pairs.min(size / 2))
                .filter_map(|(fours, twos)| {
                    let ones = size.checked_sub(4 * fours + 2 * twos).filter(|&ones| ones <= still)?;
                    Some(choose(quartets, fours) * choose(pairs, twos) * choose(still, ones))
                })
                .sum()
        };
        Symmetry::of(board).map(fixed).sum::<u128>() / Symmetry::of(board).count() as u128
    }
}
