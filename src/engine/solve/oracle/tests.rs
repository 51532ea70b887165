use rustc_hash::FxHashSet;

use super::super::{replay, tree};
use super::{Keyed, Oracle, Proposer};
use crate::boards::{Family, seeds};
use crate::engine::{Engine, SolveQuery};
use crate::game::{GameProgress, MoveLimit, Position, Value, brute};
use crate::runtime::Budget;

/// The values that came up on the boards of a family.
fn check(family: &Family, boards: u64, depth: u32, methods: &[(Engine, Proposer)]) -> FxHashSet<Value> {
    let budget = Budget::default();
    let mut values = FxHashSet::default();
    for (seed, moves) in seeds(boards).zip([1, 1, 2].map(MoveLimit::AtMost).into_iter().cycle()) {
        let position: Position = family.board(seed).parse().unwrap();
        if brute::fewest_moves(&position, moves, &budget).unwrap().is_some() {
            continue;
        }
        let expected = brute::value(&position, moves, Some(depth), &budget).unwrap();
        values.insert(expected);
        for &(engine, proposer) in methods {
            let query = SolveQuery::new(moves).depth(depth);
            let oracle =
                Oracle { proposer, ..Oracle::new(position.board(), &query, engine, &budget).unwrap() };
            let solution =
                tree::solve(oracle, &position, Some(depth), &GameProgress::default(), &budget).unwrap();
            assert_eq!(solution.value, expected, "{engine}, {proposer:?}, seed {seed}\n{position}");
            replay::check(&position, &query, &solution).unwrap();
        }
    }
    values
}

#[test]
fn every_proposer_gives_the_values_of_minimax() {
    let family =
        Family { widths: 3..=4, heights: 2..=3, letters: "..........oOxX#", holes: 0..=0, rails: 0.8 };
    let methods =
        [Proposer::Shared, Proposer::Local, Proposer::Listing].map(|proposer| (Engine::Sat, proposer));
    let values = check(&family, 90, 3, &methods);
    for value in [Value::Loss(0), Value::Loss(1), Value::Win(2), Value::Undecided] {
        assert!(values.contains(&value), "{values:?}");
    }
}

#[test]
fn an_integer_program_proposes_turns_as_well() {
    let family = Family { widths: 3..=3, heights: 2..=2, letters: "........ox#", holes: 0..=0, rails: 0.8 };
    assert!(check(&family, 30, 1, &[(Engine::Ilp, Proposer::Local)]).len() >= 3);
}

#[test]
fn keys_that_turns_update_equal_those_of_whole_positions() {
    let family = Family { widths: 4..=5, heights: 2..=3, letters: "....ooOxxX#", holes: 0..=0, rails: 0.8 };
    let mut keys = rustc_hash::FxHashMap::default();
    for seed in seeds(20) {
        let start = Keyed::new(family.board(seed).parse().unwrap());
        keys.clear();
        for (turn, played) in start.position.turns(MoveLimit::STANDARD) {
            let key = start.after(&turn).unwrap().key;
            assert_eq!(key, Keyed::new(played.position.clone()).key, "{turn}, seed {seed}");
            assert_eq!(keys.insert(key, played.position), None, "{turn}, seed {seed}");
        }
    }
}
