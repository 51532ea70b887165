//! Faults planted in the engines do not get past the checker.

use super::{claims, games, is_accepted};
use crate::certificate::tests::is_true;
use crate::certificate::{Assertion, Obligation, Statement};
use crate::direct::search::GameSearch;
use crate::engine::prove::advisor::Advisor;
use crate::engine::prove::{Transcript, strategy};
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PlantedFault {
    /// A win is said to come one turn sooner than it does.
    WinsTooSoon,
    /// A defence is said to last one turn longer than it does.
    HoldsTooLong,
    /// The search plays with one move more than the limit.
    ExtraMove,
    /// The search plays with one move less, and so overlooks defences.
    MissingMove,
}

struct FaultySearch(GameSearch, PlantedFault);

impl Advisor for FaultySearch {
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.0.mate(position, budget)
    }

    fn attack(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<(Turn, u32)>, Stop> {
        let slip = u32::from(self.1 == PlantedFault::WinsTooSoon);
        Ok(self.0.attack(position, depth + slip, budget)?.map(|(turn, within)| (turn, within.min(depth))))
    }

    fn defence(&mut self, position: &Position, depth: u32, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.0.defence(position, depth.saturating_sub((self.1 == PlantedFault::HoldsTooLong).into()), budget)
    }

    fn lasting_defence(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        match self.1 {
            PlantedFault::HoldsTooLong => self.0.defence(position, 1, budget),
            _ => self.0.lasting_defence(position, budget),
        }
    }
}

/// All that a faulty search and prover write for a claim. Where they fail, they carry on as if they had not.
fn forge(statement: &Statement, fault: PlantedFault) -> String {
    let budget = Budget::default();
    let mut text = Vec::new();
    let mut believed = statement.clone();
    believed.moves = match (fault, statement.moves) {
        (PlantedFault::ExtraMove, MoveLimit::AtMost(moves)) => MoveLimit::AtMost(moves + 1),
        (PlantedFault::MissingMove, moves) => MoveLimit::AtMost(moves.cap().clamp(1, 2) as u64 - 1),
        (_, moves) => moves,
    };
    let mut search =
        FaultySearch(GameSearch::new(statement.position.board(), believed.moves, &budget), fault);
    for obligation in statement.obligations() {
        if let Obligation::Strategy(duty) = obligation {
            let transcript = &mut Transcript { out: &mut text, name: "a forgery".as_ref() };
            let _ = strategy::write(&believed, duty, None, &mut search, transcript, &budget);
        }
    }
    format!("{}\n{}end\n", statement.first_line(), String::from_utf8(text).unwrap())
}

#[test]
fn a_faulty_game_search_proves_nothing_false() {
    use PlantedFault::*;
    let mut caught = [0; 4];
    for (statement, turn) in games(60).zip(0..) {
        let is_game = |claim: &Assertion| !matches!(claim, Assertion::Mate(_) | Assertion::Fewest(_));
        for claim in claims().into_iter().filter(is_game) {
            let other = Statement { claim, ..statement.clone() };
            let fault = [WinsTooSoon, HoldsTooLong, ExtraMove, MissingMove][turn % 4];
            let text = forge(&other, fault);
            if is_accepted(&text) {
                assert_eq!(is_true(&other, &Budget::default()), Some(true), "{fault:?}\n{text}");
            } else {
                caught[fault as usize] += u32::from(text.contains("\nnode"));
            }
        }
    }
    assert!(caught.iter().all(|&count| count > 5), "{caught:?}");
}

#[test]
fn a_defence_that_is_left_out_is_missed() {
    let mut missed = 0;
    for text in games(100).map(|statement| super::prove(&statement).unwrap()) {
        for line in text.lines().filter(|line| line.starts_with("reply")).step_by(3).take(3) {
            assert!(!is_accepted(&text.replacen(&format!("{line}\n"), "", 1)), "{text}");
            missed += 1;
        }
    }
    assert!(missed > 10, "{missed}");
}
