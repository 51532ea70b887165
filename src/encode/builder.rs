//! Gates and counters over a sink. Constants are simplified away here, so encoders can use them freely.

use std::fmt;

use itertools::Itertools;
use smallvec::SmallVec;

use super::names::Choice;
use crate::encode::cnf::{Lit, Sink};

pub(super) struct Builder<'a> {
    sink: &'a mut dyn Sink,
    /// Put before every name.
    pub(super) prefix: String,
    /// Added to every clause.
    excuse: Lit,
    /// The variables made by [`Self::choice`].
    pub(super) choices: Vec<(Lit, Choice)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, prefix: String::new(), excuse: Lit::FALSE, choices: Vec::new() }
    }

    pub(super) fn sink(&mut self) -> &mut dyn Sink {
        self.sink
    }

    pub(super) fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        self.sink.fresh(format_args!("{}{name}", self.prefix))
    }

    /// A new variable if `possible`, and otherwise false.
    pub(super) fn fresh_if(&mut self, possible: bool, name: fmt::Arguments<'_>) -> Lit {
        if possible { self.fresh(name) } else { Lit::FALSE }
    }

    pub(super) fn choice(&mut self, possible: bool, choice: Choice) -> Lit {
        let literal = self.fresh_if(possible, format_args!("{choice}"));
        self.choices.extend(possible.then_some((literal, choice)));
        literal
    }

    /// Waives all later clauses if one of the reasons holds, or if they were waived already.
    pub(super) fn waive_if(&mut self, reasons: impl IntoIterator<Item = Lit>, name: fmt::Arguments<'_>) {
        let waived = self.fresh(name);
        self.clause(reasons.into_iter().chain([!waived]));
        self.excuse = waived;
    }

    pub(super) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let clause: SmallVec<[Lit; 8]> =
            literals.into_iter().chain([self.excuse]).filter(|&literal| literal != Lit::FALSE).collect();
        if clause.is_empty() {
            // Some readers refuse an empty clause.
            let never = self.fresh(format_args!("contradiction"));
            self.sink.clause(&[never]);
            self.sink.clause(&[!never]);
        } else if !clause.contains(&Lit::TRUE) {
            self.sink.clause(&clause);
        }
    }

    /// A literal that is true exactly when one of the inputs is.
    pub(super) fn or(&mut self, inputs: impl IntoIterator<Item = Lit>, name: fmt::Arguments<'_>) -> Lit {
        let inputs: SmallVec<[Lit; 4]> = inputs.into_iter().filter(|&input| input != Lit::FALSE).collect();
        match inputs[..] {
            [] => Lit::FALSE,
            [only] => only,
            _ if inputs.contains(&Lit::TRUE) => Lit::TRUE,
            _ if let Some(gate) = self.sink.or_gate(&inputs) => gate,
            _ => {
                let output = self.fresh(name);
                inputs.iter().for_each(|&input| self.clause([!input, output]));
                self.clause(inputs.into_iter().chain([!output]));
                output
            }
        }
    }

    /// A literal that is true exactly when all the inputs are.
    pub(super) fn and(&mut self, inputs: &[Lit], name: fmt::Arguments<'_>) -> Lit {
        if inputs.contains(&Lit::FALSE) || inputs.iter().filter(|&&input| input != Lit::TRUE).count() < 2 {
            return !self.or(inputs.iter().map(|&input| !input), name);
        }
        let negated: SmallVec<[Lit; 4]> = inputs.iter().filter(|&&x| x != Lit::TRUE).map(|&x| !x).collect();
        if let Some(gate) = self.sink.or_gate(&negated) {
            return !gate;
        }
        let output = self.fresh(name);
        inputs.iter().for_each(|&input| self.clause([input, !output]));
        self.clause(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    pub(super) fn pairwise_exclusive(&mut self, literals: &[Lit]) {
        literals.iter().array_combinations().for_each(|[&a, &b]| self.clause([!a, !b]));
    }

    /// Allows at most one of the literals, and returns whether there is one. Groups of four report upwards.
    pub(super) fn at_most_one(
        &mut self,
        literals: impl IntoIterator<Item = Lit>,
        name: fmt::Arguments<'_>,
    ) -> Lit {
        let mut level = literals.into_iter().filter(|&literal| literal != Lit::FALSE).collect_vec();
        while level.len() > 1 {
            let groups = level.chunks(4).map(|group| {
                self.pairwise_exclusive(group);
                self.or(group.iter().copied(), format_args!("some {name}"))
            });
            level = groups.collect();
        }
        level.pop().unwrap_or(Lit::FALSE)
    }

    /// Adds two unary counts, in which entry `i` is implied by a count above `i`. The sum has at most `most`.
    pub(super) fn add(&mut self, a: &[Lit], b: &[Lit], most: usize, name: fmt::Arguments<'_>) -> Vec<Lit> {
        if a.is_empty() || b.is_empty() {
            return a.iter().chain(b).copied().take(most).collect();
        }
        let sum = (1..=most.min(a.len() + b.len()))
            .map(|n| self.fresh(format_args!("{name} >= {n}")))
            .collect_vec();
        let counts =
            |digits: &[Lit]| [Lit::TRUE].into_iter().chain(digits.to_vec()).enumerate().collect_vec();
        for ((i, x), (j, y)) in counts(a).into_iter().cartesian_product(counts(b)) {
            if let Some(&total) = (i + j).checked_sub(1).and_then(|index| sum.get(index)) {
                self.clause([!x, !y, total]);
            }
        }
        sum
    }
}
