//! The fewest moves for a king that must cross a field of pawns with a few holes.

mod breadth_first;

use std::num::NonZeroUsize;
use std::time::Duration;

use itertools::Itertools;
use pushfight::game::{MoveLimit, Position};
use pushfight::{MateQuery, Verdict};

use crate::boards::{Grid, first_seed};
use crate::measure::{Cost, describe, mate, measure, within};

pub const BENCHMARKS: &[crate::Benchmark] =
    &[("sliding", against_breadth_first), ("sliding-hard", hard), ("sliding-nearby", nearby)];

/// The boards in `boards/`, named by side and holes, on which the baseline ends and on which it does not.
pub const EASY: [&str; 9] = ["008-3", "008-4", "012-1", "012-2", "012-3", "020-1", "020-2", "040-1", "100-1"];
pub const HARD: [&str; 3] = ["020-5", "040-3", "100-2"];

pub fn bundled_field(name: &str) -> Position {
    let path = format!("{}/benches/speed/sliding/boards/{name}.pf", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).expect("a bundled board").parse().expect("a well-formed board")
}

/// The king is in one corner and the open edge in the other. One pawn in twenty is the enemy's.
pub fn random_field(side: usize, holes: usize, seed: u64) -> Grid {
    let grid = Grid::field(side, &[], seed).cornered().strew(b'o', b'x', side * side / 20, seed);
    grid.strew(b'o', b'.', holes, seed + 1)
}

fn fewest() -> MateQuery {
    MateQuery::new(MoveLimit::Unlimited).fewest().check(pushfight::Check::Never)
}

fn against_breadth_first() {
    let mut totals = [Duration::ZERO; 2];
    for name in EASY {
        let position = bundled_field(name);
        let budget = within(5).with_threads(NonZeroUsize::MIN);
        let (answer, cost) =
            measure(|| pushfight::mate(&position, &fewest(), &budget).expect("a fair question"));
        let (expected, baseline) = measure(|| breadth_first::fewest_moves(&position));
        assert!(answer.verdict == Verdict::Unknown || answer.moves() == expected, "{name}");
        println!("{name}: {}; {cost}; breadth first {baseline}", describe(&answer));
        totals = [totals[0] + cost.time, totals[1] + baseline.time];
    }
    println!("totals on one thread {totals:.2?}: {:.0} times as fast", totals[1].div_duration_f64(totals[0]));
}

fn hard() {
    for name in HARD {
        let (answer, cost) = mate(&bundled_field(name), &fewest(), 60);
        println!("{name}: {}; {cost}", describe(&answer));
    }
}

/// Fresh boards of each size, in each of five kinds, with 5 s for each.
fn nearby() {
    type Change = fn(&Grid, u64) -> Grid;
    let changes: [Change; 5] = [
        |grid, _| grid.clone(),
        |grid, _| grid.turned().swapped(),
        |grid, seed| grid.strew(b'o', b'#', grid.0.len().pow(2) / 12, seed + 2),
        |grid, seed| grid.strew(b'o', b'O', 3, seed + 2),
        |grid, seed| grid.strew(b'o', b'X', grid.0.len(), seed + 2),
    ];
    for (side, holes) in [(8, 4), (12, 3), (20, 2), (20, 4), (40, 3), (100, 1), (100, 2), (316, 1), (316, 2)]
    {
        let mut exact = 0;
        let mut worst = Cost::default();
        for (seed, (change, _)) in (first_seed()..).zip(changes.iter().cartesian_product(0..2)) {
            let grid = random_field(side, holes, seed);
            match mate(&change(&grid, seed).position(), &fewest(), 5) {
                (answer, _) if answer.verdict == Verdict::Unknown => {
                    println!("  seed {seed}: {}", describe(&answer))
                }
                (_, cost) => (exact, worst) = (exact + 1, worst.worst(cost)),
            }
        }
        println!("{side} by {side}, {holes} holes: {exact} of 10 exact; the worst of those {worst}");
    }
}
