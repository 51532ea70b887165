//! The lemma that the reward cannot be reached early, on whole boards.
//!
//! It needs the real neighbours of each gadget, since a winning turn may move the king through any holes. The
//! same walk shows that the gadgets fit together as their own lemmas assume.

use super::turns::can_mate;
use super::walk::{Black, Walk};
use super::{Checked, Doubt, Tally, require};
use crate::reduce::q3sat::{self, Formula, Gadgets};

/// Formulas with few or no clauses, and with either quantifier last.
pub(super) fn samples() -> impl Iterator<Item = (&'static str, Formula)> {
    let samples = [
        ("no clause", "p cnf 0 0"),
        ("an empty clause", "0"),
        ("forall x exists y: x = y", "a 1 0 e 2 0 1 -2 0 -1 2 0"),
        ("exists y forall x: x = y", "e 2 0 a 1 0 1 -2 0 -1 2 0"),
        ("exists x: x, x, not x", "e 1 0 1 0 1 0 -1 0"),
        ("forall x: three tautologies", "a 1 0 1 -1 0 1 -1 0 1 -1 0"),
    ];
    samples.into_iter().map(|(name, text)| (name, text.parse().expect("the sample is a formula")))
}

pub(super) fn check(gadgets: &Gadgets, formula: &Formula, tally: &mut Tally<'_>) -> Checked {
    let board = q3sat::board_from(gadgets, formula).map_err(|cause| Doubt::Refuted(cause.to_string()))?;
    let entrance = board.reward_entrance;
    let walk = Walk::explore(&board.instance().position, Black::Moves, tally, |position, king, tally| {
        let mates = can_mate(position, tally)?;
        let arrived = king.row() == entrance.row() && king.column() >= entrance.column();
        require(arrived || !mates, || format!("White wins early, from {king}:\n{position}"))?;
        Ok(mates)
    })?;
    let truth = formula.truth_by_enumeration(tally.budget)?;
    require(walk.forced(|_| true)[0] == truth, || {
        format!("the formula is {truth}, but White {} force the win", if truth { "cannot" } else { "can" })
    })
}
