//! The checker against brute force and against bad files. No engine takes part.

mod files;
mod lemmas;
mod rejections;
mod zones;

use super::{Assertion, Statement, Validity, check};
use crate::game::{MoveLimit, Value, brute};
use crate::runtime::Budget;

/// A certificate for a board whose rows are given with spaces between them.
fn certificate(rows: &str, moves: &str, claim: &str, evidence: &str) -> String {
    let position = rows.replace(' ', "\n").parse().unwrap();
    let statement = Statement::new(position, moves.parse().unwrap(), claim.parse().unwrap());
    format!("{}\n{}\nend\n", statement.first_line(), evidence.replace("; ", "\n"))
}

fn validity(text: &str) -> Validity {
    check(text.as_bytes(), &Budget::default()).unwrap().validity
}

/// Whether a statement is true, by brute force.
pub(crate) fn is_true(Statement { position, moves, claim }: &Statement, budget: &Budget) -> Option<bool> {
    let value = |depth| brute::value(position, *moves, depth, budget).ok();
    let fewest = |limit| brute::fewest_moves(position, limit, budget).ok();
    Some(match *claim {
        Assertion::Mate(mates) => fewest(*moves)?.is_some() == mates,
        Assertion::Fewest(moves) => fewest(MoveLimit::Unlimited)? == moves,
        Assertion::Win(depth) => value(Some(depth))? == Value::Win(depth),
        Assertion::Loss(depth) => value(Some(depth))? == Value::Loss(depth),
        Assertion::WinWithin(depth) => matches!(value(Some(depth))?, Value::Win(_)),
        Assertion::LossWithin(depth) => matches!(value(Some(depth))?, Value::Loss(_)),
        Assertion::Undecided(depth) => value(Some(depth))? == Value::Undecided,
        Assertion::Draw => value(None)? == Value::Draw,
    })
}
