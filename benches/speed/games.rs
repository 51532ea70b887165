//! Who wins, on the standard board, on small boards and on the boards of the Q3SAT reduction.

use std::num::NonZeroUsize;
use std::time::Duration;

use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::game::{MoveLimit, Position};
use pushfight::reduce::q3sat::{self, Formula, Gadgets};
use pushfight::{Budget, SolveAnswer, SolveQuery, Value};
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::measure::{Cost, data, data_path, measure, standard_positions, within};

pub const BENCHMARKS: &[crate::Benchmark] = &[
    ("games", exact_values),
    ("deep", deep_values),
    ("openings", random_positions),
    ("small", small_boards),
    ("forced", forced_play),
    ("wasting", other_numbers_of_moves),
    ("formulas", published_formulas),
];

const SEED: u64 = 2718;

fn solve(position: &Position, query: &SolveQuery, budget: &Budget) -> (SolveAnswer, Cost) {
    measure(|| pushfight::solve(position, query, budget).expect("the question is well formed"))
}

/// Prints one row, from the costs of the questions that were answered.
fn report(name: &str, costs: &[Option<Cost>], seconds: u64) {
    let answered = costs.iter().flatten().copied().sorted_by_key(|cost| cost.time).collect_vec();
    let median = answered.get(answered.len() / 2).map_or(Duration::ZERO, |cost| cost.time);
    let worst = answered.iter().copied().fold(Cost::default(), Cost::worst);
    println!(
        "{name}: {} of {} within {seconds} s; median {median:.2?}, worst {worst}",
        answered.len(),
        costs.len()
    );
}

fn is_published(name: &str) -> bool {
    let is_there = data_path(name).exists();
    if !is_there {
        println!("left out: {} is absent", data_path(name).display());
    }
    is_there
}

/// Finds the exact value of the last positions with a published value. The search was tuned on the first 20.
fn values(value: Value, positions: usize, seconds: u64) {
    let depth = value.depth().expect("a win or loss");
    let name = format!("{}{depth}", if matches!(value, Value::Win(_)) { 'W' } else { 'L' });
    let query = SolveQuery::new(MoveLimit::STANDARD).depth(depth);
    let cost = |position: &Position| {
        let (answer, cost) = solve(position, &query, &within(seconds));
        assert!(answer.value.is_none_or(|found| found == value), "{answer:?}");
        answer.value.map(|_| cost)
    };
    report(&name, &standard_positions(&name).iter().rev().take(positions).map(cost).collect_vec(), seconds);
}

pub fn exact_values() {
    if is_published("standard-values.tsv") {
        for value in (2..=4).flat_map(|depth| [Value::Win(depth), Value::Loss(depth)]) {
            values(value, 80, 60);
        }
    }
}

pub fn deep_values() {
    if is_published("standard-values.tsv") {
        values(Value::Win(5), 20, 10);
        values(Value::Loss(5), 20, 10);
        values(Value::Win(6), 10, 60);
    }
}

/// Random standard positions that nobody wins within two turns, asked about greater depths.
pub fn random_positions() {
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    let shuffled = std::iter::repeat_with(|| {
        let mut letters = *b"OOOooYXXxx................";
        letters.shuffle(&mut rng);
        String::from_utf8_lossy(&letters).parse::<Position>().expect("a standard position")
    });
    let ask = |position: &Position, depth| {
        solve(position, &SolveQuery::new(MoveLimit::STANDARD).depth(depth), &within(60))
    };
    let positions =
        shuffled.filter(|position| ask(position, 2).0.value == Some(Value::Undecided)).take(10).collect_vec();
    for depth in [3, 4] {
        let costs = positions
            .iter()
            .map(|position| ask(position, depth))
            .map(|(answer, cost)| answer.value.map(|_| cost));
        report(&format!("depth {depth}"), &costs.collect_vec(), 60);
    }
}

pub fn small_boards() {
    let boards = [
        ("row", include_str!("../../instances/slow/row.pf")),
        ("small draw", include_str!("../../instances/slow/small-draw.pf")),
    ];
    for ((name, text), depth) in boards.into_iter().cartesian_product([None, Some(1), Some(1000)]) {
        let instance: Instance = text.parse().expect("a position");
        let query = depth
            .into_iter()
            .fold(SolveQuery::new(instance.moves.unwrap_or(MoveLimit::STANDARD)), SolveQuery::depth);
        let (answer, cost) = solve(&instance.position, &query, &within(60));
        println!("{name}, depth {depth:?}: {:?}; {cost}", answer.value);
    }
}

/// A formula with clauses of up to three literals, in which each variable is universal with this chance.
fn random_formula(rng: &mut ChaCha8Rng, variables: usize, clauses: usize, universal: f64) -> Formula {
    let mut text = format!("p cnf {variables} {clauses}\n");
    for variable in 1..=variables {
        text += &format!("{} {variable} 0\n", if rng.random_bool(universal) { 'a' } else { 'e' });
    }
    for _ in 0..clauses {
        for place in index::sample(rng, variables, variables.min(3)) {
            text += &format!("{}{} ", if rng.random() { "" } else { "-" }, place + 1);
        }
        text += "0\n";
    }
    text.parse().expect("a formula")
}

/// Solves a formula's board on one thread, as `verify q3sat` does, and checks the winner.
fn board_cost(formula: &Formula, moves: MoveLimit, seconds: u64) -> Option<Cost> {
    let board = q3sat::board_from(&Gadgets::for_moves(moves).expect("a gadget"), formula).expect("a board");
    let budget = within(seconds).with_threads(NonZeroUsize::MIN);
    let (answer, cost) = solve(&board.instance().position, &SolveQuery::new(moves), &budget);
    let truth = formula.truth(&within(seconds)).expect("a small formula");
    answer.value.inspect(|value| assert_eq!(matches!(value, Value::Win(_)), truth, "{formula}")).map(|_| cost)
}

pub fn forced_play() {
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    for (variables, clauses, formulas) in [(6, 8, 20), (20, 24, 20), (40, 48, 5)] {
        let formulas = (0..formulas)
            .map(|number| random_formula(&mut rng, variables, clauses, f64::from(number % 5) / 8.0));
        let costs = formulas.map(|formula| board_cost(&formula, MoveLimit::STANDARD, 60)).collect_vec();
        report(&format!("{variables} variables, {clauses} clauses"), &costs, 60);
    }
}

pub fn other_numbers_of_moves() {
    let mut rng = ChaCha8Rng::seed_from_u64(SEED);
    let formulas = (0..6).map(|_| random_formula(&mut rng, 2, 3, 0.4)).collect_vec();
    for moves in (2..=14).map(MoveLimit::AtMost) {
        report(
            &format!("{moves} moves"),
            &formulas.iter().map(|formula| board_cost(formula, moves, 20)).collect_vec(),
            20,
        );
    }
}

pub fn published_formulas() {
    if is_published("qdimacs") {
        let files = std::fs::read_dir(data_path("qdimacs")).expect("the folder of formulas").flatten();
        let names = files
            .filter_map(|file| file.file_name().into_string().ok())
            .filter(|name| name.ends_with(".qdimacs"));
        let formulas = names
            .sorted()
            .map(|name| data(&format!("qdimacs/{name}")).parse::<Formula>().expect("a formula"));
        report(
            "CADET's formulas",
            &formulas.map(|formula| board_cost(&formula, MoveLimit::STANDARD, 60)).collect_vec(),
            60,
        );
    }
}
