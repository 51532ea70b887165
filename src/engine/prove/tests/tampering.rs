//! Whatever the checker accepts of a changed certificate must be true.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{claims, games, is_accepted, prove};
use crate::certificate::tests::is_true;
use crate::certificate::{Statement, check};
use crate::game::{Direction, MoveLimit, Position, Tile};
use crate::runtime::Budget;

/// The position with one square or one edge changed, or two squares exchanged.
pub(super) fn other_position(position: &Position, rng: &mut ChaCha8Rng) -> Option<Position> {
    let mut setup = position.setup();
    let squares = position.board().squares().collect_vec();
    let square = *squares.choose(rng)?;
    let other = *squares.choose(rng)?;
    let side = *Direction::ALL.choose(rng)?;
    match rng.random_range(0..6) {
        0 => setup.open(square, side),
        1 => setup.rail(square, side),
        2 | 3 => setup.set(
            square,
            Tile::from_letter(*['.', '.', 'o', 'O', 'x', 'X', '-'].choose(rng)?).unwrap_or(Tile::Off),
        ),
        _ => [(square, other), (other, square)].into_iter().for_each(|(a, b)| setup.set(a, position.tile(b))),
    }
    setup.build().ok()
}

fn other_statement(statement: &Statement, rng: &mut ChaCha8Rng) -> Statement {
    let mut other = statement.clone();
    match rng.random_range(0..8) {
        0 => other.claim = *claims().choose(rng).unwrap(),
        1 => {
            other.moves = MoveLimit::AtMost(u64::from(statement.moves.cap().min(9)) + rng.random_range(1..3))
        }
        2 => {
            other.moves =
                *[MoveLimit::AtMost(0), MoveLimit::AtMost(1), MoveLimit::Unlimited].choose(rng).unwrap()
        }
        _ => other.position = other_position(&statement.position, rng).unwrap_or(other.position),
    }
    other
}

/// Drops or exchanges lines, or changes one word.
fn change_evidence(lines: &mut Vec<String>, rng: &mut ChaCha8Rng) {
    let place = rng.random_range(0..lines.len());
    let other = rng.random_range(0..lines.len());
    match rng.random_range(0..5) {
        0 => drop(lines.remove(place)),
        1 => lines.swap(place, other),
        kind => {
            let mut words = lines[place].split(' ').map(String::from).collect_vec();
            let at = rng.random_range(0..words.len());
            words[at] = match (kind, words[at].parse::<i64>()) {
                (2, _) => String::new(),
                (_, Ok(number)) => (number + [-1, 1, 1, 2].choose(rng).unwrap()).to_string(),
                _ => lines[other].split(' ').collect_vec().choose(rng).unwrap().to_string(),
            };
            lines[place] = words.join(" ");
        }
    }
}

/// Changes a valid certificate in this many ways, and counts those that make its statement differ and are accepted.
pub(super) fn tamper(text: &str, seed: u64, ways: u32) -> usize {
    let budget = Budget::default();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let statement = check(text.as_bytes(), &budget).unwrap().statement;
    let mut accepted = 0;
    for way in 0..ways {
        // Changed evidence alone cannot make a true claim false, so the statement always changes too.
        let other = other_statement(&statement, &mut rng);
        let mut lines = text.lines().skip(1).map(String::from).collect_vec();
        if way % 3 == 0 {
            change_evidence(&mut lines, &mut rng);
        }
        let changed = format!("{}\n{}", other.first_line(), lines.join("\n"));
        if other != statement && is_accepted(&changed) {
            assert_eq!(is_true(&other, &budget), Some(true), "{changed}");
            accepted += 1;
        }
    }
    accepted
}

#[test]
fn a_changed_strategy_proves_nothing_false() {
    let counts = games(150).zip(0..).map(|(statement, seed)| tamper(&prove(&statement).unwrap(), seed, 24));
    assert!(counts.sum::<usize>() > 100);
}

#[test]
fn evidence_for_one_claim_proves_no_false_one() {
    for statement in games(100) {
        let text = prove(&statement).unwrap();
        let evidence = text.split_once('\n').unwrap().1.trim_end_matches("end\n");
        let strategies = evidence.split("strategy").skip(1).map(|rest| format!("strategy{rest}"));
        for (claim, evidence) in
            claims().into_iter().cartesian_product(strategies.chain([evidence.into()]).collect_vec())
        {
            let other = Statement::new(statement.position.clone(), statement.moves, claim);
            if is_accepted(&format!("{}\n{evidence}end", other.first_line())) {
                assert_eq!(is_true(&other, &Budget::default()), Some(true), "{claim} from\n{text}");
            }
        }
    }
}
