//! Whole games, and the values of all turns.

mod plain;

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use pushfight::analyse::{self, AnalyseQuery};
use pushfight::game::{MoveLimit, Position};
use pushfight::table::{JobOutcome, Table, TableJob};
use pushfight::{Budget, SolveQuery, Value, solve};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::measure::{Cost, best_of_five, measure, within};

pub const BENCHMARKS: &[crate::Benchmark] = &[("mini", mini), ("twocolumn", twocolumn), ("analyse", analyse)];

const MINI: &str = "-####-\n-OO..-\n.ooxxY\n-...X-\n-####-";
const TWOCOLUMN: &str = "--###-\n--OX.-\n.ooxY.\n.OOxX.\n-...--\n-###--";
const OPENING: &str = ".OX.....oxY....Oox.....OX.";

/// The depth to which the search checks a table's values.
const CHECKED_DEPTH: u32 = 5;

fn position(text: &str) -> Position {
    text.parse().expect("a position")
}

/// The same board and pieces, in seeded random places.
fn shuffled(text: &str) -> impl Iterator<Item = Position> {
    let is_square = |letter: &char| !"-#\n".contains(*letter);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut tiles = text.chars().filter(is_square).collect_vec();
    std::iter::repeat_with(move || {
        tiles.shuffle(&mut rng);
        let mut tiles = tiles.iter().copied();
        position(
            &text
                .chars()
                .filter_map(|letter| if is_square(&letter) { tiles.next() } else { Some(letter) })
                .join(""),
        )
    })
}

fn build(text: &str, file: &Path, budget: &Budget) -> (Table, Cost) {
    match measure(|| TableJob::new(&position(text), MoveLimit::STANDARD, file).run(budget)) {
        (Ok(JobOutcome::Finished(table)), cost) => (table, cost),
        (other, _) => panic!("no table: {other:?}"),
    }
}

/// Compares samples of each value with the search, and times their best lines.
fn check(text: &str, file: &Path) {
    let open = || Table::open(file).expect("a table");
    let table = open();
    let query = SolveQuery::new(MoveLimit::STANDARD);
    let by_value =
        shuffled(text).take(20_000).into_group_map_by(|position| table.value(position).expect("a value"));
    let mut checked = 0;
    let mut slowest = Duration::ZERO;
    for (&value, position) in
        by_value.iter().flat_map(|(value, all)| all.iter().take(10).map(move |x| (value, x)))
    {
        let expected = Some(value).filter(|value| value.depth().is_some_and(|depth| depth <= CHECKED_DEPTH));
        let searched = solve(position, &query.clone().depth(CHECKED_DEPTH), &within(60)).expect("an answer");
        assert_eq!(searched.value, Some(expected.unwrap_or(Value::Undecided)), "{position}");
        let (looked_up, cost) = measure(|| solve(position, &query.clone().table(open()), &within(60)));
        assert_eq!(looked_up.expect("a line that replays").value, Some(value));
        (checked, slowest) = (checked + 1, slowest.max(cost.time));
    }
    let bytes = file.metadata().expect("a file").len();
    println!(
        "{bytes} bytes; {checked} samples agree with the search; the slowest best line took {slowest:.2?}"
    );
}

fn mini() {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("mini.table");
    let one_thread = Budget::default().with_threads(NonZeroUsize::MIN);
    let (table, cost) = best_of_five(|| build(MINI, &file, &one_thread));
    let (counts, baseline) = measure(|| plain::counts(position(MINI).board()));
    assert_eq!(table.counts(), counts);
    let ratio = baseline.time.div_duration_f64(cost.time);
    println!(
        "one thread: {cost}; the plain recurrence: {baseline}; {ratio:.0} times faster, with the same counts"
    );
    check(MINI, &file);
}

fn twocolumn() {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("twocolumn.table");
    let (table, cost) = build(TWOCOLUMN, &file, &Budget::default());
    println!("{} positions: {cost}", table.positions());
    check(TWOCOLUMN, &file);
}

fn analyse() {
    let query = AnalyseQuery::new(MoveLimit::STANDARD).depth(2);
    let time = |position: &Position| {
        let (analysis, cost) =
            measure(|| analyse::turns(position, &query, &within(60)).expect("an analysis"));
        assert_eq!(analysis.stop, None);
        (cost.time, analysis.turns.len())
    };
    let (opening, turns) = time(&position(OPENING));
    println!("depth 2, the opening: {opening:.2?} for {turns} turns");
    // Most random positions have a mate, and so few turns that take any search. Even ones are the hard case.
    let shallow = SolveQuery::new(MoveLimit::STANDARD).depth(2);
    let is_even = |position: &Position| {
        solve(position, &shallow, &within(60)).is_ok_and(|x| x.value == Some(Value::Undecided))
    };
    for (name, only_even) in [("random", false), ("undecided", true)] {
        let sample = shuffled(OPENING).filter(|position| !only_even || is_even(position)).take(20);
        let times = sample.map(|position| time(&position).0).sorted().collect_vec();
        println!("depth 2, 20 {name} positions: median {:.2?}, worst {:.2?}", times[10], times[19]);
    }
}
