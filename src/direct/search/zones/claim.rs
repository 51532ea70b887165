//! What is asked of a zone, and what is proved.

use std::sync::Arc;

use smallvec::SmallVec;

use super::zone::{Pocket, Zone};
use crate::direct::bits::Wide;
use crate::direct::search::tactics::threat::Threat;
use crate::direct::state::Play;
use crate::game::Value;

/// A question about the mover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::direct::search) enum Query {
    /// Who wins, at any depth?
    Winner,
    WinsWithin(u32),
    LosesWithin(u32),
}

impl Query {
    /// Whether a win or loss holds within its depth.
    pub(in crate::direct::search) fn about(value: Value) -> Option<Self> {
        match value {
            Value::Win(depth) => Some(Self::WinsWithin(depth)),
            Value::Loss(depth) => Some(Self::LosesWithin(depth)),
            _ => None,
        }
    }

    /// The question about the next player.
    pub(super) fn next(self) -> Self {
        match self {
            Self::Winner => Self::Winner,
            Self::WinsWithin(depth) => Self::LosesWithin(depth - 1),
            Self::LosesWithin(depth) => Self::WinsWithin(depth),
        }
    }
}

/// What the mover does, or does not do, within a depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Claim {
    Wins(u32),
    Loses(u32),
    NoWin(u32),
    NoLoss(u32),
}

impl Claim {
    /// What is left of this claim against the mover, given what the other player can claim after one more turn.
    pub(super) fn allowing(self, reply: Self) -> Self {
        match reply {
            Self::Wins(depth) => self.or(Self::Loses(depth)),
            Self::NoLoss(depth) => self.or(Self::NoWin(depth + 1)),
            Self::Loses(_) | Self::NoWin(_) => unreachable!("that turn prevails"),
        }
    }

    /// The strongest claim against the mover that follows from either of two.
    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Loses(a), Self::Loses(b)) => Self::Loses(a.max(b)),
            (Self::NoWin(a), Self::NoWin(b)) => Self::NoWin(a.min(b)),
            (Self::Loses(_), weaker) | (weaker, _) => weaker,
        }
    }

    pub(super) fn answers(self, query: Query) -> bool {
        match (query, self) {
            (Query::WinsWithin(asked), Self::Wins(depth))
            | (Query::LosesWithin(asked), Self::Loses(depth)) => depth <= asked,
            (Query::WinsWithin(asked), Self::NoWin(depth))
            | (Query::LosesWithin(asked), Self::NoLoss(depth)) => depth >= asked,
            (_, claim) => matches!(claim, Self::Wins(_) | Self::Loses(_)),
        }
    }
}

/// A claim that holds throughout a zone, with the mover's turn if one turn shows it.
pub(in crate::direct::search) struct Lemma {
    pub(in crate::direct::search) claim: Claim,
    pub(in crate::direct::search) play: Option<Play>,
    pub(super) zone: Zone,
    /// What it rests on. The store keeps these, and leaves none in a lemma that it gives out.
    pub(super) grounds: Grounds,
    /// Its place in the store, once it is there.
    pub(super) id: Option<LemmaId>,
}

impl Lemma {
    pub(super) fn new(claim: Claim, play: Option<Play>, zone: Zone, grounds: Grounds) -> Self {
        Self { claim, play, zone, grounds, id: None }
    }
}

/// Lemmas are numbered as they are proved, so each rests on lower numbers only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LemmaId(pub(super) u32);

/// What a certificate must say of a lemma, besides its zone and its turn.
#[derive(Clone, Default)]
pub(super) struct Grounds {
    /// The lemmas that its turns lead into.
    pub(super) next: SmallVec<[LemmaId; 4]>,
    /// The mates that answer the turns that were not listed.
    pub(super) threats: Option<Arc<[Threat<Wide>]>>,
    /// The pockets whose pawns were tried on each square.
    pub(super) opened: Box<[Pocket]>,
}
