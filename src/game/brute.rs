//! Brute force over the plain rules: the reference that every engine is compared with.
//!
//! It prunes nothing, so it suits small positions only.
//!
//! ```
//! use pushfight::game::{MoveLimit, Position};
//! use pushfight::{Budget, Value, brute};
//!
//! let position: Position = "#O.x".parse()?;
//! assert_eq!(brute::fewest_moves(&position, MoveLimit::Unlimited, &Budget::default())?, Some(1));
//! assert_eq!(brute::value(&position, MoveLimit::AtMost(0), None, &Budget::default())?, Value::Loss(0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::game::{Arrangements, MoveLimit, Position, Value};
use crate::runtime::{Budget, Stop};

/// The fewest moves with which the mover pushes an enemy piece off, if that is within `limit`.
pub fn fewest_moves(position: &Position, limit: MoveLimit, budget: &Budget) -> Result<Option<u32>, Stop> {
    for listed in Arrangements::new(position, limit).within(budget) {
        let (arrangement, moves) = listed?;
        for push in arrangement.pushes_within(budget) {
            if push?.1.winner() == Some(position.mover()) {
                return Ok(Some(moves.len() as u32));
            }
        }
    }
    Ok(None)
}

/// The value at its least depth: by minimax within `depth`, or with no depth by retrograde analysis of every
/// reachable position.
pub fn value(
    position: &Position,
    moves: MoveLimit,
    depth: Option<u32>,
    budget: &Budget,
) -> Result<Value, Stop> {
    let Some(depth) = depth else { return retrograde(position, moves, budget) };
    let mut minimax = Minimax { moves, budget, wins: FxHashMap::default() };
    for turns in 0..=depth {
        if minimax.wins(position, turns)? {
            return Ok(Value::Win(turns));
        }
        if minimax.loses(position, turns)? {
            return Ok(Value::Loss(turns));
        }
    }
    Ok(Value::Undecided)
}

/// The positions after the turns that drop no piece.
pub(crate) fn successors(
    position: &Position,
    moves: MoveLimit,
    budget: &Budget,
) -> Result<FxHashSet<Position>, Stop> {
    let mut successors = FxHashSet::default();
    for listed in Arrangements::new(position, moves).within(budget) {
        for push in listed?.0.pushes_within(budget) {
            let (_, played) = push?;
            successors.extend(played.fallen.is_none().then_some(played.position));
        }
    }
    Ok(successors)
}

struct Minimax<'a> {
    moves: MoveLimit,
    budget: &'a Budget,
    wins: FxHashMap<(Position, u32), bool>,
}

impl Minimax<'_> {
    fn wins(&mut self, position: &Position, turns: u32) -> Result<bool, Stop> {
        let key = (position.clone(), turns);
        if turns == 0 || self.wins.contains_key(&key) {
            return Ok(turns > 0 && self.wins[&key]);
        }
        let mut wins = fewest_moves(position, self.moves, self.budget)?.is_some();
        if !wins {
            for next in successors(position, self.moves, self.budget)? {
                wins = wins || self.loses(&next, turns - 1)?;
            }
        }
        self.wins.insert(key, wins);
        Ok(wins)
    }

    fn loses(&mut self, position: &Position, turns: u32) -> Result<bool, Stop> {
        for listed in Arrangements::new(position, self.moves).within(self.budget) {
            for push in listed?.0.pushes_within(self.budget) {
                let (_, played) = push?;
                let lost = match played.winner() {
                    Some(winner) => winner != position.mover(),
                    None => self.wins(&played.position, turns)?,
                };
                if !lost {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

fn retrograde(root: &Position, moves: MoveLimit, budget: &Budget) -> Result<Value, Stop> {
    let mut positions = vec![root.clone()];
    let mut numbers = FxHashMap::from_iter([(root.clone(), 0)]);
    // `None` for a position with a mate.
    let mut children: Vec<Option<Vec<usize>>> = Vec::new();
    while let Some(position) = positions.get(children.len()).cloned() {
        if fewest_moves(&position, moves, budget)?.is_some() {
            children.push(None);
            continue;
        }
        let number = |next: Position| {
            *numbers.entry(next.clone()).or_insert_with(|| {
                positions.push(next);
                positions.len() - 1
            })
        };
        children.push(Some(successors(&position, moves, budget)?.into_iter().map(number).collect()));
    }
    let mut won = vec![false; children.len()];
    let mut lost = vec![false; children.len()];
    for turns in 0.. {
        budget.check()?;
        let before = (won.clone(), lost.clone());
        for (won, next) in won.iter_mut().zip(&children) {
            *won = turns > 0 && next.as_ref().is_none_or(|next| next.iter().any(|&child| lost[child]));
        }
        for (lost, next) in lost.iter_mut().zip(&children) {
            *lost = next.as_ref().is_some_and(|next| next.iter().all(|&child| won[child]));
        }
        match (won[0], lost[0]) {
            (true, _) => return Ok(Value::Win(turns)),
            (_, true) => return Ok(Value::Loss(turns)),
            _ if turns > 0 && before.0 == won && before.1 == lost => break,
            _ => {}
        }
    }
    Ok(Value::Draw)
}
