//! An answer about a position, as an `expect:` line states it and a certificate claims it.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::game::{MoveLimit, NotationError, Value};

/// An answer about a position, for the player to move. Depths count the winner's turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assertion {
    /// `mate yes` or `mate no`.
    Mate(bool),
    /// `fewest 7`, or `fewest none` if no number of moves mates.
    Fewest(Option<u32>),
    /// `win 2`: the mover wins, and this is the least depth.
    Win(u32),
    /// `loss 1`: the mover loses, and this is the least depth.
    Loss(u32),
    /// `win within 2`: the mover wins at this depth or less.
    WinWithin(u32),
    /// `loss within 1`: the mover loses at this depth or less.
    LossWithin(u32),
    /// `undecided 2`: neither side wins within this depth.
    Undecided(u32),
    /// `draw`: neither side can ever force a win.
    Draw,
}

impl Assertion {
    /// The statement of a value that was sought within this depth.
    pub(crate) fn of_value(value: Value, depth: u32) -> Self {
        match value {
            Value::Win(depth) => Self::Win(depth),
            Value::Loss(depth) => Self::Loss(depth),
            Value::Draw => Self::Draw,
            Value::Undecided => Self::Undecided(depth),
        }
    }

    /// Whether the mover mates within `moves`, or with a depth wins within it, if that follows from this answer.
    /// `own` is the limit on moves that the answer is for.
    pub(super) fn implies(self, own: MoveLimit, moves: MoveLimit, depth: Option<u32>) -> Option<bool> {
        let has_fewer = moves.cap() < own.cap();
        let has_more = moves.cap() > own.cap();
        let mates = match self {
            Self::Fewest(fewest) => Some(fewest.is_some_and(|fewest| moves.allows(fewest))),
            Self::Mate(true) => (!has_fewer).then_some(true),
            // A win in 1 may leave the opponent stuck, which is no mate.
            Self::Win(0..=1) | Self::WinWithin(_) | Self::Undecided(0) => None,
            _ => (!has_more).then_some(false),
        };
        let Some(depth) = depth else { return mates };
        match self {
            _ if mates == Some(true) => Some(depth > 0),
            _ if has_fewer || has_more => None,
            Self::Win(least) => Some(depth >= least),
            Self::WinWithin(most) => (depth >= most).then_some(true),
            Self::Loss(_) | Self::LossWithin(_) | Self::Draw => Some(false),
            Self::Undecided(within) => (depth <= within).then_some(false),
            Self::Mate(_) | Self::Fewest(_) => None,
        }
    }
}

impl FromStr for Assertion {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let lower = text.to_ascii_lowercase();
        let parsed = match lower.split_whitespace().take(4).collect::<Vec<_>>()[..] {
            ["mate", "yes"] => Some(Self::Mate(true)),
            ["mate", "no"] => Some(Self::Mate(false)),
            ["fewest", "none"] => Some(Self::Fewest(None)),
            ["fewest", moves] => moves.parse().ok().map(|moves| Self::Fewest(Some(moves))),
            ["win", depth] => depth.parse().ok().map(Self::Win),
            ["loss", depth] => depth.parse().ok().map(Self::Loss),
            ["win", "within", depth] => depth.parse().ok().map(Self::WinWithin),
            ["loss", "within", depth] => depth.parse().ok().map(Self::LossWithin),
            ["undecided", depth] => depth.parse().ok().map(Self::Undecided),
            ["draw"] => Some(Self::Draw),
            _ => None,
        };
        let forms = "an answer: mate yes|no, fewest N|none, win|loss [within] N, undecided N or draw";
        parsed.ok_or_else(|| NotationError::new(text, forms))
    }
}

impl fmt::Display for Assertion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(true) => f.write_str("mate yes"),
            Self::Mate(false) => f.write_str("mate no"),
            Self::Fewest(Some(moves)) => write!(f, "fewest {moves}"),
            Self::Fewest(None) => f.write_str("fewest none"),
            Self::Win(depth) => write!(f, "win {depth}"),
            Self::Loss(depth) => write!(f, "loss {depth}"),
            Self::WinWithin(depth) => write!(f, "win within {depth}"),
            Self::LossWithin(depth) => write!(f, "loss within {depth}"),
            Self::Undecided(depth) => write!(f, "undecided {depth}"),
            Self::Draw => f.write_str("draw"),
        }
    }
}

impl Serialize for Assertion {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
