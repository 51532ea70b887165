//! CaDiCaL in process, behind the cargo feature of that name.

use std::fmt;

use super::cnf::{Lit, Model, Sink, Solver};
use crate::Budget;
use crate::error::Halt;

struct Watch(Budget);

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

pub(super) struct Cadical {
    solver: cadical::Solver<Watch>,
    variables: u32,
    budget: Budget,
}

impl Cadical {
    pub(super) fn new(budget: &Budget) -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Watch(budget.clone())));
        Self { solver, variables: 0, budget: budget.clone() }
    }
}

impl Sink for Cadical {
    fn fresh(&mut self, _: fmt::Arguments<'_>) -> Lit {
        Lit::next(&mut self.variables)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.solver.add_clause(literals.iter().map(|literal| literal.dimacs()));
    }
}

impl Solver for Cadical {
    fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Model>, Halt> {
        self.budget.check()?;
        match self.solver.solve_with(assumptions.iter().map(|literal| literal.dimacs())) {
            Some(true) => {
                let held = (1..=self.solver.max_variable()).filter(|&x| self.solver.value(x) == Some(true));
                Ok(Some(Model::from_literals(self.variables, held.filter_map(Lit::from_dimacs))))
            }
            Some(false) => Ok(None),
            None => {
                Err(self.budget.check().map_or_else(Halt::from, |()| Halt::GaveUp("CaDiCaL stopped".into())))
            }
        }
    }
}
