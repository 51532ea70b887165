//! A board as numbered squares, with its symmetries.

use super::subsets::choose;
use crate::game::{Board, Direction, Edge, Square};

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

/// One of the eight symmetries of a square: mirror the columns, mirror the rows, and then exchange the two.
#[derive(Clone, Copy)]
struct Motion {
    mirror_columns: bool,
    mirror_rows: bool,
    transpose: bool,
}

impl Motion {
    fn square(self, board: &Board, square: Square) -> Square {
        let column = if self.mirror_columns { board.width() - 1 - square.column() } else { square.column() };
        let row = if self.mirror_rows { board.height() - 1 - square.row() } else { square.row() };
        if self.transpose { Square::new(row, column) } else { Square::new(column, row) }
    }

    fn direction(self, direction: Direction) -> Direction {
        let sideways = matches!(direction, Direction::Left | Direction::Right);
        let mirrored = if sideways { self.mirror_columns } else { self.mirror_rows };
        match (if mirrored { direction.opposite() } else { direction }, self.transpose) {
            (direction, false) => direction,
            (Direction::Up, true) => Direction::Right,
            (Direction::Right, true) => Direction::Up,
            (Direction::Down, true) => Direction::Left,
            (Direction::Left, true) => Direction::Down,
        }
    }

    fn keeps(self, board: &Board) -> bool {
        itertools::iproduct!(board.squares(), Direction::ALL).all(|(square, side)| {
            board.edge(square, side) == board.edge(self.square(board, square), self.direction(side))
        })
    }
}

/// The motions that map the board, rails included, onto itself.
fn motions(board: &Board) -> impl Iterator<Item = Motion> + '_ {
    let both = [false, true];
    itertools::iproduct!(both, both, both)
        .map(|(transpose, mirror_rows, mirror_columns)| Motion { mirror_columns, mirror_rows, transpose })
        .filter(|motion| motion.keeps(board))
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
        let images =
            |motion: Motion| squares.iter().map(|&from| number(motion.square(board, from))).collect();
        Self {
            beyond: squares.iter().map(|&square| Direction::ALL.map(|side| beyond(square, side))).collect(),
            symmetries: motions(board).map(images).collect(),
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
            return all / motions(board).count() as u128;
        }
        let fixed = |motion: Motion| -> u128 {
            let image = |square| motion.square(board, square);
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
        motions(board).map(fixed).sum::<u128>() / motions(board).count() as u128
    }
}
