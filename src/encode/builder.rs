//! Clauses and Tseitin gates over a sink. Constants are simplified away here, so encoders can use them freely.

use std::fmt;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::names::Choice;
use crate::encode::cnf::{Lit, Sink};

/// Wraps a sink, and simplifies what is written to it.
pub(super) struct Builder<'a> {
    sink: &'a mut dyn Sink,
    /// Text that is put before the name of every variable.
    pub(super) prefix: String,
    /// A literal that is added to every clause, so that no clause constrains anything while it holds.
    waiver: Lit,
    /// Whether the sink has taken a gate.
    has_gates: bool,
    /// The variables made by [`Self::choice`].
    pub(super) choices: Vec<(Lit, Choice)>,
}

/// Up to this many literals, comparing each pair is quicker than a hash set.
const SHORT_CLAUSE: usize = 16;

/// Keeps the first copy of each literal, and says whether some literal is there with its negation.
///
/// Strict readers of QDIMACS and OPB refuse a clause that has a variable twice, with either sign.
fn remove_repeats(literals: &mut SmallVec<[Lit; 8]>) -> bool {
    if literals.len() > SHORT_CLAUSE {
        let mut seen = FxHashSet::default();
        literals.retain(|literal| seen.insert(*literal));
        return literals.iter().any(|&literal| seen.contains(&!literal));
    }
    for place in (1..literals.len()).rev() {
        if literals[..place].contains(&literals[place]) {
            literals.remove(place);
        }
    }
    literals.iter().any(|&literal| literals.contains(&!literal))
}

impl<'a> Builder<'a> {
    pub(super) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, prefix: String::new(), waiver: Lit::FALSE, has_gates: false, choices: Vec::new() }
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

    /// A new variable that must be true.
    pub(super) fn asserted(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let literal = self.fresh(name);
        self.clause([literal]);
        literal
    }

    /// Like [`Self::fresh_if`], for a variable from which the turn is read.
    pub(super) fn choice(&mut self, possible: bool, choice: Choice) -> Lit {
        let literal = self.fresh_if(possible, format_args!("{choice}"));
        self.choices.extend(possible.then_some((literal, choice)));
        literal
    }

    /// Waives all later clauses if one of the reasons holds, or if they were waived already.
    pub(super) fn waive_if(&mut self, reasons: impl IntoIterator<Item = Lit>, name: fmt::Arguments<'_>) {
        if self.has_gates {
            self.waiver = self.or(reasons.into_iter().chain([self.waiver]), name);
            return;
        }
        let waived = self.fresh(name);
        self.clause(reasons.into_iter().chain([!waived]));
        self.waiver = waived;
    }

    /// Adds clauses that no waiver lifts, so they must be satisfiable whatever the earlier variables are.
    pub(super) fn unwaived<T>(&mut self, encode: impl FnOnce(&mut Self) -> T) -> T {
        let waiver = std::mem::replace(&mut self.waiver, Lit::FALSE);
        let encoded = encode(self);
        self.waiver = waiver;
        encoded
    }

    pub(super) fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.add_clause(literals.into_iter().filter(|&literal| literal != Lit::FALSE).collect());
    }

    fn add_clause(&mut self, mut clause: SmallVec<[Lit; 8]>) {
        clause.extend((self.waiver != Lit::FALSE).then_some(self.waiver));
        let is_tautology = remove_repeats(&mut clause);
        if clause.is_empty() {
            // Some readers refuse an empty clause.
            let never = self.fresh(format_args!("contradiction"));
            self.sink.clause(&[never]);
            self.sink.clause(&[!never]);
        } else if !clause.contains(&Lit::TRUE) && !is_tautology {
            self.sink.clause(&clause);
        }
    }

    /// An `or` gate of the inputs, if the sink has gates.
    fn gate(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let mut inputs = inputs.into();
        remove_repeats(&mut inputs);
        self.sink.or_gate(&inputs).inspect(|_| self.has_gates = true)
    }

    /// A literal that is true exactly when one of the inputs is.
    pub(super) fn or(&mut self, inputs: impl IntoIterator<Item = Lit>, name: fmt::Arguments<'_>) -> Lit {
        self.add_or(inputs.into_iter().filter(|&input| input != Lit::FALSE).collect(), name)
    }

    fn add_or(&mut self, inputs: SmallVec<[Lit; 8]>, name: fmt::Arguments<'_>) -> Lit {
        match inputs[..] {
            [] => Lit::FALSE,
            [only] => only,
            _ if inputs.contains(&Lit::TRUE) => Lit::TRUE,
            _ if let Some(gate) = self.gate(&inputs) => gate,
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
        if let Some(gate) = self.gate(&negated) {
            return !gate;
        }
        let output = self.fresh(name);
        inputs.iter().for_each(|&input| self.clause([input, !output]));
        self.clause(inputs.iter().map(|&input| !input).chain([output]));
        output
    }

    /// A literal that is true exactly when `one` is, or `both` are.
    pub(super) fn or_and(&mut self, one: Lit, both: [Lit; 2], name: fmt::Arguments<'_>) -> Lit {
        if self.has_gates() || [one, both[0], both[1]].iter().any(|input| input.is_constant()) {
            let both = self.and(&both, name);
            return self.or([one, both], name);
        }
        let output = self.fresh(name);
        self.clause([!one, output]);
        self.clause([!both[0], !both[1], output]);
        both.into_iter().for_each(|input| self.clause([!output, one, input]));
        output
    }

    /// Whether the sink keeps gates, so that they should not be merged into clauses.
    pub(super) fn has_gates(&self) -> bool {
        self.has_gates
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::encode::cnf::Cnf;

    #[test]
    fn no_clause_has_a_variable_twice() {
        for length in [2, SHORT_CLAUSE + 1] {
            let mut cnf = Cnf::default();
            let mut builder = Builder::new(&mut cnf);
            let distinct = (0..length).map(|_| builder.fresh(format_args!(""))).collect_vec();
            builder.clause(distinct.iter().chain(&distinct).copied());
            builder.clause(distinct.iter().copied().chain([!distinct[0]]));
            assert_eq!(cnf.clauses().collect_vec(), [&distinct]);
        }
    }
}
