//! Mate on the standard board, on dense boards, and on large ones.

use std::hint::black_box;
use std::time::Duration;

use itertools::Itertools;
use pushfight::game::{Kind, MoveLimit, Position};
use pushfight::{Engine, Kernel, Masks, MateQuery, Verdict};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::boards::Grid;
use crate::measure::{Cost, best_of_five, data_path, describe, mate, measure, standard_positions};

pub const BENCHMARKS: &[crate::Benchmark] =
    &[("kernel", kernel), ("standard", standard), ("dense", dense), ("growth", growth)];

fn masks(kernel: &Kernel, position: &Position) -> Masks {
    let mut masks =
        Masks { kings: 0, pawns: 0, enemies: 0, anchor: position.anchor().map_or(0, |x| kernel.mask(x)) };
    for square in position.board().squares() {
        *match position.piece(square) {
            None => continue,
            Some(piece) if piece.colour != position.mover() => &mut masks.enemies,
            Some(piece) if piece.kind == Kind::King => &mut masks.kings,
            Some(_) => &mut masks.pawns,
        } |= kernel.mask(square);
    }
    masks
}

fn random_standard_positions() -> impl Iterator<Item = Position> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    std::iter::repeat_with(move || {
        rng.random_range(0..401_567_166_000u64).to_string().parse().expect("an index")
    })
}

pub fn kernel() {
    let board: Position = "0".parse().expect("the first standard position");
    let kernel = Kernel::new(board.board()).expect("the standard board fits a word");
    let positions = random_standard_positions().take(1_000_000).map(|x| masks(&kernel, &x)).collect_vec();
    let one_by_one = || positions.iter().map(|&masks| kernel.mates(black_box(masks))).collect_vec();
    let (mates, scalar) = best_of_five(|| measure(one_by_one));
    let (in_bulk, bulk) = best_of_five(|| measure(|| kernel.mates_each(black_box(&positions))));
    assert!(mates == in_bulk);
    let [scalar, bulk] = [scalar, bulk].map(|cost| cost.time.as_secs_f64() * 1000.0);
    let mates = mates.into_iter().filter(|&mates| mates).count();
    println!("{mates} mates in a million random positions: {scalar:.1} ns each, and {bulk:.1} ns in bulk");
}

pub fn standard() {
    let positions = if data_path("standard-values.tsv").exists() {
        ["W1", "L1", "W2", "T"].map(standard_positions).concat()
    } else {
        println!("the published samples are absent, so these are random positions");
        random_standard_positions().take(400).collect()
    };
    for engine in [Engine::Search, Engine::Sat, Engine::Ilp] {
        let query = MateQuery::new(MoveLimit::STANDARD).engine(engine);
        let times = positions.iter().map(|position| mate(position, &query, 60).1.time).collect_vec();
        let mean = times.iter().sum::<Duration>() / times.len() as u32;
        println!(
            "{engine}: {mean:.2?} on average, {:.2?} at most",
            times.iter().max().expect("some positions")
        );
    }
}

pub fn dense() {
    let engines = [Engine::Auto, Engine::Search, Engine::Sat];
    let mut totals = [Duration::ZERO; 3];
    let mut best_total = Duration::ZERO;
    for ((side, holes), seed) in
        [(5, 2), (5, 4), (6, 3), (7, 2), (7, 5), (9, 4)].into_iter().cartesian_product(0..2)
    {
        let position = Grid::field(side, &[(b'.', holes), (b'x', side / 2)], seed).position();
        let runs = engines
            .map(|engine| mate(&position, &MateQuery::new(MoveLimit::Unlimited).fewest().engine(engine), 10));
        let settled = runs.iter().filter(|run| run.0.verdict != Verdict::Unknown);
        assert!(settled.map(|run| run.0.moves()).all_equal());
        let results = runs.iter().map(|(answer, cost)| format!("{} in {:.2?}", describe(answer), cost.time));
        println!("{side} by {side}, {holes} holes: {}", results.format("; "));
        totals = [0, 1, 2].map(|index| totals[index] + runs[index].1.time);
        best_total += runs[1].1.time.min(runs[2].1.time);
    }
    println!(
        "totals for {engines:?}: {totals:.2?}; for the better named engine on each board: {best_total:.2?}"
    );
}

pub fn growth() {
    let questions = [
        ("classes, 4 holes", Engine::Classes, MoveLimit::Unlimited, 4),
        ("auto, a million moves, 4 holes", Engine::Auto, MoveLimit::AtMost(1_000_000), 4),
        ("search, 2 moves, half the squares empty", Engine::Search, MoveLimit::STANDARD, 0),
        ("sat, 2 moves, half the squares empty", Engine::Sat, MoveLimit::STANDARD, 0),
    ];
    for (name, engine, moves, holes) in questions {
        let costs: [Cost; 3] = [316, 1000, 3162].map(|side| {
            let position =
                Grid::field(side, &[(b'.', if holes > 0 { holes } else { side * side / 2 })], 1).position();
            let (answer, cost) = best_of_five(|| mate(&position, &MateQuery::new(moves).engine(engine), 60));
            assert_ne!(answer.verdict, Verdict::Unknown, "{name} on {side} by {side}");
            cost
        });
        println!("{name}, on 0.1, 1 and 10 million squares: {}", costs.iter().format("; "));
    }
}
