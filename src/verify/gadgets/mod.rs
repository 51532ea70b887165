//! The gadget lemmas, checked exhaustively over the plain rules on the pictures that the reduction stamps.
//!
//! The move-wasting lemma is checked under the full rules. It entitles the others to the game in which White
//! only pushes and Black only moves pawns.

mod boards;
#[cfg(test)]
pub(crate) mod breaks;
mod move_wasting;
mod passages;
#[cfg(test)]
mod tests;
mod turns;
mod variables;
mod walk;

use std::fmt;

use serde::Serialize;

use super::{Checked, Claim, Doubt, Facts, Judge, Record, require};
use crate::reduce::q3sat::{Formula, Gadgets};
use crate::runtime::Budget;

/// One lemma, for one size of its gadget.
#[derive(Clone, Debug)]
pub(crate) enum Trial {
    MoveWasting { columns: u32 },
    Core { p: u32 },
    Universal { p: u32 },
    Bridge { m: u32 },
    Clause { holes: u32 },
    Reward { m: u32 },
    WholeBoard { name: &'static str, formula: Formula },
}

impl Trial {
    /// Every lemma, for several sizes.
    pub(crate) fn all() -> Vec<Self> {
        let mut all = Vec::from([4, 7].map(|columns| Self::MoveWasting { columns }));
        all.extend((1..=8).map(|p| Self::Core { p }));
        all.extend((1..=8).map(|p| Self::Universal { p }));
        all.extend((0..=4).map(|m| Self::Bridge { m }));
        all.extend((0..=3).map(|holes| Self::Clause { holes }));
        all.extend((0..=4).map(|m| Self::Reward { m }));
        all.extend(boards::samples().map(|(name, formula)| Self::WholeBoard { name, formula }));
        all
    }

    fn lemma(&self) -> &'static str {
        match self {
            Self::MoveWasting { .. } => "White must spend both moves here, and Black must push here",
            Self::Core { .. } => "the two exits push out p + 1 pawns below or p above",
            Self::Universal { .. } => "Black can force either value, and White can always leave",
            Self::Bridge { .. } => "every push is forced, up to the first clause's row",
            Self::Clause { .. } => "the king passes exactly if the middle column has a hole",
            Self::Reward { .. } => "the king that enters pushes the black pawn off",
            Self::WholeBoard { .. } => {
                "White wins after the last clause only, exactly if the formula is true"
            }
        }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MoveWasting { columns } => write!(f, "move-wasting, {columns} columns before it"),
            Self::Core { p } => write!(f, "core, p = {p}"),
            Self::Universal { p } => write!(f, "universal variable, p = {p}"),
            Self::Bridge { m } => write!(f, "bridge, m = {m}"),
            Self::Clause { holes } => write!(f, "clause, holes = {holes}"),
            Self::Reward { m } => write!(f, "reward, m = {m}"),
            Self::WholeBoard { name, formula } => {
                write!(f, "whole board, p = {}, {name}", formula.normalised().stretch())
            }
        }
    }
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Examined {
    positions: u64,
    lemma: &'static str,
}

impl Facts for Examined {
    const COLUMNS: &[&str] = &["positions", "lemma"];

    fn cells(&self) -> Vec<String> {
        vec![self.positions.to_string(), self.lemma.into()]
    }
}

impl Claim for Gadgets {
    type Input = Trial;
    type Facts = Examined;

    fn examine(&self, trial: &Trial, record: &mut Record<Examined>, budget: &Budget) -> Checked {
        let tally = &mut Tally { budget, positions: 0 };
        let checked = match *trial {
            Trial::MoveWasting { columns } => move_wasting::check(self, columns, tally),
            Trial::Core { p } => variables::check_core(self, p, tally),
            Trial::Universal { p } => variables::check_universal(self, p, tally),
            Trial::Bridge { m } => passages::check_bridge(self, m, tally),
            Trial::Clause { holes } => passages::check_clause(self, holes, tally),
            Trial::Reward { m } => passages::check_reward(self, m, tally),
            Trial::WholeBoard { ref formula, .. } => boards::check(self, formula, tally),
        };
        record.facts = Examined { positions: tally.positions, lemma: trial.lemma() };
        checked.map(|()| record.engines.push(Judge::Brute))
    }
}

/// Counts the positions that one check examines.
struct Tally<'a> {
    budget: &'a Budget,
    positions: u64,
}

impl Tally<'_> {
    fn count(&mut self) -> Checked {
        self.budget.check()?;
        self.positions += 1;
        Ok(())
    }
}
