//! The `sat` and `ilp` engines alone, and outside solvers on the exports.

use std::process::Command;
use std::time::Duration;

use itertools::Itertools;
use pushfight::format::Instance;
use pushfight::game::{MoveLimit, Position};
use pushfight::verify::generate::Family;
use pushfight::{Budget, Engine, Export, MateFormat, MateQuery, SatSolver, SolveQuery, Value, Verdict};

use crate::boards::{Grid, first_seed, random_steiner_boards, steiner_board};
use crate::measure::{data_path, has_cadical, mate, measure, standard_positions, within};

pub const BENCHMARKS: &[crate::Benchmark] = &[
    ("solvers", steiner_boards),
    ("solvers-dense", dense_boards),
    ("solvers-sliding", sliding_fields),
    ("solvers-games", standard_games),
    ("solvers-deep", deep_standard_games),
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

/// An outside solver starts afresh for each query, and is given only this many of the cases.
const OUTSIDE_CASES: usize = 1;

/// Reports the built-in solver on all the cases, and then the engine's outside solver on the first.
fn compare<C>(
    engine: Engine,
    name: &str,
    seconds: u64,
    cases: &[C],
    time: impl Fn(&C, SatSolver) -> Option<Duration>,
) {
    report(&format!("{engine}, {name}"), seconds, cases.iter().map(|case| time(case, SatSolver::Varisat)));
    let program = if engine == Engine::Ilp { "highs" } else { "cadical" };
    if Command::new(program).arg("--version").output().is_err() {
        return println!("  left out: {program} is not installed");
    }
    let solver = SatSolver::External(program.parse().expect("a program's name"));
    report(
        &format!("  with {program}"),
        seconds,
        cases.iter().take(OUTSIDE_CASES).map(|case| time(case, solver.clone())),
    );
}

/// The first members of a family of `generate`, with their answers.
fn generated(family: Result<Family, pushfight::Error>, count: u64) -> Vec<Instance> {
    let family = family.expect("a size within the limits");
    let member =
        |number| family.instance(first_seed() + 100, number, &Budget::default()).expect("a small board");
    (1..=count).filter_map(member).collect()
}

fn compare_fewest(engine: Engine, name: &str, cases: &[Instance]) {
    compare(engine, &format!("the fewest moves {name}"), 60, cases, |case, solver| {
        time_mate(&case.position, &fewest(engine).solver(solver), case.expected_fewest(), 60)
    });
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
    for engine in [Engine::Sat, Engine::Ilp] {
        compare_fewest(engine, "for 10 points on 100 by 100", &generated(Family::steiner(10, 100), 10));
    }
}

fn sliding_fields() {
    for (side, holes) in [(8, 3), (8, 4), (12, 1), (12, 2), (12, 3)] {
        let name = format!("on fields of side {side} with {holes} holes");
        compare_fewest(Engine::Sat, &name, &generated(Family::sliding(side, holes), 5));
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
    standard(Engine::Sat, "W3", Value::Win(3), 10);
    standard(Engine::Ilp, "W2", Value::Win(2), 10);
    standard(Engine::Ilp, "W3", Value::Win(3), 30);
}

fn deep_standard_games() {
    standard(Engine::Sat, "W4", Value::Win(4), 60);
    standard(Engine::Sat, "L3", Value::Loss(3), 60);
}

/// The last ten published positions of a value.
fn standard(engine: Engine, label: &str, value: Value, seconds: u64) {
    if !data_path("standard-values.tsv").exists() {
        return println!("skipped: the published positions are not here");
    }
    let query = value
        .depth()
        .into_iter()
        .fold(SolveQuery::new(MoveLimit::STANDARD), SolveQuery::depth)
        .engine(engine);
    let positions = standard_positions(label).into_iter().rev().take(10).collect_vec();
    compare(engine, &value.to_string(), seconds, &positions, |position, solver| {
        time_game(position, &query.clone().solver(solver), seconds, |found| found == value)
    });
}

fn formulas() {
    for (engine, variables, clauses) in
        [(Engine::Ilp, 2, 2), (Engine::Ilp, 3, 4), (Engine::Sat, 10, 12), (Engine::Sat, 16, 18)]
    {
        let name = format!("Q3SAT boards of {variables} variables and {clauses} clauses");
        compare(engine, &name, 60, &generated(Family::q3sat(variables, clauses), 10), |case, solver| {
            let is_true = case.comments.iter().any(|comment| comment == "It is true.");
            let query = SolveQuery::new(case.move_limit()).engine(engine).solver(solver);
            time_game(&case.position, &query, 60, |value| matches!(value, Value::Win(_)) == is_true)
        });
    }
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
