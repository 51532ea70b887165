//! Turns, their notation, and the number of moves that one may have.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::{NotationError, Square};

/// A move, or the pushing king's step, written `d1-a2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Where the piece starts.
    pub from: Square,
    /// Where it ends.
    pub to: Square,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.from.fmt(f)?;
        f.write_str("-")?;
        self.to.fmt(f)
    }
}

impl FromStr for Step {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let (from, to) =
            text.split_once('-').ok_or_else(|| NotationError::new(text.trim(), "a step, such as c2-d2"))?;
        Ok(Self { from: from.trim().parse()?, to: to.trim().parse()? })
    }
}

/// Some moves and then a push, written `d1-a2,d3-c3,c2-d2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Turn {
    moves: Vec<Step>,
    push: Step,
}

impl Turn {
    /// A turn from its parts. [`Position::play`](super::Position::play) says whether it is legal.
    pub fn new(moves: Vec<Step>, push: Step) -> Self {
        Self { moves, push }
    }

    /// The moves, in order.
    pub fn moves(&self) -> &[Step] {
        &self.moves
    }

    /// The pushing king's step.
    pub fn push(&self) -> Step {
        self.push
    }

    /// The number of moves, not counting the push.
    pub fn move_count(&self) -> u32 {
        u32::try_from(self.moves.len()).unwrap_or(u32::MAX)
    }

    /// The same turn with each run of moves by one piece joined into one move, or none.
    pub(crate) fn joined(self) -> Self {
        let mut moves: Vec<Step> = Vec::with_capacity(self.moves.len());
        for mut step in self.moves {
            if let Some(last) = moves.pop_if(|last| last.to == step.from) {
                step.from = last.from;
            }
            if step.from != step.to {
                moves.push(step);
            }
        }
        Self { moves, push: self.push }
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.moves.iter().try_for_each(|step| step.fmt(f).and_then(|()| f.write_str(",")))?;
        self.push.fmt(f)
    }
}

impl FromStr for Turn {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let (moves, push) = match text.rsplit_once(',') {
            Some((moves, push)) => (moves.split(',').map(str::parse).collect::<Result<_, _>>()?, push),
            None => (Vec::new(), text),
        };
        Ok(Self { moves, push: push.parse()? })
    }
}

impl Serialize for Turn {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// How many moves may come before the push. A smaller limit sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MoveLimit {
    /// This many or fewer.
    AtMost(u64),
    /// Any number.
    Unlimited,
}

impl MoveLimit {
    /// The two moves of the original game.
    pub const STANDARD: Self = Self::AtMost(2);

    /// Whether a turn may have this many moves.
    pub fn allows(self, moves: u32) -> bool {
        moves <= self.cap()
    }

    /// The limit as a count. No turn that fits in memory has more moves than the largest count.
    pub(crate) fn cap(self) -> u32 {
        match self {
            Self::AtMost(moves) => u32::try_from(moves).unwrap_or(u32::MAX),
            Self::Unlimited => u32::MAX,
        }
    }
}

impl fmt::Display for MoveLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtMost(moves) => moves.fmt(f),
            Self::Unlimited => f.write_str("unlimited"),
        }
    }
}

impl FromStr for MoveLimit {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        if text.eq_ignore_ascii_case("unlimited") {
            Ok(Self::Unlimited)
        } else if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(Self::AtMost(text.parse().unwrap_or(u64::MAX)))
        } else {
            Err(NotationError::new(text, "a number of moves from 0, or `unlimited`"))
        }
    }
}

impl Serialize for MoveLimit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::AtMost(moves) => serializer.serialize_u64(*moves),
            Self::Unlimited => serializer.collect_str(self),
        }
    }
}
