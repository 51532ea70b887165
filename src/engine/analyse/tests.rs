//! Analyses against brute force, on seeded tiny boards.

use std::num::NonZeroUsize;

use itertools::Itertools;

use super::judge::{Judge, Question};
use super::{AnalyseQuery, choose, review, turns};
use crate::boards::{Family, seeds};
use crate::direct::search::GameSearch;
use crate::direct::tablebase::turns::{merit, value_of_turn, within};
use crate::game::{MoveLimit, Position, Turn, Value, brute, distinct_turns};
use crate::runtime::Budget;

const TINY: Family = Family { widths: 3..=4, heights: 2..=2, letters: "....oOxX", holes: 1..=2, rails: 0.8 };

fn cases(count: u64) -> impl Iterator<Item = (Position, MoveLimit)> {
    seeds(count).map(|seed| (TINY.board(seed).parse().unwrap(), MoveLimit::AtMost(1 + seed / 2 % 2)))
}

fn by_brute_force(position: &Position, turn: &Turn, moves: MoveLimit, depth: Option<u32>) -> Value {
    let played = position.play_within(turn, moves).unwrap();
    let value = match played.winner() {
        Some(winner) if winner == position.mover() => Value::Win(1),
        Some(_) => Value::Loss(0),
        None => value_of_turn(brute::value(&played.position, moves, depth, &Budget::default()).unwrap()),
    };
    within(value, depth)
}

#[test]
fn each_distinct_turn_is_listed_once_with_its_value_best_first() {
    let budget = Budget::default();
    let mut seen = Vec::new();
    for ((position, moves), depth) in
        cases(40).zip([Some(0), Some(1), Some(2), Some(3), None].into_iter().cycle())
    {
        let query = depth.into_iter().fold(AnalyseQuery::new(moves), AnalyseQuery::depth);
        let listed = turns(&position, &query, &budget).unwrap().turns;
        let results = listed.iter().map(|rated| position.play(&rated.turn).unwrap()).collect_vec();
        assert!(results.iter().all_unique() && listed.is_sorted_by_key(|rated| -rated.merit()), "{position}");
        let quiet =
            results.into_iter().filter(|played| played.fallen.is_none()).map(|played| played.position);
        assert_eq!(brute::successors(&position, moves, &budget).unwrap(), quiet.collect(), "{position}");
        for rated in listed.iter().dedup_by(|a, b| a.value == b.value) {
            assert_eq!(rated.value, Some(by_brute_force(&position, &rated.turn, moves, depth)), "{position}");
            seen.extend(rated.value.map(Value::name));
        }
        let chosen = choose(&position, &query, 0, &budget).unwrap();
        let worth = chosen.as_ref().map(|rated| by_brute_force(&position, &rated.turn, moves, depth));
        assert_eq!(worth, listed.first().and_then(|best| best.value), "{position}");
        assert_eq!(worth, chosen.and_then(|rated| rated.value), "{position}");
    }
    assert_eq!(seen.into_iter().unique().count(), 4);
}

#[test]
fn search_with_no_depth_gives_the_values_of_the_table() {
    let budget = Budget::default().with_threads(NonZeroUsize::MIN);
    let mut draws = 0;
    for (position, moves) in cases(20) {
        let turns = distinct_turns(&position, moves, &budget).map(|turn| turn.unwrap().0).collect_vec();
        let questions = turns.iter().map(|turn| Question::Turn(&position, turn));
        let questions = questions.chain([Question::Position(&position)]).collect_vec();
        let table = Judge::new(&position, &AnalyseQuery::new(moves), &budget).unwrap();
        assert!(matches!(table, Judge::Table(_)));
        let search = Judge::Search(vec![GameSearch::new(position.board(), moves, &budget)]);
        let [stored, searched] =
            [table, search].map(|mut judge| judge.answer(&questions, None, &budget).unwrap().values);
        assert_eq!(stored, searched, "{position}");
        draws += usize::from(stored.contains(&Some(Value::Draw)));
    }
    assert!(draws > 0);
}

#[test]
fn a_review_sets_each_turn_beside_a_best_one() {
    let budget = Budget::default();
    let mut mistakes = 0;
    for ((start, moves), depth) in cases(24).zip([Some(2), None, Some(1)].into_iter().cycle()) {
        let mut positions = vec![start.clone()];
        let mut game = Vec::new();
        while let Some(Ok((turn, played))) = distinct_turns(&positions[game.len()], moves, &budget).last() {
            game.push(turn);
            if played.fallen.is_some() || game.len() == 3 {
                break;
            }
            positions.push(played.position);
        }
        let query = depth.into_iter().fold(AnalyseQuery::new(moves), AnalyseQuery::depth);
        for (reviewed, position) in
            review(&start, &game, &query, &budget).unwrap().turns.iter().zip(&positions)
        {
            let value = |turn| by_brute_force(position, turn, moves, reviewed.looked);
            // A result that is known from the rest of the game may lie beyond the depth.
            let is_decided = reviewed.value.unwrap().depth().is_some();
            let played = by_brute_force(position, &reviewed.turn, moves, depth.filter(|_| !is_decided));
            let best = brute::value(position, moves, reviewed.looked, &budget).unwrap();
            assert_eq!((reviewed.value, reviewed.best_value), (Some(played), Some(best)), "{position}");
            assert_eq!(reviewed.best_turn.as_ref().map(value), Some(best), "{position}");
            assert_eq!(
                reviewed.mistake().is_some(),
                played.name() != best.name() && merit(played) < merit(best)
            );
            mistakes += usize::from(reviewed.mistake().is_some());
        }
    }
    assert!(mistakes > 2);
}

#[test]
fn a_shallow_review_works_back_to_the_turn_that_lost() {
    let budget = Budget::default();
    let moves = MoveLimit::AtMost(1);
    let any: Position = "-###-\nOOo..\n..xX.\n-###-".parse().unwrap();
    let table = crate::direct::tablebase::quick_table(&any, moves, &budget).unwrap();
    let exact = AnalyseQuery::new(moves).table(table.clone());
    // Find a won position with a turn that loses slowly. After that turn, both sides play perfectly.
    let options = |position: &Position| turns(position, &exact, &budget).unwrap().turns;
    let mut reached = vec![table.example().unwrap()];
    let (start, blunder) = (0..)
        .find_map(|next| {
            let position = reached[next].clone();
            let options = options(&position);
            let results = options.iter().map(|rated| position.play(&rated.turn).unwrap().position);
            reached.extend(results.filter(|result| result.winner().is_none()));
            let is_won = matches!(options.first()?.value, Some(Value::Win(2..)));
            let slow = options.iter().find(|rated| is_won && matches!(rated.value, Some(Value::Loss(3..))));
            slow.map(|rated| (position, rated.turn.clone()))
        })
        .unwrap();
    let mut position = start.play(&blunder).unwrap().position;
    let mut game = vec![blunder];
    while position.winner().is_none()
        && let Some(best) = options(&position).into_iter().next()
    {
        position = position.play(&best.turn).unwrap().position;
        game.push(best.turn);
    }
    let found = review(&start, &game, &AnalyseQuery::new(moves).depth(1), &budget).unwrap();
    assert_eq!(found.turns.iter().positions(|turn| turn.mistake().is_some()).collect_vec(), [0]);
    assert!(found.turns[0].looked > Some(3) && found.reach().contains("working back"), "{found:?}");
}
