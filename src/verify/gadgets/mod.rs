//! The gadget lemmas of the Q3SAT reduction, checked exhaustively over the plain rules.
//!
//! Most are the contracts in the gadgets' files. The others need a gadget's real neighbours.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::gadget::Ruling;
//! use pushfight::reduce::q3sat::Gadgets;
//! use pushfight::verify::gadgets::Trial;
//!
//! let trial = Trial::all().into_iter().find(|trial| trial.to_string() == "bridge, m = 2").unwrap();
//! assert!(matches!(trial.run(&Gadgets::default(), &Budget::default())?.ruling, Ruling::Holds));
//! # Ok::<(), pushfight::Error>(())
//! ```

mod boards;
#[cfg(test)]
pub(crate) mod breaks;
mod claims;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::gadget::{Inspection, Role};
use crate::reduce::q3sat::{Formula, Gadgets};
use crate::runtime::{Budget, Error};
pub use claims::Examined;
pub(crate) use claims::{Contracts, GadgetAtSize};

/// One lemma, for one size of its gadget. It displays as its name.
#[derive(Clone, Debug)]
pub struct Trial(Lemma);

#[derive(Clone, Debug)]
enum Lemma {
    MoveWasting { columns: u32 },
    ConfinedWasting,
    Passage { role: Role, size: u32 },
    WholeBoard { name: &'static str, formula: Formula },
}

impl Trial {
    /// Every lemma, for several sizes.
    pub fn all() -> Vec<Self> {
        let gadgets = Gadgets::default();
        let wasting = [4, 7].map(|columns| Lemma::MoveWasting { columns });
        let sizes = |role| gadgets.passage(role).sizes().map(move |size| Lemma::Passage { role, size });
        let boards = boards::samples().map(|(name, formula)| Lemma::WholeBoard { name, formula });
        wasting.into_iter().chain(Role::ALL.into_iter().flat_map(sizes)).chain(boards).map(Self).collect()
    }

    /// The lemmas that the board of these gadgets rests on.
    pub(crate) fn of(gadgets: &Gadgets) -> Vec<Self> {
        if gadgets.has_corridors { vec![Self(Lemma::ConfinedWasting)] } else { Self::all() }
    }

    /// Checks the lemma on these gadgets.
    pub fn run(&self, gadgets: &Gadgets, budget: &Budget) -> Result<Inspection, Error> {
        match &self.0 {
            Lemma::MoveWasting { columns } => boards::check_move_wasting(gadgets, *columns, budget),
            Lemma::ConfinedWasting => boards::check_confined_wasting(gadgets, budget),
            Lemma::Passage { role, size } => gadgets.passage(*role).check(*size, budget),
            Lemma::WholeBoard { formula, .. } => boards::check_whole(gadgets, formula, budget),
        }
    }

    /// What the lemma says.
    pub fn lemma(&self) -> &'static str {
        match self.0 {
            Lemma::MoveWasting { .. } => "White must spend both moves here, and Black must push here",
            Lemma::ConfinedWasting => {
                "White must spend every move in or near the gadget, and Black has one to spare"
            }
            Lemma::Passage { role, .. } => match role {
                Role::Existential => "the two exits push out p + 1 pawns below or p above",
                Role::Universal => "Black can force either value, and White can always leave",
                Role::Bridge => "every push is forced, up to the first clause's row",
                Role::Clause => "the king passes exactly if the middle column has a hole",
                Role::Reward => "the king that enters pushes the black pawn off",
            },
            Lemma::WholeBoard { .. } => {
                "White wins after the last clause only, exactly if the formula is true"
            }
        }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Lemma::MoveWasting { columns } => write!(f, "move-wasting, {columns} columns before it"),
            Lemma::ConfinedWasting => write!(f, "move-wasting, with its corridor"),
            Lemma::Passage { role, size } => match role {
                Role::Existential => write!(f, "core, p = {size}"),
                Role::Universal => write!(f, "universal variable, p = {size}"),
                Role::Bridge | Role::Reward => write!(f, "{role}, m = {size}"),
                Role::Clause => write!(f, "clause, holes = {size}"),
            },
            Lemma::WholeBoard { name, formula } => {
                write!(f, "whole board, p = {}, {name}", formula.normalised().stretch())
            }
        }
    }
}
