//! The questions that the search over zones asks, and the lemmas that answer them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::zone::{Pocket, Zone};
use crate::direct::bits::Wide;
use crate::direct::search::tactics::threat::Threat;
use crate::direct::state::BitTurn;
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

    /// The question to ask after one turn. A depth counts the winner's turns, so only those take one off it.
    pub(super) fn next(self) -> Self {
        match self {
            Self::Winner => Self::Winner,
            Self::WinsWithin(depth) => Self::LosesWithin(depth - 1),
            Self::LosesWithin(depth) => Self::WinsWithin(depth),
        }
    }
}

/// What is proved of the mover: a win or a loss within this depth, or that there is no such win or loss.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::direct::search) enum Claim {
    Wins(u32),
    Loses(u32),
    NoWin(u32),
    NoLoss(u32),
}

impl Claim {
    /// Takes one more of the mover's turns into account. `self` is what the earlier turns have shown, and
    /// `reply` is what is proved of the opponent after this one. The turn must have failed, so that the
    /// opponent wins or holds out.
    pub(super) fn allowing(self, reply: Self) -> Self {
        match reply {
            Self::Wins(depth) => self.or(Self::Loses(depth)),
            Self::NoLoss(depth) => self.or(Self::NoWin(depth + 1)),
            Self::Loses(_) | Self::NoWin(_) => unreachable!("that turn succeeds"),
        }
    }

    /// The strongest claim that follows if one of these two holds, each of which is `Loses` or `NoWin`. A
    /// player who loses does not win at any depth.
    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Loses(a), Self::Loses(b)) => Self::Loses(a.max(b)),
            (Self::NoWin(a), Self::NoWin(b)) => Self::NoWin(a.min(b)),
            (Self::Loses(_), weaker) | (weaker, _) => weaker,
        }
    }

    /// Whether the claim settles the query, either way. A win for one player rules out the other's at every
    /// depth.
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

/// A claim that holds throughout a zone.
pub(in crate::direct::search) struct Lemma {
    pub(in crate::direct::search) claim: Claim,
    /// The mover's turn that shows the claim, if that is `Wins` or `NoLoss`.
    pub(in crate::direct::search) turn: Option<BitTurn>,
    pub(super) zone: Zone,
    /// What the lemma rests on. The store takes these, so they are empty in a lemma that it has kept or given
    /// out.
    pub(super) premises: Premises,
    /// Its place in the store, once it is there.
    pub(super) id: Option<LemmaId>,
}

impl Lemma {
    pub(super) fn new(claim: Claim, turn: Option<BitTurn>, zone: Zone, premises: Premises) -> Self {
        Self { claim, turn, zone, premises, id: None }
    }
}

/// Lemmas are numbered as they are proved, so each rests on lower numbers only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LemmaId(pub(super) u32);

/// What a certificate must say of a lemma, besides its zone and its turn.
#[derive(Clone, Default)]
pub(super) struct Premises {
    /// The lemmas that its turns lead into.
    pub(super) next: SmallVec<[LemmaId; 4]>,
    /// The mates that answer the turns that were not listed.
    pub(super) threats: Option<Arc<[Threat<Wide>]>>,
    /// The pockets whose pawns were tried on each square.
    pub(super) opened: Box<[Pocket]>,
}
