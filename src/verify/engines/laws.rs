//! The questions that are asked of a position, and the laws that their answers must obey.
//!
//! - There is a mate within k moves exactly if k is at least the fewest moves.
//! - A position with a mate is a win at depth 1.
//! - Rotating the board, reflecting it or swapping the colours changes no answer.
//!
//! The laws can catch a fault that all the engines share.

use itertools::Itertools;

use super::contestants::Contestants;
use super::question::{Answer, Question};
use super::symmetry::Symmetry;
use crate::format::Instance;
use crate::game::{MoveLimit, Value};
use crate::verify::{Checked, Judge, require};

pub(super) fn check(contestants: &mut Contestants, instance: &Instance, depth: u32) -> Checked {
    let moves = instance.move_limit();
    let fewest_limit = contestants.size.fewest_limit(moves);
    if let Some(fewest_limit) = fewest_limit {
        check_monotone(contestants, moves, fewest_limit)?;
    }
    let mates = contestants.ask(Question::Mate(moves))?.answer == Answer::Mate(true);
    let depth = contestants.size.depth(moves, depth);
    let game = (depth > 0).then_some(Question::Solve(moves, Some(depth)));
    if let Some(game) = game {
        let value = contestants.ask(game)?.answer;
        require(!mates || value == Answer::Value(Value::Win(1)), || {
            format!("there is a mate, and yet `{game}` gives {value}")
        })?;
    }
    let questions = [Some(Question::Mate(moves)), fewest_limit.map(Question::Fewest), game];
    check_symmetries(contestants, &questions.into_iter().flatten().collect_vec())
}

/// Checks that a mate exists for each limit from the fewest moves upwards, and for none below. That includes unlimited
/// moves, for which `classes` answers. The fewest moves are sought only up to `fewest_limit`.
fn check_monotone(contestants: &mut Contestants, moves: MoveLimit, fewest_limit: MoveLimit) -> Checked {
    let found = contestants.ask(Question::Fewest(fewest_limit))?.answer;
    let fewest = if let Answer::Fewest(Some(fewest)) = found { Some(u64::from(fewest)) } else { None };
    let near = fewest.into_iter().flat_map(|fewest| fewest.saturating_sub(1)..=fewest + 1);
    let limits = (0..=2).chain(near).map(MoveLimit::AtMost).chain([moves, MoveLimit::Unlimited]);
    for limit in limits.sorted().dedup().filter(|&limit| fewest.is_some() || limit <= fewest_limit) {
        let mates = fewest.is_some_and(|fewest| MoveLimit::AtMost(fewest) <= limit);
        let answer = contestants.ask(Question::Mate(limit))?.answer;
        require(answer == Answer::Mate(mates), || {
            format!("`{}` gives {answer}, and yet the fewest moves are {found}", Question::Mate(limit))
        })?;
    }
    Ok(())
}

fn check_symmetries(contestants: &mut Contestants, questions: &[Question]) -> Checked {
    for symmetry in Symmetry::ALL {
        let image = symmetry.apply(contestants.position);
        for &question in questions {
            let place = format!("`{question}` after {symmetry}");
            let (after, _) =
                question.put(Judge::Auto, &image, contestants.budget).map_err(|doubt| doubt.at(&place))?;
            let before = contestants.ask(question)?.answer;
            require(after == before, || format!("{place}: {after}, where it was {before}"))?;
        }
    }
    Ok(())
}
