//! The questions that engines are compared on.

use std::fmt;

use crate::engine::MateQuery;
use crate::game::{MoveLimit, Position, Turn, Value};
use crate::runtime::Budget;
use crate::verify::judge::OutsideSolver;
use crate::verify::{Checked, Judge};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Mate(MoveLimit),
    Fewest(MoveLimit),
    /// Without a depth only the winner is compared, as the depth found need not be the least.
    Solve(MoveLimit, Option<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Mate(bool),
    Fewest(Option<u32>),
    Value(Value),
    /// `win`, `loss` or `draw`.
    Outcome(&'static str),
}

impl Question {
    /// Whether it is about turns with this limit on moves.
    pub(super) fn is_for(self, moves: MoveLimit) -> bool {
        let (Self::Mate(limit) | Self::Fewest(limit) | Self::Solve(limit, _)) = self;
        limit == moves
    }

    /// An outside solver's answer about a mate, given the mate that is known, if one is.
    ///
    /// The solver is asked only about as many moves as that mate has, and never about unlimited moves, since one that
    /// always says no would be asked about more and more. It is not asked about a game, which takes thousands of
    /// queries that would each start it afresh.
    pub(super) fn put_outside(
        self,
        solver: &OutsideSolver,
        known: Option<&Turn>,
        position: &Position,
        budget: &Budget,
    ) -> Checked<Option<Answer>> {
        let (Self::Mate(limit) | Self::Fewest(limit)) = self else { return Ok(None) };
        let limit = known.map_or(limit, |mate| MoveLimit::AtMost(mate.move_count().into()));
        if limit == MoveLimit::Unlimited {
            return Ok(None);
        }
        let query = MateQuery::new(limit);
        Ok(Some(match self {
            Self::Mate(_) => Answer::Mate(solver.mate(position, query, budget)?.is_some()),
            _ => Answer::Fewest(solver.mate(position, query.fewest(), budget)?.map(|mate| mate.moves)),
        }))
    }

    /// A judge's answer, with the turns that show it.
    pub(super) fn put(
        self,
        judge: Judge,
        position: &Position,
        budget: &Budget,
    ) -> Checked<(Answer, Vec<Turn>)> {
        let (answer, mate) = match self {
            Self::Mate(limit) => {
                judge.mate(position, limit, budget).map(|mate| (Answer::Mate(mate.is_some()), mate))?
            }
            Self::Fewest(limit) => {
                let mate = judge.fewest(position, limit, budget)?;
                (Answer::Fewest(mate.as_ref().map(|mate| mate.moves)), mate)
            }
            Self::Solve(moves, depth) => {
                let (value, line) = judge.solve(position, moves, depth, budget)?;
                return Ok((depth.map_or(Answer::Outcome(value.name()), |_| Answer::Value(value)), line));
            }
        };
        Ok((answer, mate.and_then(|mate| mate.turn).into_iter().collect()))
    }
}

impl fmt::Display for Question {
    /// Writes the command that asks it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(limit) => write!(f, "mate --moves {limit}"),
            Self::Fewest(limit) => write!(f, "mate --fewest --moves {limit}"),
            Self::Solve(moves, Some(depth)) => write!(f, "solve --moves {moves} --depth {depth}"),
            Self::Solve(moves, None) => write!(f, "solve --moves {moves}"),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(mates) => f.write_str(if *mates { "yes" } else { "no" }),
            Self::Fewest(Some(moves)) => moves.fmt(f),
            Self::Fewest(None) => f.write_str("none"),
            Self::Value(value) => value.fmt(f),
            Self::Outcome(name) => f.write_str(name),
        }
    }
}
