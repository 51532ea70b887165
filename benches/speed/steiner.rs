//! Many moves, on the boards of the Steiner reduction.

use std::time::Duration;

use pushfight::game::{MoveLimit, Position};
use pushfight::{Engine, MateQuery, Verdict};

use crate::baseline;
use crate::boards::{Grid, first_seed, point_sets, random_steiner_boards, steiner_board};
use crate::measure::{Cost, describe, has_cadical, mate, measure};

pub const BENCHMARKS: &[crate::Benchmark] =
    &[("steiner", published), ("variants", variants), ("plaza", plaza), ("baseline", against_the_baseline)];

fn fewest() -> MateQuery {
    MateQuery::new(MoveLimit::Unlimited).fewest()
}

pub fn published() {
    for (number, points) in (1..).zip(point_sets()) {
        let count = points.len();
        let (position, moves) = steiner_board(points);
        let (answer, cost) = mate(&position, &fewest(), if count <= 12 { 10 } else { 60 });
        assert!(answer.verdict == Verdict::Unknown || answer.moves() == Some(moves));
        println!(
            "problem {number}, {count} points, {} squares: {}; {cost}",
            position.board().area(),
            describe(&answer)
        );
    }
}

/// Crowns the pawn in front of the king, which then needs one hole less.
fn crown_in_alley(grid: &Grid, _: u64) -> Grid {
    let mut grid = grid.clone();
    let row = grid.0.iter_mut().find(|row| row.contains(&b'O')).expect("a king");
    let king = row.iter().position(|&letter| letter == b'O').expect("a king");
    row[king - 1] = b'O';
    grid
}

type Change = fn(&Grid, u64) -> Grid;

pub fn variants() {
    let changes: [(&str, Change); 8] = [
        ("as it is", |grid, _| grid.clone()),
        ("turned", |grid, _| grid.turned()),
        ("colours swapped", |grid, _| grid.swapped()),
        ("3 spare holes", |grid, seed| grid.strew(b'o', b'.', 3, seed)),
        ("8 spare holes", |grid, seed| grid.strew(b'o', b'.', 8, seed)),
        ("up to 100 walls", |grid, seed| {
            grid.strew(b'o', b'x', (grid.0.len() * grid.0[0].len() / 50).min(100), seed)
        }),
        ("5 black kings", |grid, seed| grid.strew(b'o', b'X', 5, seed)),
        ("a second king in the alley", crown_in_alley),
    ];
    change_each(&changes);
}

fn plaza() {
    change_each(&[("a second king in the plaza", crown_in_plaza)]);
}

pub fn crown_in_plaza(grid: &Grid, seed: u64) -> Grid {
    grid.strew(b'o', b'O', 1, seed)
}

/// The boards of up to 12 points.
pub fn small_boards() -> Vec<Grid> {
    let small = point_sets().into_iter().filter(|points| points.len() <= 12);
    small.map(|points| Grid::of(&steiner_board(points).0)).collect()
}

/// The fewest moves on each board of up to 12 points after each change, with 5 s for each.
fn change_each(changes: &[(&str, Change)]) {
    let grids = small_boards();
    for (name, change) in changes {
        let mut exact = 0;
        let mut worst = Cost::default();
        for (seed, grid) in (first_seed()..).zip(&grids) {
            match mate(&change(grid, seed).position(), &fewest(), 5) {
                (answer, _) if answer.verdict == Verdict::Unknown => {
                    println!("  board {seed}: {}", describe(&answer))
                }
                (_, cost) => (exact, worst) = (exact + 1, worst.worst(cost)),
            }
        }
        println!("{name}: {exact} of {} exact; the worst of those {worst}", grids.len());
    }
}

/// The first random board of `points` points whose fewest moves are `moves`.
fn board_with(moves: u32, points: usize, side: i64) -> Position {
    random_steiner_boards(points, side).find(|board| board.1 == moves).expect("the boards never end").0
}

/// The time of the answer, which must be the expected one if there is any.
fn time_of(position: &Position, query: MateQuery, expected: bool) -> Duration {
    let (answer, cost) = mate(position, &query, 60);
    assert_ne!(answer.verdict, if expected { Verdict::No } else { Verdict::Yes });
    if answer.verdict == Verdict::Unknown {
        println!("  no answer in 60 s: {query:?}");
    }
    cost.time
}

/// Each limit on moves, with a board that just mates and one that just does not.
fn questions(
    limits: impl Iterator<Item = u32>,
    points: usize,
    side: i64,
) -> impl Iterator<Item = (u32, Position, bool)> {
    limits.flat_map(move |k| {
        [(k, board_with(k, points, side), true), (k, board_with(k + 1, points, side), false)]
    })
}

pub fn against_the_baseline() {
    if !has_cadical() {
        return;
    }
    let mut totals = [Duration::ZERO; 3];
    for (moves, position, expected) in questions(11..=15, 4, 7) {
        let (plain, cost) = measure(|| baseline::mates(&position, moves, 120));
        assert_ne!(plain, Some(!expected));
        let query = MateQuery::new(MoveLimit::AtMost(moves.into()));
        let [auto, sat] = [Engine::Auto, Engine::Sat]
            .map(|engine| time_of(&position, query.clone().engine(engine), expected));
        println!(
            "k = {moves}, {expected}: baseline {:.2?} ({plain:?}), auto {auto:.2?}, sat {sat:.2?}",
            cost.time
        );
        totals = [totals[0] + cost.time, totals[1] + auto, totals[2] + sat];
    }
    let [auto, sat] = [totals[1], totals[2]].map(|total| totals[0].div_duration_f64(total));
    println!("totals {totals:.2?}: auto is {auto:.0} times the baseline's speed, and sat {sat:.1} times");
}
