//! Who wins, on the standard board and on the boards of the Q3SAT reduction.

use std::time::Duration;

use itertools::Itertools;
use pushfight::game::{MoveLimit, Position};
use pushfight::reduce::q3sat::{self, Formula};
use pushfight::{Engine, SolveAnswer, SolveQuery, Value};

use crate::measure::{Cost, data, data_path, measure, standard_positions, within};

pub const BENCHMARKS: &[crate::Benchmark] =
    &[("games", exact_values), ("deep", deep_values), ("forced", forced_play), ("formulas", formulas)];

fn solve(position: &Position, query: &SolveQuery, seconds: u64) -> (SolveAnswer, Cost) {
    let budget = within(seconds);
    measure(|| pushfight::solve(position, query, &budget).expect("the question is well formed"))
}

/// Finds the exact value of the first positions with each published value.
fn values(depth: u32, positions: usize, seconds: u64) {
    for (letter, value) in [('W', Value::Win(depth)), ('L', Value::Loss(depth))] {
        let (query, mut costs) = (SolveQuery::new(MoveLimit::STANDARD).depth(depth), Vec::new());
        for position in standard_positions(&format!("{letter}{depth}")).iter().take(positions) {
            let (answer, cost) = solve(position, &query, seconds);
            assert!(answer.value.is_none_or(|found| found == value), "{answer:?}");
            costs.extend(answer.value.map(|_| cost));
        }
        costs.sort_by_key(|cost| cost.time);
        let median = costs.get(costs.len() / 2).map_or(Duration::ZERO, |cost| cost.time);
        let worst = costs.iter().copied().fold(Cost::default(), Cost::worst);
        println!(
            "{letter}{depth}: {} of {positions} within {seconds} s; median {median:.2?}, worst {worst}",
            costs.len()
        );
    }
}

pub fn exact_values() {
    (2..=4).for_each(|depth| values(depth, 100, 60));
}

pub fn deep_values() {
    values(5, 4, 60);
    values(6, 1, 60);
}

pub fn forced_play() {
    let position: Position = data("q3sat-example.pf").parse().expect("a position");
    for engine in [Engine::Search, Engine::Sat] {
        let (answer, cost) = solve(&position, &SolveQuery::new(MoveLimit::STANDARD).engine(engine), 60);
        println!("{engine}: {:?}; {cost}", answer.value);
    }
}

pub fn formulas() {
    let files = std::fs::read_dir(data_path("qdimacs")).expect("the folder of formulas").flatten();
    for name in files
        .filter_map(|file| file.file_name().into_string().ok())
        .filter(|x| x.ends_with(".qdimacs"))
        .sorted()
    {
        let formula: Formula = data(&format!("qdimacs/{name}")).parse().expect("a formula");
        let position = q3sat::board(&formula).expect("a board").instance().position.clone();
        let (answer, cost) = solve(&position, &SolveQuery::new(MoveLimit::STANDARD), 60);
        let truth = formula.truth(&within(60)).expect("a small formula");
        assert!(answer.value.is_none_or(|value| matches!(value, Value::Win(_)) == truth));
        println!("{name}, {} squares: {:?}; {cost}", position.board().area(), answer.value);
    }
}
