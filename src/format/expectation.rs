//! The answers that a position file says it has, on `expect:` lines.

use std::fmt;
use std::str::FromStr;

use crate::game::NotationError;

/// One expected answer. All but `Fewest` are for the file's own limit on moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    /// `mate yes` or `mate no`.
    Mate(bool),
    /// `fewest 7`, or `fewest none` if no number of moves mates.
    Fewest(Option<u32>),
    /// `win 2`: the mover wins, and this is the least depth.
    Win(u32),
    /// `loss 1`: the mover loses, and this is the least depth.
    Loss(u32),
    /// `undecided 2`: neither side wins within this depth.
    Undecided(u32),
    /// `draw`.
    Draw,
}

impl FromStr for Expectation {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let lower = text.to_ascii_lowercase();
        let parsed = match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["mate", "yes"] => Some(Self::Mate(true)),
            ["mate", "no"] => Some(Self::Mate(false)),
            ["fewest", "none"] => Some(Self::Fewest(None)),
            ["fewest", moves] => moves.parse().ok().map(|moves| Self::Fewest(Some(moves))),
            ["win", depth] => depth.parse().ok().map(Self::Win),
            ["loss", depth] => depth.parse().ok().map(Self::Loss),
            ["undecided", depth] => depth.parse().ok().map(Self::Undecided),
            ["draw"] => Some(Self::Draw),
            _ => None,
        };
        let forms = "an expected answer: mate yes|no, fewest N|none, win N, loss N, undecided N or draw";
        parsed.ok_or_else(|| NotationError::new(text, forms))
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mate(true) => f.write_str("mate yes"),
            Self::Mate(false) => f.write_str("mate no"),
            Self::Fewest(Some(moves)) => write!(f, "fewest {moves}"),
            Self::Fewest(None) => f.write_str("fewest none"),
            Self::Win(depth) => write!(f, "win {depth}"),
            Self::Loss(depth) => write!(f, "loss {depth}"),
            Self::Undecided(depth) => write!(f, "undecided {depth}"),
            Self::Draw => f.write_str("draw"),
        }
    }
}
