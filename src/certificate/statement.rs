//! The first line of a certificate, and what must be shown to prove it.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::format::{Assertion, Instance, Source};
use crate::game::{Colour, MoveLimit, NotationError, Position};
use crate::runtime::Error;

/// A version of the format. Each has all the evidence of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Version {
    One = 1,
    Two = 2,
}

impl Version {
    /// The version that is written.
    const LATEST: Self = Self::Two;
}

/// A claim about a position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// The position.
    pub position: Position,
    /// The moves allowed in a turn. [`Assertion::Fewest`] pays no heed to it.
    pub moves: MoveLimit,
    /// What is claimed.
    pub claim: Assertion,
}

/// One part of the evidence.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obligation {
    Mate(MoveLimit),
    NoMate(MoveLimit),
    Strategy(Duty),
}

/// What a strategy must achieve for its player, the hero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duty {
    pub(crate) hero: Colour,
    pub(crate) aim: Aim,
    pub(crate) depth: Horizon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The hero wins within the depth, in the hero's turns.
    Win,
    /// The opponent does not win within the depth, in the opponent's turns. If the hero is to move, the turn
    /// that the opponent would have just made counts as one.
    Hold,
}

/// A depth, or `forever`, which is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Horizon {
    Turns(u64),
    Forever,
}

impl Statement {
    /// A statement, true or not.
    pub fn new(position: Position, moves: MoveLimit, claim: Assertion) -> Self {
        Self { position, moves, claim }
    }

    /// The parts of the evidence, in their order.
    pub(crate) fn obligations(&self) -> Vec<Obligation> {
        let mover = self.position.mover();
        let other = self.position.mover().other();
        let strategy = |hero, aim, depth| Some(Obligation::Strategy(Duty { hero, aim, depth }));
        let wins = |hero, depth: u32| strategy(hero, Aim::Win, Horizon::Turns(depth.into()));
        let holds = |hero, depth: u64| strategy(hero, Aim::Hold, Horizon::Turns(depth)).filter(|_| depth > 0);
        let at_most = |moves: u32| MoveLimit::AtMost(moves.into());
        let parts = match self.claim {
            Assertion::Mate(true) => [Some(Obligation::Mate(self.moves)), None],
            Assertion::Mate(false) => [Some(Obligation::NoMate(self.moves)), None],
            Assertion::Fewest(None) => [Some(Obligation::NoMate(MoveLimit::Unlimited)), None],
            Assertion::Fewest(Some(moves)) => [
                Some(Obligation::Mate(at_most(moves))),
                moves.checked_sub(1).map(at_most).map(Obligation::NoMate),
            ],
            Assertion::WinWithin(depth) => [wins(mover, depth), None],
            Assertion::LossWithin(depth) => [wins(other, depth), None],
            Assertion::Win(depth) => [wins(mover, depth), holds(other, depth.saturating_sub(1).into())],
            Assertion::Loss(depth) => [wins(other, depth), holds(mover, depth.into())],
            Assertion::Undecided(depth) => [holds(other, depth.into()), holds(mover, u64::from(depth) + 1)],
            Assertion::Draw => [other, mover].map(|hero| strategy(hero, Aim::Hold, Horizon::Forever)),
        };
        parts.into_iter().flatten().collect()
    }

    pub(crate) fn first_line(&self) -> String {
        let mut instance = Instance::from(self.position.clone());
        instance.moves = Some(self.moves);
        // No string in a position's JSON has a line break, or starts a line with a space of its own.
        let position: String = instance.to_json().lines().map(str::trim_start).collect();
        let version = Version::LATEST as u64;
        format!(r#"{{"certificate": {version}, "position": {position}, "claim": "{}"}}"#, self.claim)
    }

    pub(super) fn read(source: &Source) -> Result<(Self, Version), Error> {
        #[derive(Deserialize)]
        struct Versioned {
            certificate: u64,
        }
        #[derive(Deserialize)]
        struct FirstLine<'a> {
            #[serde(borrow)]
            position: &'a RawValue,
            claim: String,
        }
        let fault =
            |cause: &dyn fmt::Display| source.error(format_args!("this is no certificate: {cause:.200}"));
        if !source.text().trim_start().starts_with('{') {
            return Err(fault(&r#"it does not start with {"certificate": 2, ...}"#).into());
        }
        let not_json = |error: serde_json::Error| fault(&error.to_string());
        let Versioned { certificate } = serde_json::from_str(source.text()).map_err(not_json)?;
        let version = match certificate {
            1 => Version::One,
            2 => Version::Two,
            _ => {
                return Err(source
                    .error(format!("this release reads versions 1 and 2, not {certificate}"))
                    .into());
            }
        };
        let FirstLine { position, claim } = serde_json::from_str(source.text()).map_err(not_json)?;
        if !position.get().starts_with('{') {
            return Err(fault(&"its position is not a JSON object").into());
        }
        let instance = Instance::from_source(&Source::new(
            format!("{}, in its position", source.name()),
            position.get(),
        ))?;
        let claim = claim.parse().map_err(|cause| source.error(cause))?;
        Ok((Self { moves: instance.move_limit(), position: instance.position, claim }, version))
    }
}

impl Duty {
    /// The words after `strategy`.
    pub(crate) fn title(self) -> [&'static str; 2] {
        [
            if self.hero == Colour::White { "white" } else { "black" },
            if self.aim == Aim::Win { "wins" } else { "holds" },
        ]
    }
}

impl FromStr for Horizon {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let horizon =
            if text == "forever" { Some(Self::Forever) } else { text.parse().ok().map(Self::Turns) };
        horizon.ok_or_else(|| NotationError::new(text, "a depth, or `forever`"))
    }
}

impl fmt::Display for Horizon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Turns(turns) => turns.fmt(f),
            Self::Forever => f.write_str("forever"),
        }
    }
}
