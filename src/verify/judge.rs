//! One interface to the engines and to brute force, so that checks can compare them.
//!
//! An unknown answer becomes a [`Doubt`], so it is never taken for agreement. The answers are the engines' own: the
//! checker does not see them first.

use std::fmt;

use serde::{Serialize, Serializer};

use super::{Checked, Doubt};
use crate::backend::{SatSolver, SolverCommand};
use crate::engine::{Check, Engine, MateQuery, SolveQuery, Verdict};
use crate::game::{MoveLimit, Position, Turn, Value, brute};
use crate::runtime::{Budget, Stop};

/// A source of answers that a check can ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Judge {
    /// [`Engine::Auto`].
    Auto,
    /// [`Engine::Search`].
    Search,
    /// [`Engine::Classes`].
    Classes,
    /// [`Engine::Sat`].
    Sat,
    /// [`Engine::Ilp`].
    Ilp,
    /// [Brute force](crate::brute) over the plain rules.
    Brute,
    /// The outside solver of [`Engines::solver`](super::engines::Engines::solver). It answers only about mates.
    External,
}

/// An outside solver, with the engine whose encodings it is given.
#[derive(Clone, Debug)]
pub(super) struct OutsideSolver {
    pub(super) command: SolverCommand,
    pub(super) engine: Engine,
}

impl OutsideSolver {
    pub(super) fn mate(
        &self,
        position: &Position,
        query: MateQuery,
        budget: &Budget,
    ) -> Checked<Option<Mate>> {
        let query = query.engine(self.engine).solver(SatSolver::External(self.command.clone()));
        Judge::External.answer(position, query, budget)
    }
}

/// A mate's number of moves, with its turn unless brute force found it.
pub(super) struct Mate {
    pub(super) moves: u32,
    pub(super) turn: Option<Turn>,
}

impl Judge {
    /// The judges that need no outside program.
    pub const ALL: &[Self] = &[Self::Auto, Self::Search, Self::Classes, Self::Sat, Self::Ilp, Self::Brute];

    fn engine(self) -> Option<Engine> {
        match self {
            Self::Auto => Some(Engine::Auto),
            Self::Search => Some(Engine::Search),
            Self::Classes => Some(Engine::Classes),
            Self::Sat => Some(Engine::Sat),
            Self::Ilp => Some(Engine::Ilp),
            Self::External => Some(Engine::External),
            Self::Brute => None,
        }
    }

    /// Any mate within the limit.
    pub(super) fn mate(
        self,
        position: &Position,
        limit: MoveLimit,
        budget: &Budget,
    ) -> Checked<Option<Mate>> {
        self.ask(position, limit, MateQuery::new(limit), budget)
    }

    /// A mate with the fewest moves, if that is within the limit.
    pub(super) fn fewest(
        self,
        position: &Position,
        limit: MoveLimit,
        budget: &Budget,
    ) -> Checked<Option<Mate>> {
        self.ask(position, limit, MateQuery::new(limit).fewest(), budget)
    }

    fn ask(
        self,
        position: &Position,
        limit: MoveLimit,
        query: MateQuery,
        budget: &Budget,
    ) -> Checked<Option<Mate>> {
        let Some(engine) = self.engine() else {
            let moves = brute::fewest_moves(position, limit, budget).map_err(|stop| self.doubt(stop))?;
            return Ok(moves.map(|moves| Mate { moves, turn: None }));
        };
        self.answer(position, query.engine(engine), budget)
    }

    fn answer(self, position: &Position, query: MateQuery, budget: &Budget) -> Checked<Option<Mate>> {
        let answer = crate::engine::mate(position, &query.check(Check::Never), budget)
            .map_err(|error| self.doubt(error))?;
        match answer.verdict {
            Verdict::Unknown => {
                let stop = answer.stop.unwrap_or(Stop::SolverGaveUp).to_string();
                Err(self.doubt(Doubt::Unknown(answer.note.unwrap_or(stop))))
            }
            _ => Ok(answer.turn.map(|turn| Mate { moves: turn.move_count(), turn: Some(turn) })),
        }
    }

    /// The value of the game, with a line unless brute force found it.
    pub(super) fn solve(
        self,
        position: &Position,
        moves: MoveLimit,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Checked<(Value, Vec<Turn>)> {
        let Some(engine) = self.engine() else {
            let value = brute::value(position, moves, depth, budget).map_err(|stop| self.doubt(stop))?;
            return Ok((value, Vec::new()));
        };
        let query = depth.into_iter().fold(SolveQuery::new(moves).engine(engine), SolveQuery::depth);
        let answer = crate::engine::solve(position, &query, budget).map_err(|error| self.doubt(error))?;
        let value = answer.value.ok_or_else(|| self.doubt(answer.stop.unwrap_or(Stop::SolverGaveUp)))?;
        Ok((value, answer.line))
    }

    fn doubt(self, cause: impl Into<Doubt>) -> Doubt {
        cause.into().at(self)
    }
}

impl fmt::Display for Judge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.engine() {
            Some(engine) => engine.fmt(f),
            None => f.pad("brute"),
        }
    }
}

impl Serialize for Judge {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
