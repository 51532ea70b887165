//! What a valid certificate rests on.

use std::fmt;

use serde::{Serialize, Serializer};

/// The rules, or a lemma that `docs/methods/certificates.md` states and proves under this name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Premise {
    /// The rules of the game.
    Rules,
    /// Moves in different components of the squares that are ever empty are independent, and each empties one square.
    Components,
    /// A turn that is of interest only if it changes certain squares may as well begin near them.
    Zones,
    /// A turn can be played wherever the squares that it touches hold the right things.
    Patterns,
    /// A closed set of classes holds every arrangement that moves lead to.
    Classes,
    /// Some cheapest connected set runs along the kept rows and columns.
    HananGrid,
    /// Numbers that satisfy the inequalities of the subset table are lower bounds.
    SubsetCosts,
    /// Labels that no move lowers by more than 1 are lower bounds.
    Labels,
    /// A zone of positions is won if the turns that are checked in it lead into zones that are won.
    Partition,
    /// A tree costs at least the moats that it must enter.
    Moats,
    /// No part of a cheapest tree costs more than attaching its terminals to the rest in another way.
    Exchanges,
    /// A table in which every offer is matched or excused has every part of a cheapest tree.
    PrunedTable,
    /// Every shortest mate passes through a set of stages that is closed under rounds.
    Rounds,
    /// A king with few holes pays a toll on the distance that it covers.
    Travel,
}

impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rules => "the rules",
            Self::Components => "the component lemma",
            Self::Zones => "the zone lemma",
            Self::Patterns => "the pattern lemma",
            Self::Classes => "the class lemma",
            Self::HananGrid => "the Hanan grid lemma",
            Self::SubsetCosts => "the subset lemma",
            Self::Moats => "the moat lemma",
            Self::Exchanges => "the exchange lemma",
            Self::PrunedTable => "the pruned table lemma",
            Self::Labels => "the label lemma",
            Self::Partition => "the partition lemma",
            Self::Rounds => "the round lemma",
            Self::Travel => "the travel lemma",
        })
    }
}

impl Serialize for Premise {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
