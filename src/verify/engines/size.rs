//! Which questions to ask of a position, and which of them brute force can answer. Only counts decide, so the choice is
//! the same on every machine.
//!
//! A [`Size`] is measured once for each position, mainly by listing its arrangements up to a cap. The thresholds only
//! keep a check quick: they decide what is asked, and never what is answered.

use itertools::Itertools;

use super::question::{Answer, Question};
use crate::game::{Arrangements, MoveLimit, Position, Value};
use crate::runtime::Budget;
use crate::verify::{Checked, Judge};

/// The work that brute force may do for one mate, and for one game, counted as arrangements times squares.
const BRUTE_MATE: usize = 400_000;
const BRUTE_GAME: usize = 20_000_000;
/// Listing even the moves of a larger board takes too long.
const BRUTE_SQUARES: usize = 1000;

/// The area of the standard board. Up to it, the fewest moves are sought without a limit, and a game with two moves in
/// a turn is searched.
const SMALL: usize = 26;
/// If a turn has at most this many arrangements, the game is searched to the wanted depth on any board.
const FEW_TURNS: usize = 200;
/// A game with at most this many placements of its pieces is quickly solved to its end.
const TINY_GAME: f64 = 1e5;
/// A deeper game than this is searched only if a file states its depth.
const DEEPEST_GUESS: u32 = 3;

/// When only a file's statements are checked, the work allowed to brute force is divided by this.
const QUICK_DIVISOR: usize = 100;

/// How much is asked about a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Only what its file states, and of the other engines only those that take next to no time.
    Statements,
    Full,
}

impl Effort {
    fn share(self, work: usize) -> usize {
        if self == Self::Full { work } else { work / QUICK_DIVISOR }
    }

    pub(super) fn allows(self, judge: Judge, question: Question) -> bool {
        let is_short_mate = matches!(question, Question::Mate(limit) if limit <= MoveLimit::STANDARD);
        self == Self::Full || judge == Judge::Brute || (judge == Judge::Sat && is_short_mate)
    }
}

pub(super) struct Size {
    pub(super) effort: Effort,
    area: usize,
    /// The ways to place the pieces.
    placements: f64,
    /// The number of moves that each listed arrangement needs, in rising order.
    move_counts: Vec<u32>,
    /// Every arrangement within this many moves has been listed, so brute force can handle this limit.
    fully_listed: MoveLimit,
}

impl Size {
    pub(super) fn of(position: &Position, effort: Effort, budget: &Budget) -> Checked<Self> {
        let area = position.board().area();
        let tiles = position.board().squares().map(|square| position.piece(square)).counts();
        let ln_factorial = |n: &usize| (1..=*n).map(|factor| (factor as f64).ln()).sum::<f64>();
        let placements = (ln_factorial(&area) - tiles.values().map(ln_factorial).sum::<f64>()).exp().round();
        let most = if area <= BRUTE_SQUARES { effort.share(BRUTE_MATE) / area.max(20) } else { 1 };
        let arrangements = Arrangements::new(position, MoveLimit::Unlimited).within(budget).take(most);
        let move_counts: Vec<u32> = arrangements.map_ok(|(_, moves)| moves.len() as u32).try_collect()?;
        let fully_listed = match move_counts.get(most - 1) {
            Some(&moves) => MoveLimit::AtMost(moves.saturating_sub(1).into()),
            None => MoveLimit::Unlimited,
        };
        Ok(Self { effort, area, placements, move_counts, fully_listed })
    }

    /// The limit within which the fewest moves are worth seeking, if there is one.
    pub(super) fn fewest_limit(&self, moves: MoveLimit) -> Option<MoveLimit> {
        if self.area <= SMALL || self.fully_listed == MoveLimit::Unlimited {
            return Some(MoveLimit::Unlimited);
        }
        Some(moves).filter(|&moves| moves != MoveLimit::Unlimited)
    }

    /// The depth, at most the one wanted, to which a game with this many moves a turn is quick to search.
    pub(super) fn depth(&self, moves: MoveLimit, wanted: u32) -> u32 {
        let is_listed = moves <= self.fully_listed;
        if (is_listed && self.turns(moves) <= FEW_TURNS)
            || (moves <= MoveLimit::STANDARD && self.area <= SMALL)
        {
            wanted
        } else {
            wanted.min(is_listed.into())
        }
    }

    /// The next depth to try for a game that is undecided at this one, or `None` if that would be slow. For a tiny game
    /// it is `Some(None)`, which means no limit on the depth.
    pub(super) fn deeper(&self, moves: MoveLimit, depth: u32) -> Option<Option<u32>> {
        if self.placements <= TINY_GAME {
            return Some(None);
        }
        let next = depth.saturating_add(1);
        (next <= DEEPEST_GUESS && self.depth(moves, next) == next).then_some(Some(next))
    }

    /// The number of listed arrangements within this limit. That is all of them if the limit is fully listed.
    fn turns(&self, moves: MoveLimit) -> usize {
        self.move_counts.partition_point(|&needed| moves.allows(needed))
    }

    /// Whether brute force is quick on a question, given `auto`'s answer and the fewest moves if they are known.
    pub(super) fn suits_brute_force(&self, question: Question, answer: Answer, fewest: Option<u32>) -> bool {
        let needed = fewest.map_or(MoveLimit::Unlimited, |moves| MoveLimit::AtMost(moves.into()));
        match question {
            Question::Mate(limit) | Question::Fewest(limit) => limit.min(needed) <= self.fully_listed,
            Question::Solve(moves, _) if moves > self.fully_listed => false,
            Question::Solve(moves, _) if answer == Answer::Value(Value::Win(1)) && needed <= moves => true,
            Question::Solve(moves, depth) => {
                let turns = self.turns(moves) as f64;
                let lines =
                    depth.map_or(f64::INFINITY, |depth| (4.0 * turns + 4.0).powf(2.0 * f64::from(depth)));
                lines.min(self.placements) * turns * self.area as f64 <= self.effort.share(BRUTE_GAME) as f64
            }
        }
    }
}
