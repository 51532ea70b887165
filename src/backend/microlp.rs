//! The built-in ILP solver: microlp, through good_lp.

use std::time::Duration;

use good_lp::solvers::ResolutionError;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use itertools::Itertools;

use super::solver::Restarting;
use crate::backend::Solver;
use crate::encode::cnf::{Cnf, Lit, Model};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Program, Relation, Row};
use crate::runtime::{Budget, Halt};

/// A rough figure for the solver's memory, for each coefficient.
const TERM_BYTES: u64 = 300;

const SLICE: Duration = Duration::from_millis(100);

const TOLERANCE: f64 = 1e-4;

/// An optimal solution, or `None` if there is no solution.
///
/// The solver heeds only a time limit, so it runs in slices, with a look at the budget after each.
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
    let mut problem = model.as_inner().clone();
    drop(model);
    problem.set_time_limit(SLICE);
    let (mut outcome, mut slice, mut nodes) = (problem.solve(), SLICE, 0);
    let solution = loop {
        let paused = match outcome.map_err(ResolutionError::from) {
            Ok(done) if done.is_optimal() => break done.into_solution().ok(),
            Ok(paused) => paused,
            Err(ResolutionError::Infeasible) => return Ok(None),
            Err(error) => return Err(Halt::GaveUp(format!("microlp: {error}"))),
        };
        budget.check()?;
        // A node that is cut short starts again, so a slice must be long enough for one.
        let is_stalled = std::mem::replace(&mut nodes, paused.stats().nodes_solved) == nodes && nodes > 0;
        slice = if is_stalled { slice * 2 } else { SLICE.max(slice * 3 / 4) };
        let mut options = paused.last_resume_options();
        options.time_limit = Some(budget.time_left().map_or(slice, |left| left.min(slice)));
        outcome = paused.resume_with(options);
    };
    let solution = solution.ok_or_else(|| Halt::GaveUp("microlp returned no solution".into()))?;
    let rounded = |(&(domain, _), (_, value)): (&(Domain, u32), (_, f64))| match domain {
        Domain::Binary => value.round(),
        Domain::Fraction => value,
    };
    let values = program.columns.iter().zip(solution.iter()).map(rounded).collect_vec();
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

/// A SAT solver that states each clause as a linear constraint, for `minimise`.
pub(crate) fn as_sat_solver(
    minimise: impl Fn(&Program) -> Result<Option<Assignment>, Halt> + 'static,
) -> Box<dyn Solver> {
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
            if program.rows.is_empty() { Some(Assignment(Vec::new())) } else { minimise(&program)? };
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
