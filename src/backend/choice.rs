//! Which SAT solver to use, and the saving of its queries.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::command::SolverCommand;
use super::solver::NonIncremental;
use super::varisat::Varisat;
use super::{dimacs, external};
use crate::backend::Solver;
use crate::encode::cnf::{Cnf, Lit, Model, Sink};
use crate::runtime::{Budget, Halt, output};

/// The solver behind the `sat` engines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SatSolver {
    /// varisat, in process.
    #[default]
    Varisat,
    /// An outside program that reads DIMACS, run once for each query.
    External(SolverCommand),
}

impl SatSolver {
    pub(crate) fn open(&self, budget: &Budget) -> Box<dyn Solver> {
        match self {
            Self::Varisat => Box::new(Varisat::new(budget)),
            Self::External(command) => {
                let command = command.clone();
                let budget = budget.clone();
                Box::new(NonIncremental(Cnf::default(), move |cnf: &Cnf, assumptions: &[Lit]| {
                    external::solve(&command, cnf, assumptions, &budget)
                }))
            }
        }
    }
}

/// Makes a solver save each query in `folder`, numbered by `count`, which several solvers may share.
pub(crate) fn with_dump(solver: Box<dyn Solver>, folder: &Path, count: &Arc<AtomicU64>) -> Box<dyn Solver> {
    Box::new(QueryRecorder { solver, cnf: Cnf::default(), folder: folder.into(), count: count.clone() })
}

/// A solver that also saves each of its queries as a CNF file.
struct QueryRecorder {
    solver: Box<dyn Solver>,
    cnf: Cnf,
    folder: PathBuf,
    count: Arc<AtomicU64>,
}

impl Sink for QueryRecorder {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        self.cnf.fresh(name);
        self.solver.fresh(name)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.cnf.clause(literals);
        self.solver.clause(literals);
    }
}

impl Solver for QueryRecorder {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        let result = self.solver.solve(assumptions);
        let number = self.count.fetch_add(1, Relaxed) + 1;
        let answer = match &result {
            Ok(Some(_)) => "satisfiable",
            Ok(None) => "unsatisfiable",
            Err(_) => "unknown",
        };
        output::write_file(&self.folder.join(format!("query-{number:06}.cnf")), |out| {
            writeln!(out, "c pushfight query {number}: {answer}")?;
            dimacs::write_query(out, &self.cnf, assumptions)
        })?;
        result
    }

    fn core(&self) -> Option<Vec<Lit>> {
        self.solver.core()
    }
}
