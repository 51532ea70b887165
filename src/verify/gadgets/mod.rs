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

use crate::reduce::q3sat::Gadgets;
use crate::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lemma {
    MoveWasting,
    Core,
    Universal,
    Bridge,
    Clause,
    Reward,
    WholeBoard,
}

impl Lemma {
    pub(crate) fn claim(self) -> &'static str {
        match self {
            Self::MoveWasting => {
                "White must spend both moves here, Black must push here, and the cycle repeats"
            }
            Self::Core => "there are exactly two exits, which push out p + 1 pawns below or p above",
            Self::Universal => "Black can force either value, and White can always leave with one",
            Self::Bridge => "every push is forced, and the king comes out on the first clause's row",
            Self::Clause => {
                "the king passes exactly if the middle column has a hole, and has no other way out"
            }
            Self::Reward => "the king that enters goes on to push the black pawn off",
            Self::WholeBoard => {
                "White wins only after the last clause, and can force that exactly if the formula is true"
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Holds,
    Fails(String),
    Unknown(Stop),
}

/// One lemma, checked for one size of its gadget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LemmaCheck {
    pub(crate) lemma: Lemma,
    /// The gadget and its size, such as `core, p = 3`.
    pub(crate) name: String,
    pub(crate) positions: u64,
    pub(crate) outcome: Outcome,
}

/// Checks every lemma for several sizes.
pub(crate) fn check_all(gadgets: &Gadgets, budget: &Budget) -> Vec<LemmaCheck> {
    check_some(gadgets, budget, |_| true)
}

/// Checks the lemmas that are wanted.
pub(crate) fn check_some(
    gadgets: &Gadgets,
    budget: &Budget,
    wanted: impl Fn(Lemma) -> bool,
) -> Vec<LemmaCheck> {
    let mut checks = Vec::new();
    let mut run = |lemma, name: String, check: &dyn Fn(&mut Tally<'_>) -> Checked| {
        if !wanted(lemma) {
            return;
        }
        budget.report(format_args!("{name}"));
        let mut tally = Tally { budget, positions: 0 };
        let outcome = match check(&mut tally) {
            Ok(()) => Outcome::Holds,
            Err(Halt::Refuted(reason)) => Outcome::Fails(reason),
            Err(Halt::Stopped(stop)) => Outcome::Unknown(stop),
        };
        checks.push(LemmaCheck { lemma, name, positions: tally.positions, outcome });
    };
    for width in [4, 7] {
        let name = format!("move-wasting, {width} columns before it");
        run(Lemma::MoveWasting, name, &|tally| move_wasting::check(gadgets, width, tally));
    }
    for p in 1..=8 {
        run(Lemma::Core, format!("core, p = {p}"), &|tally| variables::check_core(gadgets, p, tally));
    }
    for p in 1..=8 {
        let name = format!("universal variable, p = {p}");
        run(Lemma::Universal, name, &|tally| variables::check_universal(gadgets, p, tally));
    }
    for m in 0..=4 {
        run(Lemma::Bridge, format!("bridge, m = {m}"), &|tally| passages::check_bridge(gadgets, m, tally));
    }
    for holes in 0..=3 {
        let name = format!("clause, holes = {holes}");
        run(Lemma::Clause, name, &|tally| passages::check_clause(gadgets, holes, tally));
    }
    for m in 0..=4 {
        run(Lemma::Reward, format!("reward, m = {m}"), &|tally| passages::check_reward(gadgets, m, tally));
    }
    for (name, formula) in boards::samples() {
        let name = format!("whole board, p = {}, {name}", formula.normalised().stretch());
        run(Lemma::WholeBoard, name, &|tally| boards::check(gadgets, &formula, tally));
    }
    checks
}

/// Why a check ended early.
#[derive(Debug, PartialEq, Eq)]
enum Halt {
    Refuted(String),
    Stopped(Stop),
}

type Checked<T = ()> = Result<T, Halt>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Halt::Refuted(fault())) }
}

/// Counts the positions that one check examines.
struct Tally<'a> {
    budget: &'a Budget,
    positions: u64,
}

impl Tally<'_> {
    fn count(&mut self) -> Checked {
        self.budget.check().map_err(Halt::Stopped)?;
        self.positions += 1;
        Ok(())
    }
}
