//! Writing and checking certificates. Writing includes finding the answer, and the files are not compressed.

use std::time::Duration;

use itertools::Itertools;
use pushfight::certificate::{self, Assertion, Statement};
use pushfight::game::{MoveLimit, Position};
use pushfight::prove::Prover;
use pushfight::reduce::q3sat::{self, Formula, Gadgets};
use pushfight::{Budget, MateQuery, SolveQuery};
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::boards::{Grid, first_seed, published_points, random_steiner_boards, steiner_board};
use crate::measure::{Cost, data_path, measure, standard_positions, within};
use crate::sliding::{EASY, HARD, bundled_field, random_field};
use crate::steiner::{crown_in_plaza, small_boards};

pub const BENCHMARKS: &[crate::Benchmark] = &[
    ("certified-games", standard_games),
    ("certified-formulas", formulas),
    ("certified-steiner", steiner),
    ("certified-sliding", sliding),
    ("certified-classes", hopeless),
    ("certified-beyond", beyond),
];

const SECONDS: u64 = 60;

#[derive(Clone, Copy)]
enum Question {
    Fewest,
    AnyMate,
    Game(MoveLimit, Option<u32>),
}

fn prover(position: &Position, question: Question, budget: &Budget) -> Option<Prover> {
    let any = MateQuery::new(MoveLimit::Unlimited);
    let mate = |query: MateQuery| {
        pushfight::mate(position, &query.check(pushfight::Check::Never), budget)
            .expect("the question is well formed")
    };
    match question {
        Question::Fewest => Prover::for_mate(position, MoveLimit::Unlimited, true, &mate(any.fewest())),
        Question::AnyMate => Prover::for_mate(position, MoveLimit::Unlimited, false, &mate(any)),
        Question::Game(moves, depth) => {
            let query = depth.into_iter().fold(SolveQuery::new(moves), SolveQuery::depth);
            let answer = pushfight::solve(position, &query, budget).expect("the question is well formed");
            Prover::for_game(position, moves, depth, &answer)
        }
    }
}

/// Prints the worst times and the largest size over some positions, and gives the claims that were proved.
fn report(name: &str, question: Question, positions: impl IntoIterator<Item = Position>) -> Vec<Assertion> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let file = folder.path().join("case.cert");
    let mut claims = Vec::new();
    let mut count = 0;
    let mut writing = Cost::default();
    let mut checking = Cost::default();
    let mut bytes = 0;
    let mut total = Duration::ZERO;
    let mut answers = 0;
    let mut answering = Duration::ZERO;
    for position in positions {
        count += 1;
        let budget = within(SECONDS);
        let save = |prover: Prover| prover.save(&file, &budget).expect("the answer is right").ok();
        let (prover, answered) = measure(|| prover(&position, question, &budget));
        answers += u32::from(prover.is_some());
        let (Some(()), saved) = measure(|| prover.and_then(save)) else { continue };
        let written = Cost { time: answered.time + saved.time, ..answered.worst(saved) };
        let (inspection, checked) =
            measure(|| certificate::check_file(&file, &within(SECONDS)).expect("a certificate"));
        assert!(
            !matches!(inspection.validity, certificate::Validity::Invalid(_)),
            "{:?}",
            inspection.validity
        );
        if inspection.is_valid() {
            let Statement { claim, .. } = inspection.statement;
            (writing, checking, total) =
                (writing.worst(written), checking.worst(checked), total + written.time + checked.time);
            bytes = bytes.max(file.metadata().expect("the file was written").len());
            answering += answered.time;
            claims.push(claim);
        }
    }
    println!(
        "{name}: {} of {answers} answers to {count} questions; at worst written in {writing}, checked in {checking}, {} kB; \
         {total:.2?} in all, {:.1} times the answers alone",
        claims.len(),
        bytes.div_ceil(1000),
        total.div_duration_f64(answering)
    );
    claims
}

fn has_data(name: &str) -> bool {
    let exists = data_path(name).exists();
    if !exists {
        println!("{} is absent, so its rows are left out", data_path(name).display());
    }
    exists
}

fn standard(value: &str, claim: Assertion, count: usize) {
    let depth = value[1..].parse().ok();
    let claims = report(
        value,
        Question::Game(MoveLimit::STANDARD, depth),
        standard_positions(value).into_iter().take(count),
    );
    assert!(claims.iter().all(|&proved| proved == claim));
}

fn standard_games() {
    if has_data("standard-values.tsv") {
        standard("L2", Assertion::Loss(2), 100);
        standard("W3", Assertion::Win(3), 100);
    }
}

/// Random formulas with three literals to a clause, and each variable universal with this chance.
fn random_formulas(variables: usize, clauses: usize, universal: f64) -> impl Iterator<Item = Formula> {
    let mut rng = ChaCha8Rng::seed_from_u64(11);
    std::iter::repeat_with(move || {
        let mut text = format!("p cnf {variables} {clauses}\n");
        text.extend(
            (1..=variables)
                .map(|x| format!("{} {x} 0\n", if rng.random_bool(universal) { 'a' } else { 'e' })),
        );
        for _ in 0..clauses {
            let chosen = sample(&mut rng, variables, variables.min(3)).into_iter();
            text += &(chosen.map(|x| format!("{}{} ", if rng.random() { "-" } else { "" }, x + 1)).join("")
                + "0\n");
        }
        text.parse().expect("a formula")
    })
}

fn formula_rows(variables: usize, clauses: usize, moves: u64, count: usize) {
    let moves = MoveLimit::AtMost(moves);
    let budget = within(SECONDS);
    let gadgets = Gadgets::for_moves(moves).expect("there is a gadget");
    // The winner's choices cost nothing, so the loser gets many.
    for (truth, universal) in [(true, if variables < 20 { 0.5 } else { 0.3 }), (false, 0.25)] {
        let formulas = random_formulas(variables, clauses, universal)
            .filter(|formula| formula.truth(&budget) == Ok(truth));
        let board =
            |formula| q3sat::board_from(&gadgets, &formula).expect("a board").instance().position.clone();
        let boards = formulas.take(count).map(board).collect_vec();
        let name = format!("{variables} variables, {clauses} clauses, {moves} moves, {truth}");
        let claims = report(&name, Question::Game(moves, None), boards);
        assert!(claims.iter().all(|claim| matches!(claim, Assertion::WinWithin(_)) == truth));
    }
}

fn formulas() {
    formula_rows(6, 9, 2, 10);
    formula_rows(20, 24, 2, 5);
    [3, 7, 10, 14].into_iter().for_each(|moves| formula_rows(2, 2, moves, 1));
}

fn steiner() {
    let boards = match has_data("steiner/estein1.stp") {
        true => published_points()
            .into_iter()
            .filter(|points| points.len() <= 12)
            .map(steiner_board)
            .collect_vec(),
        false => random_steiner_boards(12, 100).take(5).collect_vec(),
    };
    type Change = fn(&Grid) -> Grid;
    let changes: [(&str, Change); 3] =
        [("as they are", Grid::clone), ("turned", Grid::turned), ("colours swapped", Grid::swapped)];
    for (name, change) in changes {
        let claims =
            report(name, Question::Fewest, boards.iter().map(|board| change(&Grid::of(&board.0)).position()));
        assert!(
            claims.len() < boards.len()
                || claims.into_iter().eq(boards.iter().map(|board| Assertion::Fewest(Some(board.1))))
        );
    }
    report("20 points", Question::Fewest, random_steiner_boards(20, 100).take(10).map(|board| board.0));
}

fn sliding() {
    report("the bundled fields", Question::Fewest, EASY.map(bundled_field));
    HARD.into_iter().for_each(|name| drop(report(name, Question::Fewest, [bundled_field(name)])));
    for (side, holes) in [(12, 5), (30, 3), (100, 2)] {
        let fields = (first_seed()..).take(20).map(|seed| random_field(side, holes, seed).position());
        report(&format!("side {side}, {holes} holes"), Question::Fewest, fields);
    }
    let plazas =
        (first_seed()..).zip(small_boards()).map(|(seed, grid)| crown_in_plaza(&grid, seed).position());
    report("a second king in the plaza", Question::Fewest, plazas);
}

/// A field whose king can roam, but has too few holes to get down the corridor to the open edge.
fn hopeless_field(side: usize, walls: usize, holes: usize) -> Position {
    let mut grid = Grid::field(side, &[(b'x', walls), (b'.', holes)], 1);
    // The corridor is the second row, and the mate is from its far end, towards the first.
    (1..=3).for_each(|row| grid.0[row][1..side].fill(if row == 2 { b'o' } else { b'x' }));
    (grid.0[0][1], grid.0[3][1]) = (b'-', b'Y');
    grid.0[1][0] = b'#';
    // The king's corner and the corridor's mouth stay clear of walls.
    (1..side).for_each(|row| grid.0[row][side] = b'o');
    grid.position()
}

fn hopeless_rows(side: usize) {
    for (name, walls) in [("a plain field", 0), ("a maze", side * side * 3 / 10)] {
        let claims = report(
            &format!("{name} of {} squares", side * side),
            Question::AnyMate,
            [hopeless_field(side, walls, 50)],
        );
        assert!(claims.iter().all(|&claim| claim == Assertion::Mate(false)));
    }
}

fn hopeless() {
    hopeless_rows(1000);
}

/// Past the sizes above.
fn beyond() {
    if has_data("standard-values.tsv") {
        standard("L3", Assertion::Loss(3), 5);
    }
    formula_rows(30, 36, 2, 1);
    hopeless_rows(3000);
}
