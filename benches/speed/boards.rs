//! The boards of the benchmarks. All are seeded.

use pushfight::Budget;
use pushfight::game::Position;
use pushfight::reduce::steiner::{self, PointSet};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PUBLISHED_POINTS: &str = "steiner/estein1.stp";

/// A board as rows of letters, with a ring of `#` and `-` around it.
#[derive(Clone)]
pub struct Grid(pub Vec<Vec<u8>>);

impl Grid {
    pub fn of(position: &Position) -> Self {
        Self(position.to_string().lines().map(Into::into).collect())
    }

    /// A railed field of white pawns with a black pawn at its one open edge, and a few other things strewn in.
    pub fn field(side: usize, strewn: &[(u8, usize)], seed: u64) -> Self {
        Self::rectangle(side, side, strewn, seed)
    }

    pub fn rectangle(width: usize, height: usize, strewn: &[(u8, usize)], seed: u64) -> Self {
        let mut rows = vec![vec![b'#'; width + 2]; height + 2];
        rows[1..=height].iter_mut().for_each(|row| row[1..=width].fill(b'o'));
        (rows[1][0], rows[1][1], rows[height][width]) = (b'-', b'x', b'O');
        strewn.iter().fold(Self(rows), |grid, &(letter, count)| grid.strew(b'o', letter, count, seed))
    }

    /// Only a ring of this thickness is left.
    pub fn hollowed(mut self, thickness: usize) -> Self {
        let inner = |length: usize| thickness + 1..length - thickness - 1;
        let rows = inner(self.0.len());
        self.0[rows].iter_mut().for_each(|row| {
            let columns = inner(row.len());
            row[columns].fill(b'#');
        });
        self
    }

    /// The anchored king stands two squares behind the pawn at the open edge, so that one square is the goal.
    pub fn cornered(mut self) -> Self {
        (self.0[1][2], self.0[1][3]) = (b'o', b'Y');
        self
    }

    pub fn position(&self) -> Position {
        String::from_utf8_lossy(&self.0.join(&b'\n')).parse().expect("a well-formed board")
    }

    pub fn turned(&self) -> Self {
        let width = self.0.iter().map(Vec::len).max().unwrap_or_default();
        Self(
            (0..width)
                .map(|x| self.0.iter().rev().map(|row| *row.get(x).unwrap_or(&b'-')).collect())
                .collect(),
        )
    }

    pub fn swapped(&self) -> Self {
        let swap = |letter: &u8| b"oOPxXY".iter().position(|x| x == letter).map_or(*letter, |x| b"xXYoOP"[x]);
        Self(self.0.iter().map(|row| row.iter().map(swap).collect()).collect())
    }

    /// Replaces some of one letter with another.
    pub fn strew(&self, old: u8, new: u8, count: usize, seed: u64) -> Self {
        let all = self.0.iter().enumerate().flat_map(|(y, row)| (0..row.len()).map(move |x| (x, y)));
        let places: Vec<(usize, usize)> = all.filter(|&(x, y)| self.0[y][x] == old).collect();
        let mut grid = self.clone();
        places.sample(&mut ChaCha8Rng::seed_from_u64(seed), count).for_each(|&(x, y)| grid.0[y][x] = new);
        grid
    }
}

/// A Steiner board and its fewest moves, by the reduction's own solver.
pub fn steiner_board(points: impl IntoIterator<Item = (i64, i64)>) -> (Position, u32) {
    let points = PointSet::new(points).expect("some points");
    let length = steiner::shortest_tree(&points, &Budget::default()).expect("a small point set").length();
    (steiner::board(&points, length).expect("a small board").instance().position.clone(), length as u32 + 3)
}

/// Steiner boards of this many distinct points on a square grid, without end.
pub fn random_steiner_boards(points: usize, side: i64) -> impl Iterator<Item = (Position, u32)> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    std::iter::repeat_with(move || steiner_board(random_points(&mut rng, points, side)))
}

fn random_points(rng: &mut ChaCha8Rng, points: usize, side: i64) -> Vec<(i64, i64)> {
    let mut set = std::collections::BTreeSet::new();
    while set.len() < points {
        set.insert((rng.random_range(0..side), rng.random_range(0..side)));
    }
    set.into_iter().collect()
}

/// The published point sets if they are there, and otherwise random ones of the same sizes.
pub fn point_sets() -> Vec<Vec<(i64, i64)>> {
    if crate::measure::data_path(PUBLISHED_POINTS).exists() {
        return published_points();
    }
    println!("the published point sets are absent, so these are random ones");
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let sizes = (3..=12).cycle().take(30).chain((14..=20).cycle().take(15));
    let random = |points| {
        let side = rng.random_range(20..=100);
        random_points(&mut rng, points, side)
    };
    sizes.map(random).collect()
}

/// OR-Library's problems at scale 100.
pub fn published_points() -> Vec<Vec<(i64, i64)>> {
    let scaled = |word: &str| (word.parse::<f64>().expect("a coordinate") * 100.0).round() as i64;
    let point = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["DD", _, x, y] => Some((scaled(x), scaled(y))),
        _ => None,
    };
    let text = crate::measure::data(PUBLISHED_POINTS);
    text.split("SECTION Coordinates")
        .skip(1)
        .map(|section| section.lines().filter_map(point).collect())
        .collect()
}

/// Where the seeds of a family start. Set `PUSHFIGHT_SEED` for fresh boards.
pub fn first_seed() -> u64 {
    std::env::var("PUSHFIGHT_SEED").map_or(0, |seed| seed.parse().expect("a whole number"))
}
