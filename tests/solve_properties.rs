//! Every game engine equals plain minimax, and with no depth equals retrograde analysis.

mod boards;

use std::collections::HashSet;

use boards::{Family, seeds};
use pushfight::game::{MoveLimit, Position};
use pushfight::{Budget, Engine, SolveQuery, Value, brute};

const TINY: Family =
    Family { widths: 3..=4, heights: 2..=2, letters: "..........ox#", holes: 0..=0, rails: 0.8 };
const RAILED: Family = Family { widths: 3..=3, heights: 3..=3, letters: "....ox#", holes: 0..=0, rails: 1.0 };
const SMALL: Family =
    Family { widths: 3..=4, heights: 3..=3, letters: "................ooOxxX#-", holes: 0..=0, rails: 0.8 };

/// With walls enough that play is forced and threats last.
const WALLED: Family =
    Family { widths: 5..=8, heights: 3..=5, letters: ".........oooOxxxXX####", holes: 0..=0, rails: 0.85 };

/// `auto` looks for a mate by other methods before it searches.
const OWN: [Engine; 2] = [Engine::Search, Engine::Auto];
const WITH_SAT: [Engine; 3] = [Engine::Search, Engine::Auto, Engine::Sat];

const LIMITS: [MoveLimit; 5] = [
    MoveLimit::AtMost(0),
    MoveLimit::AtMost(1),
    MoveLimit::AtMost(2),
    MoveLimit::AtMost(3),
    MoveLimit::Unlimited,
];

/// Checks each engine on each board, and returns the values that came up.
fn check(
    family: &Family,
    boards: u64,
    limits: &[MoveLimit],
    depth: Option<u32>,
    engines: &[Engine],
) -> HashSet<Value> {
    let budget = Budget::default();
    let mut values = HashSet::new();
    for (seed, &moves) in seeds(boards).zip(limits.iter().flat_map(|limit| [limit; 4]).cycle()) {
        let text = family.board(seed);
        let position: Position = text.parse().unwrap();
        // Most random boards are over at once, so only a few of those are kept.
        let at_once = matches!(brute::value(&position, moves, Some(0), &budget), Ok(Value::Loss(0)))
            || brute::fewest_moves(&position, moves, &budget).unwrap().is_some();
        if at_once && !seed.is_multiple_of(7) {
            continue;
        }
        let expected = brute::value(&position, moves, depth, &budget).unwrap();
        values.insert(expected);
        for &engine in engines {
            let query = depth.into_iter().fold(SolveQuery::new(moves).engine(engine), SolveQuery::depth);
            let context = format!("{query:?}, seed {seed}, truly {expected}\n{text}");
            let value = pushfight::solve(&position, &query, &budget).expect(&context).value.expect(&context);
            let agrees = match (value, expected) {
                (Value::Win(found), Value::Win(least)) | (Value::Loss(found), Value::Loss(least))
                    if depth.is_none() =>
                {
                    found >= least
                }
                _ => value == expected,
            };
            assert!(agrees, "{value} from {context}");
        }
    }
    values
}

fn assert_includes(values: &HashSet<Value>, wanted: &[Value]) {
    assert!(wanted.iter().all(|value| values.contains(value)), "the boards gave only {values:?}");
}

#[test]
fn search_equals_minimax() {
    let values = check(&SMALL, 300, &LIMITS, Some(3), &OWN);
    assert_includes(
        &values,
        &[Value::Loss(0), Value::Win(1), Value::Loss(1), Value::Win(2), Value::Undecided],
    );
    check(&TINY, 400, &LIMITS, Some(12), &OWN);
    check(&TINY, 40, &LIMITS, Some(0), &WITH_SAT);
}

#[test]
fn threats_prune_soundly_on_larger_boards() {
    let values = check(&WALLED, 120, &LIMITS[..2], Some(2), &WITH_SAT);
    assert_includes(&values, &[Value::Loss(1), Value::Win(2), Value::Undecided]);
    check(&WALLED, 60, &LIMITS[2..3], Some(1), &WITH_SAT);
}

#[test]
fn sat_equals_minimax() {
    let values = check(&SMALL, 120, &LIMITS, Some(2), &[Engine::Sat]);
    assert_includes(&values, &[Value::Loss(0), Value::Win(1), Value::Loss(1), Value::Undecided]);
    check(&TINY, 200, &LIMITS, Some(12), &[Engine::Sat]);
}

#[test]
fn ilp_equals_minimax() {
    assert_includes(
        &check(&TINY, 80, &LIMITS[..2], Some(2), &[Engine::Ilp]),
        &[Value::Loss(0), Value::Win(1)],
    );
    check(&TINY, 40, &LIMITS[4..], None, &[Engine::Ilp]);
    check(&RAILED, 12, &LIMITS, Some(1), &[Engine::Ilp]);
    assert_includes(&check(&RAILED, 40, &LIMITS[4..], None, &[Engine::Ilp]), &[Value::Draw]);
}

#[test]
fn unbounded_answers_equal_retrograde_analysis() {
    let values = check(&TINY, 400, &LIMITS, None, &WITH_SAT);
    assert_includes(&values, &[Value::Draw, Value::Loss(1), Value::Win(2)]);
    assert_includes(&check(&RAILED, 100, &LIMITS, None, &WITH_SAT), &[Value::Draw]);
    check(&SMALL, 80, &LIMITS[..1], None, &WITH_SAT);
}

/// Strips and crowded boards have few positions, and long games.
#[test]
fn search_equals_brute_force_on_strips_and_crowded_boards() {
    let strips = Family { widths: 5..=8, heights: 1..=1, letters: "..ooxxOX", holes: 0..=0, rails: 0.97 };
    let crowded = Family { widths: 4..=5, heights: 3..=3, letters: "ooooxxxxOX", holes: 1..=2, rails: 0.95 };
    let limits = [MoveLimit::AtMost(1), MoveLimit::STANDARD, MoveLimit::AtMost(5), MoveLimit::Unlimited];
    assert_includes(&check(&strips, 120, &limits, None, &OWN), &[Value::Win(1), Value::Loss(1)]);
    check(&strips, 60, &limits, Some(12), &OWN);
    assert_includes(&check(&crowded, 120, &limits[..2], Some(3), &OWN), &[Value::Win(1), Value::Loss(0)]);
}

/// With few holes, play is forced. Many of these boards are padded to more than two words, where zones do most of the work.
#[test]
fn search_equals_minimax_on_forced_play_with_many_moves() {
    let family = Family { widths: 5..=8, heights: 2..=3, letters: "ooooxxxxX#-", holes: 2..=3, rails: 0.95 };
    let limits = [MoveLimit::AtMost(3), MoveLimit::AtMost(4), MoveLimit::STANDARD];
    assert_includes(
        &check(&family, 240, &limits, Some(3), &OWN),
        &[Value::Win(1), Value::Loss(1), Value::Undecided],
    );
}
