//! The built-in ILP solver: microlp, through good_lp.

use good_lp::solvers::{ResolutionError, SolutionStatus, WithTimeLimit};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, variable};
use itertools::Itertools;

use super::solver::Restarting;
use crate::backend::Solver;
use crate::encode::cnf::{Cnf, Lit, Model};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Program, Relation, Row};
use crate::runtime::{Budget, Halt, Stop};

/// A rough figure for the solver's memory, for each coefficient.
const TERM_BYTES: u64 = 300;

const TOLERANCE: f64 = 1e-4;

/// An optimal solution, or `None` if there is no solution.
///
/// The solver heeds the time limit but no interruption, so it belongs on a thread that can be abandoned.
pub(crate) fn minimise(program: &Program, budget: &Budget) -> Result<Option<Assignment>, Halt> {
    budget.reserve(program.rows.iter().map(|row| row.terms.len() as u64 * TERM_BYTES).sum())?;
    let mut problem = ProblemVariables::new();
    let define = |&(domain, _): &(Domain, u32)| match domain {
        Domain::Binary => variable().binary(),
        Domain::Fraction => variable().min(0).max(1),
    };
    let variables = program.columns.iter().map(|column| problem.add(define(column))).collect_vec();
    let objective: Expression =
        program.columns.iter().zip(&variables).map(|(x, &var)| f64::from(x.1) * var).sum();
    let mut model = problem.minimise(objective).using(good_lp::microlp);
    for row in &program.rows {
        let sum: Expression =
            row.terms.iter().map(|&(factor, column)| factor * variables[column.index()]).sum();
        model.add_constraint(match row.relation {
            Relation::AtMost => sum.leq(row.bound),
            Relation::Equal => sum.eq(row.bound),
        });
    }
    if let Some(left) = budget.time_left() {
        model = model.with_time_limit(left.as_secs_f64());
    }
    let solution = match model.solve() {
        Ok(solution) if matches!(solution.status(), SolutionStatus::Optimal) => solution,
        Ok(_) => return Err(Stop::Timeout.into()),
        Err(ResolutionError::Infeasible) => return Ok(None),
        Err(error) => {
            return Err(budget
                .check()
                .map_or_else(Halt::from, |()| Halt::GaveUp(format!("microlp: {error}"))));
        }
    };
    let rounded = |(&(domain, _), &variable)| match domain {
        Domain::Binary => f64::round(solution.value(variable)),
        Domain::Fraction => solution.value(variable),
    };
    let values = program.columns.iter().zip(&variables).map(rounded).collect_vec();
    if !program.rows.iter().all(|row| keeps(row, &values)) {
        return Err(Halt::GaveUp("microlp returned a solution that breaks a constraint".into()));
    }
    Ok(Some(Assignment(values.into_iter().map(|value| value > 0.5).collect())))
}

fn keeps(row: &Row, values: &[f64]) -> bool {
    let sum: f64 = row.terms.iter().map(|&(factor, column)| f64::from(factor) * values[column.index()]).sum();
    let excess = sum - f64::from(row.bound);
    excess <= TOLERANCE && (row.relation == Relation::AtMost || excess >= -TOLERANCE)
}

/// A SAT solver that states each clause as a linear constraint.
pub(crate) fn as_sat_solver(budget: &Budget) -> Box<dyn Solver> {
    let budget = budget.clone();
    Box::new(Restarting(Cnf::default(), move |cnf: &Cnf, assumptions: &[Lit]| {
        // microlp does not presolve, and a position's assumptions decide most variables.
        let Some(fixed) = propagate(cnf, assumptions) else { return Ok(None) };
        let mut program = Program::default();
        let mut columns: Vec<Option<Column>> = vec![None; fixed.len()];
        for clause in
            cnf.clauses().filter(|clause| !clause.iter().any(|x| fixed[x.index()] == Some(x.is_positive())))
        {
            let free =
                clause.iter().filter(|literal| fixed[literal.index()].is_none()).unique().collect_vec();
            if free.iter().map(|literal| literal.index()).all_unique() {
                let mut column = |x: &Lit| {
                    *columns[x.index()]
                        .get_or_insert_with(|| program.column(Domain::Binary, 0, format_args!("")))
                };
                let terms =
                    free.iter().map(|&x| (if x.is_positive() { -1 } else { 1 }, column(x))).collect_vec();
                program.row(
                    &terms,
                    Relation::AtMost,
                    terms.iter().filter(|term| term.0 > 0).count() as i32 - 1,
                );
            }
        }
        let solution =
            if program.rows.is_empty() { Some(Assignment(Vec::new())) } else { minimise(&program, &budget)? };
        Ok(solution.map(|solution| {
            let value = |(fixed, column): (&Option<bool>, &Option<Column>)| {
                fixed.or(column.map(|x| solution.is_set(x)))
            };
            let set = fixed.iter().zip(&columns).map(value).zip(1..).filter(|entry| entry.0 == Some(true));
            Model::from_literals(cnf.variables(), set.filter_map(|entry| Lit::from_dimacs(entry.1)))
        }))
    }))
}

/// The values that unit propagation fixes, or `None` on a conflict.
fn propagate(cnf: &Cnf, assumptions: &[Lit]) -> Option<Vec<Option<bool>>> {
    let mut fixed = vec![None; cnf.variables() as usize];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for clause in assumptions.chunks(1).chain(cnf.clauses()) {
            let mut possible = clause.iter().filter(|x| fixed[x.index()] != Some(!x.is_positive()));
            if let (only, None) = (possible.next()?, possible.next()) {
                changed |= fixed[only.index()].replace(only.is_positive()).is_none();
            }
        }
    }
    Some(fixed)
}
