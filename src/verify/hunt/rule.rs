//! The rules that a hunt puts to the test.

use std::fmt;

use serde::{Serialize, Serializer};

/// A bound or a shortcut that can decide an answer alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// The bound for a king that passes few holes round itself.
    Sliding,
    /// The bound from Steiner trees.
    Trees,
    /// The squares and moves that the encodings leave out.
    Scope,
    /// The evidence that the bounds hand over, which the checker must accept.
    Evidence,
    /// The shortcuts of the game search for the last two turns.
    Tactics,
    /// The proofs that a player cannot be left without a push.
    Cage,
    /// The results that the game search proves for whole zones of positions.
    Zones,
    /// The squares that the formula of a turn leaves out, and its reuse in other positions.
    Focus,
}

impl Rule {
    /// Every rule.
    pub const ALL: &[Self] = &[
        Self::Sliding,
        Self::Trees,
        Self::Scope,
        Self::Evidence,
        Self::Tactics,
        Self::Cage,
        Self::Zones,
        Self::Focus,
    ];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sliding => "sliding",
            Self::Trees => "trees",
            Self::Scope => "scope",
            Self::Evidence => "evidence",
            Self::Tactics => "tactics",
            Self::Cage => "cage",
            Self::Zones => "zones",
            Self::Focus => "focus",
        }
    }

    /// Whether it is about games, and so heeds a position's limit on moves.
    pub(super) fn is_about_games(self) -> bool {
        matches!(self, Self::Tactics | Self::Cage | Self::Zones | Self::Focus)
    }

    /// Its share of a hunt's time. The longer a rule's proof, the more it gets.
    pub(super) fn share(self) -> u32 {
        match self {
            Self::Sliding => 6,
            Self::Tactics | Self::Zones => 4,
            Self::Trees => 3,
            Self::Scope | Self::Focus => 2,
            Self::Evidence | Self::Cage => 1,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
