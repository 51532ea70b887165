//! What the `sat` engines ask of a solver.

use std::fmt;

use crate::encode::cnf::{Cnf, Lit, Model, Sink};
use crate::runtime::{Error, Halt};

/// An incremental solver. After an error it must not be used again.
pub(crate) trait Solver: Sink {
    /// A model of the clauses and the assumptions, or `None` if there is none.
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt>;

    /// Like [`Self::solve`], for assumptions that may be constants.
    fn solve_simplified(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        let open: Vec<Lit> = assumptions.iter().copied().filter(|&x| x != Lit::TRUE).collect();
        if open.contains(&Lit::FALSE) { Ok(None) } else { self.solve(&open) }
    }

    /// The unsatisfiable core after a call that found no model, if the solver can tell: some of the assumptions that
    /// are enough to rule out every model.
    fn core(&self) -> Option<Vec<Lit>> {
        None
    }
}

/// Makes an incremental solver of a function that solves whole formulas, by keeping the clauses and passing them all
/// on each call. Each model is checked against them.
pub(super) struct NonIncremental<F>(pub(super) Cnf, pub(super) F);

impl<F> Sink for NonIncremental<F> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        self.0.fresh(name)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.0.clause(literals);
    }
}

impl<F: FnMut(&Cnf, &[Lit]) -> Result<Option<Model>, Halt>> Solver for NonIncremental<F> {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        let model = (self.1)(&self.0, assumptions)?;
        let broken = |model: &Model| self.0.assuming(assumptions).position(|clause| !model.satisfies(clause));
        match model.as_ref().and_then(broken) {
            Some(index) => {
                Err(Error::Rejected(format!("the solver's model breaks clause {}", index + 1)).into())
            }
            None => Ok(model),
        }
    }
}
