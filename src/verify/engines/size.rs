//! Which engines suit a question. Only counts decide, so the choice is the same on every machine.

use itertools::Itertools;

use super::question::{Answer, Question};
use crate::game::{Arrangements, MoveLimit, Position};
use crate::verify::{Checked, Judge};
use crate::{Budget, Value};

/// Arrangements times squares that brute force may list for one mate, and for one game.
const BRUTE_MATE: usize = 400_000;
const BRUTE_GAME: f64 = 2e7;
/// Listing even the moves of a larger board takes too long.
const BRUTE_SQUARES: usize = 1000;

/// Up to this area the fewest moves are sought without limit, and a game of two moves a turn is searched.
const SMALL: usize = 32;

pub(super) struct Size {
    area: usize,
    holes: usize,
    /// The ways to place the pieces.
    placements: f64,
    /// The moves to each arrangement that was listed, in order, and the moves for which that list is complete.
    listed: Vec<u32>,
    reach: MoveLimit,
}

impl Size {
    pub(super) fn of(position: &Position, budget: &Budget) -> Checked<Self> {
        let area = position.board().area();
        let tiles = position.board().squares().map(|square| position.piece(square)).counts();
        let factorial = |n: &usize| (1..=*n).map(|factor| (factor as f64).ln()).sum::<f64>();
        let placements = (factorial(&area) - tiles.values().map(factorial).sum::<f64>()).exp().round();
        let most = if area <= BRUTE_SQUARES { BRUTE_MATE / area.max(20) } else { 1 };
        let arrangements = Arrangements::new(position, MoveLimit::Unlimited).take(most);
        let listed: Vec<u32> =
            arrangements.map(|(_, moves)| budget.check().map(|()| moves.len() as u32)).try_collect()?;
        let reach = match listed.get(most - 1) {
            Some(&moves) => MoveLimit::AtMost(moves.saturating_sub(1).into()),
            None => MoveLimit::Unlimited,
        };
        Ok(Self { area, holes: tiles.get(&None).copied().unwrap_or(0), placements, listed, reach })
    }

    /// The limit within which the fewest moves are worth seeking, if there is one.
    pub(super) fn horizon(&self, moves: MoveLimit) -> Option<MoveLimit> {
        if self.area <= SMALL || self.reach == MoveLimit::Unlimited {
            return Some(MoveLimit::Unlimited);
        }
        Some(moves).filter(|&moves| moves != MoveLimit::Unlimited)
    }

    /// Whether a game with this many moves a turn can be searched at all.
    pub(super) fn has_small_game(&self, moves: MoveLimit) -> bool {
        moves <= self.reach || (moves <= MoveLimit::STANDARD && self.area <= SMALL)
    }

    /// Whether the judge is quick on a question, given `auto`'s answer and the fewest moves if they are known.
    pub(super) fn suits(
        &self,
        judge: Judge,
        question: Question,
        answer: Answer,
        fewest: Option<u32>,
    ) -> bool {
        let needed = fewest.map_or(MoveLimit::Unlimited, |moves| MoveLimit::AtMost(moves.into()));
        match question {
            Question::Mate(limit) if judge == Judge::Classes => limit == MoveLimit::Unlimited,
            Question::Mate(limit) | Question::Fewest(limit) => self.suits_mate(judge, limit.min(needed)),
            Question::Solve(moves, _) if answer == Answer::Value(Value::Win(1)) && needed <= moves => {
                judge == Judge::Search || self.suits_mate(judge, moves)
            }
            Question::Solve(moves, depth) => self.suits_game(judge, moves, depth),
        }
    }

    fn suits_mate(&self, judge: Judge, limit: MoveLimit) -> bool {
        let moves = limit.cap() as usize;
        let size = moves.saturating_mul(self.area);
        let sparse = self.holes <= 6 && moves <= 12 && size <= 1000;
        let tiny = self.reach == MoveLimit::Unlimited && self.listed.len() <= 12 && self.area <= 12;
        match judge {
            Judge::Auto | Judge::Classes => false,
            Judge::Search => {
                moves <= 2 || limit <= self.reach || sparse || (moves <= 5 && self.area <= SMALL)
            }
            Judge::Sat => {
                (moves <= 2 && size <= 50_000) || sparse || tiny || (moves <= 5 && self.area <= SMALL)
            }
            Judge::Ilp => moves <= 3 && self.area <= SMALL && size <= 52,
            Judge::Brute => limit <= self.reach,
        }
    }

    fn suits_game(&self, judge: Judge, moves: MoveLimit, depth: Option<u32>) -> bool {
        let turns = self.listed.partition_point(|&needed| moves.allows(needed)) as f64;
        let lines = depth.map_or(f64::INFINITY, |depth| (4.0 * turns + 4.0).powf(2.0 * f64::from(depth)));
        let is_short = moves.cap() <= 3 && depth.is_some_and(|depth| depth <= 3);
        match judge {
            Judge::Auto | Judge::Classes => false,
            Judge::Search => true,
            Judge::Sat => is_short && self.area <= 16,
            Judge::Ilp => is_short && moves.cap() <= 2 && self.area <= 8,
            Judge::Brute => {
                moves <= self.reach && lines.min(self.placements) * turns * self.area as f64 <= BRUTE_GAME
            }
        }
    }
}
