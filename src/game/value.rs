//! The value of a game, and what a game engine has proved about it so far.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::game::Turn;

/// Who wins, for the player to move. Depths count the winner's turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// The mover wins within this many turns.
    Win(u32),
    /// The opponent wins within this many turns; 0 if the mover has no push that keeps their pieces on.
    Loss(u32),
    /// Neither side can ever force a win.
    Draw,
    /// Neither side can force a win within the depth that was asked about.
    Undecided,
}

impl Value {
    /// The depth of a win or loss.
    pub fn depth(self) -> Option<u32> {
        match self {
            Self::Win(depth) | Self::Loss(depth) => Some(depth),
            Self::Draw | Self::Undecided => None,
        }
    }

    /// The value without its depth: `win`, `loss`, `draw` or `undecided`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Win(_) => "win",
            Self::Loss(_) => "loss",
            Self::Draw => "draw",
            Self::Undecided => "undecided",
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.depth().map_or(Ok(()), |depth| write!(f, " in {depth}"))
    }
}

/// What a game engine has proved so far. It outlives an engine that is interrupted.
#[derive(Debug, Default)]
pub(crate) struct GameProgress(Mutex<Proved>);

#[derive(Debug, Default)]
struct Proved {
    /// Neither side wins within this depth.
    ruled_out: Option<u32>,
    /// A win or a loss, perhaps not at its least depth.
    value: Option<Value>,
}

impl GameProgress {
    fn lock(&self) -> MutexGuard<'_, Proved> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn rule_out(&self, depth: u32) {
        self.lock().ruled_out = Some(depth);
    }

    pub(crate) fn prove(&self, value: Value) {
        self.lock().value = Some(value);
    }

    pub(crate) fn ruled_out(&self) -> Option<u32> {
        self.lock().ruled_out
    }

    pub(crate) fn proved(&self) -> Option<Value> {
        self.lock().value
    }

    /// The least depth still in question.
    pub(crate) fn next_depth(&self) -> u32 {
        self.ruled_out().map_or(0, |depth| depth + 1)
    }
}

/// A value, and for a win or loss a game that shows it. The line has not been replayed yet.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) value: Value,
    pub(crate) line: Vec<Turn>,
}

impl Solution {
    /// For a game that nobody wins: a draw, or undecided if a depth was given.
    pub(crate) fn no_winner(depth: Option<u32>) -> Self {
        Self { value: depth.map_or(Value::Draw, |_| Value::Undecided), line: Vec::new() }
    }
}
