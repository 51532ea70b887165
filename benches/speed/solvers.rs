//! The `sat` and `ilp` engines alone, and outside solvers on the exports.

use std::process::Command;
use std::time::Duration;

use itertools::Itertools;
use pushfight::game::{MoveLimit, Position};
use pushfight::reduce::q3sat::{self, Formula};
use pushfight::{Budget, Engine, Export, MateFormat, MateQuery, SolveQuery, Value, Verdict};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::boards::{Grid, random_steiner_boards, steiner_board};
use crate::measure::{data_path, has_cadical, mate, measure, standard_positions, within};

pub const BENCHMARKS: &[crate::Benchmark] = &[
    ("solvers", steiner_boards),
    ("solvers-dense", dense_boards),
    ("solvers-games", standard_games),
    ("solvers-formulas", formulas),
    ("solvers-export", export),
];

/// Prints how many runs had an answer, and their times.
fn report(name: &str, seconds: u64, runs: impl Iterator<Item = Option<Duration>>) {
    let runs = runs.collect_vec();
    let times = runs.iter().flatten().sorted().collect_vec();
    print!("{name}: {} of {} within {seconds} s", times.len(), runs.len());
    match (times.get(times.len() / 2), times.last()) {
        (Some(median), Some(worst)) => println!("; median {median:.2?}, worst {worst:.2?}"),
        _ => println!(),
    }
}

/// The time of an answer, which must have the expected number of moves, or `None` for no mate.
fn time_mate(
    position: &Position,
    query: &MateQuery,
    expected: Option<u32>,
    seconds: u64,
) -> Option<Duration> {
    let (answer, cost) = mate(position, query, seconds);
    (answer.verdict != Verdict::Unknown).then(|| {
        assert_eq!(answer.moves(), expected, "{query:?}\n{position}");
        cost.time
    })
}

fn time_game(
    position: &Position,
    query: &SolveQuery,
    seconds: u64,
    is_right: impl Fn(Value) -> bool,
) -> Option<Duration> {
    let budget = within(seconds);
    let (answer, cost) =
        measure(|| pushfight::solve(position, query, &budget).expect("a well-formed question"));
    answer.value.map(|value| {
        assert!(is_right(value), "{value}\n{position}");
        cost.time
    })
}

fn fewest(engine: Engine) -> MateQuery {
    MateQuery::new(MoveLimit::Unlimited).fewest().engine(engine)
}

fn steiner_boards() {
    let boards = || random_steiner_boards(5, 16).filter(|board| (28..=33).contains(&board.1)).take(20);
    for (name, spare) in [("sat, 5 points, k = 28 to 33, yes", 0), ("the same with a move less, no", 1)] {
        let runs = boards().map(|(position, moves)| {
            let query = MateQuery::new(MoveLimit::AtMost((moves - spare).into())).engine(Engine::Sat);
            time_mate(&position, &query, (spare == 0).then_some(moves), 30)
        });
        report(name, 30, runs);
    }
    for (engine, points, side) in [(Engine::Sat, 7, 16), (Engine::Ilp, 6, 10), (Engine::Ilp, 8, 40)] {
        let boards = random_steiner_boards(points, side).take(10);
        let runs = boards.map(|(position, moves)| time_mate(&position, &fewest(engine), Some(moves), 30));
        report(&format!("{engine}, the fewest moves for {points} points on {side} by {side}"), 30, runs);
    }
}

fn dense_boards() {
    let sizes = [(5, 2), (5, 4), (6, 3), (7, 2), (7, 5), (9, 4)];
    let runs = sizes.into_iter().cartesian_product(0..2).map(|((side, holes), seed)| {
        let position = Grid::field(side, &[(b'.', holes), (b'x', side / 2)], seed).position();
        let (answer, cost) = mate(&position, &fewest(Engine::Sat), 10);
        (answer.verdict != Verdict::Unknown).then(|| {
            assert!(time_mate(&position, &fewest(Engine::Auto), answer.moves(), 60).is_some());
            cost.time
        })
    });
    report("sat, the fewest moves on dense boards", 10, runs);
}

fn standard_games() {
    if !data_path("standard-values.tsv").exists() {
        return println!("skipped: the published positions are not here");
    }
    let questions = [
        (Engine::Sat, "W3", Value::Win(3), 10),
        (Engine::Sat, "L3", Value::Loss(3), 60),
        (Engine::Ilp, "L1", Value::Loss(1), 30),
        (Engine::Ilp, "W2", Value::Win(2), 30),
    ];
    for (engine, label, value, seconds) in questions {
        let query = value.depth().into_iter().fold(SolveQuery::new(MoveLimit::STANDARD), SolveQuery::depth);
        let query = query.engine(engine);
        let positions = standard_positions(label);
        let runs =
            positions.iter().rev().take(10).map(|x| time_game(x, &query, seconds, |found| found == value));
        report(&format!("{engine}, {value}"), seconds, runs);
    }
}

/// Six variables under alternating quantifiers, in eight clauses of three literals.
fn random_formula(seed: u64) -> Formula {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut lines = (1..=6u64)
        .map(|x| format!("{} {x} 0", if (x + seed).is_multiple_of(2) { 'e' } else { 'a' }))
        .collect_vec();
    for _ in 0..8 {
        let variables = rand::seq::index::sample(&mut rng, 6, 3).into_iter().map(|index| index as i32 + 1);
        lines.push(variables.map(|x| if rng.random_bool(0.5) { x } else { -x }).chain([0]).join(" "));
    }
    format!("p cnf 6 8\n{}", lines.join("\n")).parse().expect("a well-formed formula")
}

fn formulas() {
    let runs = (0..4).map(random_formula).map(|formula| {
        let truth = formula.truth(&Budget::default()).expect("a small formula");
        let position = q3sat::board(&formula).expect("a small board").instance().position.clone();
        let query = SolveQuery::new(MoveLimit::STANDARD).engine(Engine::Sat);
        time_game(&position, &query, 60, |value| matches!(value, Value::Win(_)) == truth)
    });
    report("sat, Q3SAT boards of 6 variables and 8 clauses", 60, runs);
}

fn export() {
    if !has_cadical() {
        return;
    }
    let (position, moves) = steiner_board([(0, 0), (30, 0), (0, 12), (30, 12)]);
    for (moves, code) in [(moves, 10), (moves - 1, 20)] {
        let mut text = Vec::new();
        let limit = MoveLimit::AtMost(moves.into());
        let export = Export::mate(&position, limit, MateFormat::Cnf).expect("a small formula");
        export.write(&mut text, &Budget::default()).expect("room for the formula");
        let file = tempfile::NamedTempFile::new().expect("a temporary file");
        std::fs::write(&file, &text).expect("room for the formula");
        let (run, cost) =
            measure(|| Command::new("cadical").args(["-q", "-n", "-t", "60"]).arg(file.path()).output());
        let ended = run.expect("cadical is installed").status.code();
        assert!(ended == Some(code) || ended == Some(0), "cadical ended with {ended:?}");
        let clauses =
            text.split(|&byte| byte == b'\n').filter(|line| !matches!(line, [] | [b'c' | b'p', ..]));
        let name =
            format!("k = {moves}: {} clauses, {:.1} MB; cadical", clauses.count(), text.len() as f64 / 1e6);
        report(&name, 60, [(ended == Some(code)).then_some(cost.time)].into_iter());
    }
}
