//! Provers and checker together, against brute force on seeded small boards.

mod faults;
mod no_mate;
mod tampering;
mod zones;

use std::time::Duration;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Prover;
use crate::boards::{Family, seeds};
use crate::certificate::tests::is_true;
use crate::certificate::{Assertion, Statement, check};
use crate::game::{MoveLimit, Position, Value, brute};
use crate::runtime::{Budget, Error, Stop};

const PUZZLES: Family =
    Family { widths: 3..=5, heights: 2..=3, letters: "oooooooOx-", holes: 1..=3, rails: 0.7 };

/// The depth to which games are solved.
const DEPTH: u32 = 3;

fn is_accepted(text: &str) -> bool {
    check(text.as_bytes(), &Budget::default()).is_ok_and(|inspection| inspection.is_valid())
}

fn prove(statement: &Statement) -> Result<String, Error> {
    let mut text = Vec::new();
    Prover::new(statement.clone()).write(&mut text, &Budget::default())?.unwrap();
    Ok(String::from_utf8(text).unwrap())
}

/// Every claim with small numbers.
fn claims() -> Vec<Assertion> {
    use Assertion::*;
    let numbered = (0..=DEPTH + 1)
        .flat_map(|n| [Fewest(Some(n)), Win(n), Loss(n), WinWithin(n), LossWithin(n), Undecided(n)]);
    numbered.chain([Mate(true), Mate(false), Fewest(None), Draw]).collect()
}

fn limit(seed: u64) -> MoveLimit {
    [
        MoveLimit::AtMost(1),
        MoveLimit::AtMost(0),
        MoveLimit::AtMost(2),
        MoveLimit::Unlimited,
        MoveLimit::AtMost(1),
    ][seed as usize % 5]
}

/// A small board with pieces and room enough for a game of several turns.
fn duel(seed: u64) -> Position {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (width, height) = *[(4, 2), (4, 2), (3, 3)].choose(&mut rng).unwrap();
    let pieces = ["OOYX", "OOY", "OoYx", "OoY", "PXX", "PoXx", "OOXx", "POX-"].choose(&mut rng).unwrap();
    let mut squares: Vec<char> = pieces.chars().chain(std::iter::repeat('.')).take(width * height).collect();
    squares.shuffle(&mut rng);
    let mut edge = |rails| if rng.random_bool(rails) { '#' } else { '-' };
    let mut rows = squares
        .chunks(width)
        .map(|row| format!("{}{}{}", edge(0.3), String::from_iter(row), edge(0.3)))
        .collect_vec();
    for place in [height, 0] {
        rows.insert(place, (0..width + 2).map(|_| edge(0.9)).collect());
    }
    rows.join("\n").parse().unwrap()
}

/// The value of each of some games in which the mover has no mate, as a claim.
fn games(count: u64) -> impl Iterator<Item = Statement> {
    let budget = Budget::default();
    seeds(count).filter_map(move |seed| {
        let position = duel(seed);
        let moves = limit(seed);
        brute::fewest_moves(&position, moves, &budget).unwrap().is_none().then_some(())?;
        let claim = match brute::value(&position, moves, (seed % 3 > 0).then_some(DEPTH), &budget).unwrap() {
            Value::Win(depth) => Assertion::Win(depth),
            Value::Loss(depth) => Assertion::Loss(depth),
            Value::Draw => Assertion::Draw,
            _ => Assertion::Undecided(DEPTH),
        };
        // Most random games are lost at once.
        (claim != Assertion::Loss(0) || seed % 8 == 0).then(|| Statement::new(position, moves, claim))
    })
}

#[test]
fn a_claim_has_a_valid_certificate_exactly_if_it_is_true() {
    let mut proved = Vec::new();
    let any = seeds(8).map(|seed| (duel(seed), limit(seed)));
    for (position, moves) in any.chain(games(40).map(|game| (game.position, game.moves))) {
        for claim in claims() {
            let statement = Statement::new(position.clone(), moves, claim);
            match (prove(&statement), is_true(&statement, &Budget::default()).unwrap()) {
                (Ok(text), true) => assert!(is_accepted(&text), "{text}"),
                (Err(Error::Rejected(_)), false) => continue,
                (result, truth) => panic!("{claim} is {truth} for {}: {result:?}", statement.first_line()),
            }
            proved.push(std::mem::discriminant(&claim));
        }
    }
    assert!(claims().iter().all(|claim| proved.contains(&std::mem::discriminant(claim))));
}

#[test]
fn the_value_of_every_small_game_has_a_valid_certificate() {
    for statement in games(150) {
        let text = prove(&statement).unwrap();
        assert!(is_accepted(&text), "{text}");
    }
}

#[test]
fn a_certificate_that_does_not_fit_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let statement = games(20).next().unwrap();
    let saved = Prover::new(statement)
        .save(folder.path().join("x.cert"), &Budget::default().with_timeout(Duration::ZERO));
    assert_eq!(saved.unwrap(), Err(Stop::Timeout));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
