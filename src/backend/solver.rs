//! What the `sat` engines ask of a solver.

use std::fmt;

use crate::encode::cnf::{Cnf, Lit, Model, Sink};
use crate::runtime::{Error, Halt};

/// An incremental solver. After an error it must not be used again.
pub(crate) trait Solver: Sink {
    /// A model of the clauses and the assumptions, or `None` if there is none.
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt>;

    /// The same, for assumptions that may be constants.
    fn solve_simplified(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        let open: Vec<Lit> = assumptions.iter().copied().filter(|&x| x != Lit::TRUE).collect();
        if open.contains(&Lit::FALSE) { Ok(None) } else { self.solve(&open) }
    }

    /// After a call that found no model: assumptions that are enough for that, if the solver can tell.
    fn core(&self) -> Option<Vec<Lit>> {
        None
    }
}

/// A solver that takes whole formulas, made incremental by keeping the clauses.
pub(super) struct Restarting<F>(pub(super) Cnf, pub(super) F);

impl<F> Sink for Restarting<F> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        self.0.fresh(name)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.0.clause(literals);
    }
}

impl<F: FnMut(&Cnf, &[Lit]) -> Result<Option<Model>, Halt>> Solver for Restarting<F> {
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
