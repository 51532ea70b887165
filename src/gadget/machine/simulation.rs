//! Whether one state is at least as good for White as another: the relation known as alternating simulation.
//!
//! A *strong* state simulates a *weak* one if each choice of the weak state has a match. That is a choice of the strong
//! state, each outcome of which has the label of one of the weak choice's outcomes, and a next state that simulates that
//! one's. So whatever Black picks in the strong state, he could have picked something no better for White in the weak.
//!
//! All pairs are taken to hold at first, and pairs are refuted in rounds. A pair that falls in round r is told apart by
//! r visits, and by no fewer.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::{Choice, Machine, Outcome, State};
use crate::runtime::{Budget, Stop};

const NEVER: u32 = u32::MAX;

/// A machine's choices, with a number in place of each label.
pub(in crate::gadget) struct Numbered(pub(super) Vec<Vec<Vec<(u32, State)>>>);

impl Numbered {
    /// Equal labels get equal numbers in all of these machines.
    pub(in crate::gadget) fn of<const N: usize>(machines: [&Machine; N]) -> [Self; N] {
        let labels = machines.iter().flat_map(|machine| machine.labels()).unique();
        let numbers: FxHashMap<_, u32> = labels.zip(0..).collect();
        let choice =
            |choice: &Choice| choice.iter().map(|(label, next)| (numbers[&**label], *next)).collect();
        machines
            .map(|machine| Self(machine.choices.iter().map(|all| all.iter().map(choice).collect()).collect()))
    }
}

pub(in crate::gadget) struct Simulation<'a> {
    weak: &'a Machine,
    strong: &'a Machine,
    numbered: [Numbered; 2],
    /// For each pair of a weak and a strong state, the round in which it was refuted.
    rounds: Vec<u32>,
}

/// A shortest run of visits that shows a simulation to fail.
pub(in crate::gadget) struct Refutation<'a> {
    /// The visits that both machines allow, each as the weak one and the strong one take it.
    pub(in crate::gadget) shared: Vec<[&'a Outcome; 2]>,
    /// The choice that only the weak machine has after them.
    pub(in crate::gadget) unmatched: &'a Choice,
}

impl<'a> Simulation<'a> {
    pub(in crate::gadget) fn new(
        weak: &'a Machine,
        strong: &'a Machine,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let pairs = weak.states() * strong.states();
        budget.reserve((pairs * size_of::<u32>()) as u64)?;
        let mut simulation =
            Self { weak, strong, numbered: Numbered::of([weak, strong]), rounds: vec![NEVER; pairs] };
        for round in 1.. {
            let mut has_refuted = false;
            for low in 0..weak.states() {
                budget.check()?;
                for high in 0..strong.states() {
                    if simulation.holds(low, high) && simulation.unmatched(low, high, round).is_some() {
                        simulation.rounds[low * strong.states() + high] = round;
                        has_refuted = true;
                    }
                }
            }
            if !has_refuted {
                break;
            }
        }
        Ok(simulation)
    }

    fn round(&self, weak: State, strong: State) -> u32 {
        self.rounds[weak * self.strong.states() + strong]
    }

    /// Whether `strong` is at least as good for White as `weak`.
    pub(in crate::gadget) fn holds(&self, weak: State, strong: State) -> bool {
        self.round(weak, strong) == NEVER
    }

    /// The place of a weak choice that has no match among the pairs which stood at the start of this round.
    fn unmatched(&self, weak: State, strong: State, round: u32) -> Option<usize> {
        let is_match = |low: &[(u32, State)], high: &[(u32, State)]| {
            high.iter()
                .all(|high| low.iter().any(|low| low.0 == high.0 && self.round(low.1, high.1) >= round))
        };
        let [lows, highs] = &self.numbered;
        lows.0[weak].iter().position(|low| !highs.0[strong].iter().any(|high| is_match(low, high)))
    }

    /// It is `None` if the strong machine's state 0 simulates the weak one's. Where the strong machine can take a visit
    /// in several ways, it takes the one that holds out longest.
    pub(in crate::gadget) fn refutation(&self) -> Option<Refutation<'a>> {
        let mut shared: Vec<[&Outcome; 2]> = Vec::new();
        loop {
            let [weak, strong] = shared.last().map_or([0, 0], |outcomes| outcomes.map(|outcome| outcome.1));
            let round = self.round(weak, strong);
            let unmatched = &self.weak.choices[weak][self.unmatched(weak, strong, round)?];
            let pairs = iproduct!(unmatched, self.strong.choices[strong].iter().flatten());
            let mut onward =
                pairs.filter(|(low, high)| low.0 == high.0 && self.round(low.1, high.1) == round - 1);
            match onward.next() {
                Some((low, high)) => shared.push([low, high]),
                None => return Some(Refutation { shared, unmatched }),
            }
        }
    }
}

impl Machine {
    /// Whether the two allow the same visits, step by step. Machines can be equally good for White without that.
    pub(in crate::gadget) fn is_bisimilar(&self, other: &Self, budget: &Budget) -> Result<bool, Stop> {
        let offset = self.states();
        let moved =
            |choice: &Choice| choice.iter().map(|(label, next)| (label.clone(), next + offset)).collect();
        let others = other.choices.iter().map(|choices| choices.iter().map(moved).collect());
        let both = Self::from_choices(self.choices.iter().cloned().chain(others).collect());
        Ok(both.first_alike(budget)?[offset] == 0)
    }
}
