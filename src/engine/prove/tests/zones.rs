//! Strategies over zones: the search's own are accepted, and a changed one proves nothing false.

use std::collections::HashMap;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand_chacha::ChaCha8Rng;

use super::is_accepted;
use super::tampering::{other_position, tamper};
use crate::certificate::tests::is_true;
use crate::certificate::{Assertion, Obligation, Statement};
use crate::direct::search::GameSearch;
use crate::direct::search::test_positions::{forced, rngs};
use crate::engine::prove::zones::lines;
use crate::game::{Colour, MoveLimit, Position, Square, Tile, Value};
use crate::runtime::Budget;

const FEATURES: [&str; 6] = [" gap ", " pocket ", "\nthreats ", "\nopens ", "\nleads ", "\nlike "];

/// The greatest depth of a win that brute force confirms quickly.
fn depth(moves: MoveLimit) -> u32 {
    if moves == MoveLimit::AtMost(0) { 5 } else { 2 }
}

/// What the search over zones proves of forced games, as the statement and the lines of its strategy.
fn proofs(count: u64) -> impl Iterator<Item = (Statement, String)> {
    let budget = Budget::default();
    rngs(count).filter_map(move |mut rng| {
        let position = forced(&mut rng);
        let moves = MoveLimit::AtMost(rng.random_range(0..=3));
        let mut search = GameSearch::new(position.board(), moves, &budget.clone().with_memory_mib(64));
        let win = depth(moves);
        let loss = depth(moves) - 1;
        [(Value::Win(win), Assertion::WinWithin(win)), (Value::Loss(loss), Assertion::LossWithin(loss))]
            .into_iter()
            .find_map(|(value, claim)| {
                let proof = search.find_zone_proof(&position, value, &budget).unwrap()?;
                let statement = Statement::new(position.clone(), moves, claim);
                let [Obligation::Strategy(duty)] = statement.obligations()[..] else { unreachable!() };
                Some((statement, lines(&proof, duty, &budget).unwrap()))
            })
    })
}

fn whole(statement: &Statement, evidence: &str) -> String {
    format!("{}\n{evidence}end\n", statement.first_line())
}

/// Up to so many valid proofs with each feature.
fn varied_proofs(each: usize) -> Vec<(Statement, String)> {
    let valid =
        proofs(3000).filter(|(statement, evidence)| is_accepted(&whole(statement, evidence))).collect_vec();
    let with = |feature: &str| {
        let found = valid.iter().filter(|proof| proof.1.contains(feature)).cloned().collect_vec();
        assert!(found.len() >= 5, "only {} proofs have `{feature}`", found.len());
        let wanted = each * valid.len().div_ceil(3000);
        found.into_iter().take(wanted)
    };
    FEATURES.into_iter().flat_map(with).collect()
}

#[test]
fn the_searchs_proofs_are_accepted_unless_a_king_is_near_an_approach() {
    let mut accepted = 0;
    for (statement, evidence) in proofs(3000) {
        let text = whole(&statement, &evidence);
        match crate::certificate::check(text.as_bytes(), &Budget::default()).unwrap().validity {
            crate::certificate::Validity::Invalid(reason) => {
                assert!(reason.contains("a king may get"), "{reason}\n{text}")
            }
            _ => accepted += 1,
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn a_changed_strategy_over_zones_proves_nothing_false() {
    let proofs = varied_proofs(6).into_iter().filter(|proof| proof.0.moves <= MoveLimit::AtMost(1));
    let counts =
        proofs.zip(0..).map(|((statement, evidence), seed)| tamper(&whole(&statement, &evidence), seed, 24));
    let accepted: usize = counts.sum();
    assert!(accepted > 20, "{accepted}");
}

/// The letters that each square may hold in the last zone of some lines. Those that are missing may hold any of `.ox`.
fn last_zone(lines: &[String]) -> HashMap<Square, String> {
    let mut zones: Vec<HashMap<Square, String>> = Vec::new();
    for line in lines {
        match line.split(' ').collect_vec()[..] {
            ["zone", _] => zones.push(HashMap::new()),
            ["like", number] => *zones.last_mut().unwrap() = zones[number.parse::<usize>().unwrap()].clone(),
            ["squares", letters, ref names @ ..] => zones
                .last_mut()
                .unwrap()
                .extend(names.iter().map(|name| (name.parse().unwrap(), letters.into()))),
            _ => {}
        }
    }
    zones.pop().unwrap()
}

/// A position of the last zone that is much like the first position, and the lines with that zone made larger or its
/// evidence smaller. The position makes use of the change.
fn loosened(start: &Position, lines: &mut Vec<String>, rng: &mut ChaCha8Rng) -> Option<Position> {
    let zone = last_zone(lines);
    let mut setup = start.setup();
    for square in start.board().squares() {
        let letters = zone.get(&square).map_or(".ox", String::as_str);
        let old = start.tile(square).letter();
        let letter =
            if letters.contains(old) && rng.random_bool(0.8) { old } else { letters.chars().choose(rng)? };
        setup.set(square, Tile::from_letter(letter)?);
    }
    let head = lines.iter().rposition(|line| line.starts_with("zone "))?;
    match rng.random_range(0..4) {
        0 => return other_position(&setup.build().ok()?, rng),
        1 => {
            let place = (head + 1..lines.len()).choose(rng)?;
            let mut words = lines[place].split(' ').collect_vec();
            words.remove(rng.random_range(1..words.len()));
            let shorter = (words.len() > 1).then(|| words.join(" "));
            lines.splice(place..=place, shorter);
        }
        _ => {
            let narrow =
                zone.iter().filter(|entry| entry.1.len() < 3 && entry.1.chars().all(|c| ".ox".contains(c)));
            let (square, letters) =
                *narrow.sorted_by_key(|entry| entry.0.to_string()).collect_vec().choose(rng)?;
            let more = ".ox".chars().filter(|&letter| !letters.contains(letter)).choose(rng)?;
            setup.set(*square, Tile::from_letter(more)?);
            let wider: String =
                ".ox".chars().filter(|&letter| letter == more || letters.contains(letter)).collect();
            let name = square.to_string();
            for line in lines[head..].iter_mut().filter(|line| line.starts_with("squares ")) {
                *line = line.split(' ').filter(|word| *word != name).join(" ");
            }
            lines.retain(|line| !line.starts_with("squares ") || line.split(' ').count() > 2);
            let place = head + 1 + usize::from(lines.get(head + 1)?.starts_with("like "));
            lines.insert(place, format!("squares {wider} {name}"));
        }
    }
    setup.build().ok()
}

#[test]
fn a_zone_that_is_made_larger_holds_no_position_that_is_not_won() {
    let budget = Budget::default();
    let mut outcomes = [0; 2];
    for ((statement, evidence), mut rng) in varied_proofs(25).into_iter().zip(rngs(1000)) {
        let hero = if evidence.starts_with("strategy white") { Colour::White } else { Colour::Black };
        let all = evidence.lines().map(String::from).collect_vec();
        let is_head = |line: &String| ["zone ", "tie ", "pattern "].iter().any(|word| line.starts_with(word));
        let ends = (3..=all.len())
            .filter(|&end| !is_head(&all[end - 1]) && all.get(end).is_none_or(is_head))
            .collect_vec();
        for _ in 0..30 {
            // The lines up to any zone are a certificate for that zone's positions.
            let mut lines = all[..*ends.choose(&mut rng).unwrap()].to_vec();
            let Some(position) = loosened(&statement.position, &mut lines, &mut rng) else { continue };
            let moves = MoveLimit::AtMost(u64::from(statement.moves.cap() + u32::from(rng.random_bool(0.1))));
            let (claim, deepest): (fn(u32) -> Assertion, u32) = match position.mover() == hero {
                true => (Assertion::WinWithin, depth(moves) - u32::from(moves > MoveLimit::AtMost(1))),
                false => (Assertion::LossWithin, depth(moves) - 1),
            };
            let evidence = lines.join("\n") + "\n";
            let mut others = (0..=deepest).map(|depth| Statement::new(position.clone(), moves, claim(depth)));
            let accepted = others.find(|other| is_accepted(&whole(other, &evidence)));
            outcomes[usize::from(accepted.is_some())] += 1;
            if let Some(other) = accepted {
                assert_eq!(is_true(&other, &budget), Some(true), "{}", whole(&other, &evidence));
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}
