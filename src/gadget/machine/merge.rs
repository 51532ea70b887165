//! Makes a machine as small as it can be, without changing what White can force on any board that holds it.
//!
//! First, states that have the same visits to like states are joined. That is partition refinement, and its result is
//! the quotient by bisimulation. Then [simulation](super::simulation) joins the states that are each as good for White as
//! the other, and drops what no player would pick.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::simulation::{Numbered, Simulation};
use super::{Choice, Machine, Outcome, State};
use crate::runtime::{Budget, Stop};

/// Simulation compares every pair of states, so a machine with more than this gets only the first step.
const MOST_COMPARED: usize = 2_500;

impl Machine {
    /// For each state, the first state that is bisimilar to it.
    pub(in crate::gadget) fn first_alike(&self, budget: &Budget) -> Result<Vec<State>, Stop> {
        let [numbered] = Numbered::of([self]);
        let mut firsts = vec![0; self.states()];
        loop {
            let mut seen = FxHashMap::default();
            let mut refined = Vec::with_capacity(firsts.len());
            for (state, choices) in numbered.0.iter().enumerate() {
                budget.check()?;
                let blurred = |choice: &Vec<(u32, State)>| {
                    choice
                        .iter()
                        .map(|&(label, next)| (label, firsts[next]))
                        .sorted_unstable()
                        .dedup()
                        .collect_vec()
                };
                let signature = choices.iter().map(blurred).sorted_unstable().dedup().collect_vec();
                refined.push(*seen.entry(signature).or_insert(state));
            }
            if refined == firsts {
                return Ok(firsts);
            }
            firsts = refined;
        }
    }

    /// The machine that is reached from `start`, if each state is replaced by the one that `firsts` gives. The second
    /// result has the old number of each new state.
    pub(in crate::gadget) fn quotient(&self, start: State, firsts: &[State]) -> (Self, Vec<State>) {
        let replaced =
            |choice: &Choice| choice.iter().map(|(label, next)| (label.clone(), firsts[*next])).collect();
        let unfolded =
            Self::unfold(firsts[start], |&state| Ok(self.choices[state].iter().map(replaced).collect()));
        unfolded.expect("listing the choices cannot be stopped")
    }

    /// The merged machine, with the old number of each new state.
    pub(in crate::gadget) fn merged(&self, budget: &Budget) -> Result<(Self, Vec<State>), Stop> {
        let (alike, olds) = self.quotient(0, &self.first_alike(budget)?);
        if alike.states() > MOST_COMPARED {
            return Ok((alike, olds));
        }
        let order = Simulation::new(&alike, &alike, budget)?;
        let first_equal =
            |state| (0..state).find(|&other| order.holds(state, other) && order.holds(other, state));
        let firsts = (0..alike.states()).map(|state| first_equal(state).unwrap_or(state)).collect_vec();
        // Black avoids an outcome that is better for White than another, and White avoids a worse choice.
        let is_no_better = |a: &Outcome, b: &Outcome| a.0 == b.0 && order.holds(a.1, b.1);
        let worst = |choice: &Choice| least(choice.clone(), is_no_better);
        let best = |choices: &Vec<Choice>| {
            let is_no_worse = |a: &Choice, b: &Choice| a.iter().all(|a| b.iter().any(|b| is_no_better(b, a)));
            least(choices.iter().map(worst).collect(), is_no_worse)
        };
        let (merged, kept) =
            Self::from_choices(alike.choices.iter().map(best).collect()).quotient(0, &firsts);
        Ok((merged, kept.into_iter().map(|state| olds[state]).collect()))
    }
}

/// The items that have no other before them in a preorder. Of several equal ones, the first stays.
pub(in crate::gadget) fn least<T>(items: Vec<T>, is_before: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let mut kept: Vec<T> = Vec::new();
    for item in items {
        if !kept.iter().any(|other| is_before(other, &item)) {
            kept.retain(|other| !is_before(&item, other));
            kept.push(item);
        }
    }
    kept
}
