//! The built-in SAT solver.
//!
//! varisat has no time limit, but it stops when its proof cannot be written. So it always writes one, to a
//! writer that fails when the budget is spent. The length of that proof is also the measure of its work.

use std::fmt;
use std::io::{self, Write};

use varisat::solver::SolverError;
use varisat::{ExtendFormula, ProofFormat};

use crate::backend::Solver;
use crate::encode::cnf::{Lit, Model, Sink};
use crate::runtime::{Budget, Error, Halt, Stop};

/// The work that is counted for each byte of proof, for each literal of a clause, and for each variable in each call.
const PROOF_BYTE_WORK: u64 = 2;
const LITERAL_WORK: u64 = 4;
const VARIABLE_WORK: u64 = 3;

/// A reader or writer that fails with a [`Stop`] when the budget is spent.
pub(super) struct WithinBudget<T>(pub(super) T, pub(super) Budget);

impl<W: Write> Write for WithinBudget<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.spend(PROOF_BYTE_WORK * bytes.len() as u64).map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<R: io::Read> io::Read for WithinBudget<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(bytes)
    }
}

pub(super) fn convert(literals: &[Lit]) -> Vec<varisat::Lit> {
    literals.iter().map(|literal| varisat::Lit::from_dimacs(literal.dimacs() as isize)).collect()
}

pub(super) struct Varisat<'a> {
    solver: varisat::Solver<'a>,
    variables: u32,
    /// The literals that have been added since the last call.
    new_literals: u64,
    /// Whether the last call had assumptions. varisat keeps them until they are replaced.
    assuming: bool,
    budget: Budget,
}

impl<'a> Varisat<'a> {
    pub(super) fn new(budget: &Budget) -> Self {
        // The DRAT writers panic on assumptions.
        Self::proving(io::sink(), ProofFormat::Varisat, budget)
    }

    pub(super) fn proving(proof: impl Write + 'a, format: ProofFormat, budget: &Budget) -> Self {
        let mut solver = varisat::Solver::new();
        solver.write_proof(WithinBudget(proof, budget.clone()), format);
        Self { solver, variables: 0, new_literals: 0, assuming: false, budget: budget.clone() }
    }

    pub(super) fn close_proof(mut self) -> Result<(), Halt> {
        self.solver.close_proof().map_err(halt)
    }
}

fn halt(error: SolverError) -> Halt {
    let SolverError::ProofIoError { cause } = error else { return Halt::GaveUp(format!("varisat: {error}")) };
    match cause.downcast::<Stop>() {
        Ok(stop) => stop.into(),
        Err(source) => Error::Io { action: "write the proof".into(), source }.into(),
    }
}

impl Sink for Varisat<'_> {
    fn fresh(&mut self, _: fmt::Arguments<'_>) -> Lit {
        // Declared in order, so that the proof numbers its variables as the formula does.
        self.solver.new_var();
        Lit::next(&mut self.variables)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.new_literals += literals.len() as u64;
        self.solver.add_clause(&convert(literals));
    }
}

impl Solver for Varisat<'_> {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        let loading = LITERAL_WORK * std::mem::take(&mut self.new_literals);
        self.budget.spend(loading + VARIABLE_WORK * u64::from(self.variables))?;
        if std::mem::replace(&mut self.assuming, !assumptions.is_empty()) || self.assuming {
            self.solver.assume(&convert(assumptions));
        }
        if !self.solver.solve().map_err(halt)? {
            return Ok(None);
        }
        let literals = self.solver.model().unwrap_or_default().into_iter();
        Ok(Some(Model::from_literals(
            self.variables,
            literals.filter_map(|x| Lit::from_dimacs(x.to_dimacs() as i32)),
        )))
    }

    fn core(&self) -> Option<Vec<Lit>> {
        self.solver.failed_core()?.iter().map(|x| Lit::from_dimacs(x.to_dimacs() as i32)).collect()
    }
}
