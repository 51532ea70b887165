//! Looks for mate questions on which `auto` is far behind brute force or a named engine.

use std::time::Duration;

use itertools::Itertools;
use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Engine, MateQuery, Verdict, brute};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::boards::{Grid, first_seed};
use crate::measure::{describe, mate, measure};

pub const BENCHMARKS: &[crate::Benchmark] = &[("mate-cliffs", cliffs)];

/// A rival has this fraction of the time that `auto` took.
const CLIFF: u32 = 10;

/// A question that `auto` answers this soon is no cliff, whatever the rivals take.
const AT_ONCE: Duration = Duration::from_millis(10);

const SEEDS: u64 = 6;

type Family = fn(&mut dyn FnMut(usize, usize) -> usize, u64) -> Grid;

/// Each takes a source of numbers between two bounds, and a seed.
const FAMILIES: [(&str, Family); 9] = [
    ("strips", |pick, seed| Grid::rectangle(pick(10, 60), pick(2, 3), &[(b'.', pick(2, 6))], seed)),
    ("strips with many holes", |pick, seed| Grid::rectangle(pick(10, 30), 2, &[(b'.', pick(8, 16))], seed)),
    ("rings", |pick, seed| {
        Grid::field(pick(5, 20), &[], seed).cornered().hollowed(1).strew(b'o', b'.', pick(4, 40), seed)
    }),
    ("wide rings", |pick, seed| {
        Grid::field(pick(7, 14), &[], seed).cornered().hollowed(2).strew(b'o', b'.', pick(2, 5), seed)
    }),
    ("crowded", |pick, seed| Grid::field(pick(5, 9), &[(b'x', pick(3, 10)), (b'.', pick(2, 5))], seed)),
    ("mazes", |pick, seed| Grid::field(12, &[(b'#', 40), (b'.', pick(3, 12))], seed)),
    ("half empty", |pick, seed| Grid::field(9, &[(b'x', 8), (b'.', pick(15, 35))], seed)),
    ("nearly empty", |pick, seed| Grid::field(20, &[(b'x', 90), (b'.', pick(270, 300))], seed)),
    ("many kings", |pick, seed| Grid::field(pick(12, 30), &[(b'O', pick(4, 20)), (b'.', pick(1, 4))], seed)),
];

fn cliffs() {
    let limits = [MoveLimit::AtMost(4), MoveLimit::AtMost(12), MoveLimit::AtMost(1000)];
    let questions =
        limits.map(|limit| (limit, false)).into_iter().chain([(MoveLimit::Unlimited, true)]).collect_vec();
    let first = first_seed();
    for (name, family) in FAMILIES {
        let mut unknown = 0;
        let mut cliffs = 0;
        let mut worst = Duration::ZERO;
        for (seed, &(limit, fewest)) in (first..first + SEEDS).cartesian_product(&questions) {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let position = family(&mut |low, high| rng.random_range(low..=high), seed).position();
            let query = if fewest { MateQuery::new(limit).fewest() } else { MateQuery::new(limit) };
            let (answer, mut cost) = mate(&position, &query, 2);
            // A short run is repeated, as one pause of the machine would make it a cliff.
            for _ in 0..2 {
                if (AT_ONCE..CLIFF * AT_ONCE).contains(&cost.time) {
                    cost.time = cost.time.min(mate(&position, &query, 2).1.time);
                }
            }
            let rivals = if cost.time > AT_ONCE {
                rivals(&position, &query, limit, cost.time / CLIFF)
            } else {
                Vec::new()
            };
            let is_open = answer.verdict == Verdict::Unknown;
            if is_open || !rivals.is_empty() {
                println!(
                    "  seed {seed}, {limit} moves: {} in {:.2?}; {}",
                    describe(&answer),
                    cost.time,
                    rivals.join(", ")
                );
            }
            (unknown, cliffs) = (unknown + u32::from(is_open), cliffs + u32::from(!rivals.is_empty()));
            worst = if is_open { worst } else { worst.max(cost.time) };
        }
        let asked = SEEDS as usize * questions.len();
        println!(
            "{name}: of {asked} questions, {cliffs} cliffs and {unknown} unknown; the slowest answer {worst:.2?}"
        );
    }
}

/// The methods that answer within the time.
fn rivals(position: &Position, query: &MateQuery, limit: MoveLimit, time: Duration) -> Vec<String> {
    let budget = || Budget::default().with_timeout(time);
    let engine = |engine: Engine| {
        let (answer, cost) = measure(|| {
            pushfight::mate(position, &query.clone().engine(engine).check(pushfight::Check::Never), &budget())
        });
        (engine.to_string(), answer.is_ok_and(|answer| answer.verdict != Verdict::Unknown), cost.time)
    };
    let (answer, cost) = measure(|| brute::fewest_moves(position, limit, &budget()));
    let runs = [Engine::Search, Engine::Sat, Engine::Ilp].map(engine).into_iter();
    let runs = runs.chain([("brute force".to_owned(), answer.is_ok(), cost.time)]);
    runs.filter(|run| run.1 && run.2 <= time).map(|(name, _, time)| format!("{name} {time:.2?}")).collect()
}
