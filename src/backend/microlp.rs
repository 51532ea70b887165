//! The built-in ILP solver: microlp, through good_lp.

use std::time::{Duration, Instant};

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use itertools::Itertools;

use super::solver::NonIncremental;
use crate::backend::Solver;
use crate::encode::cnf::{Cnf, Lit, Model};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Program, Relation, Row};
use crate::runtime::{Budget, Halt, Stop, limits};

/// A rough figure for the solver's memory, for each coefficient.
const TERM_BYTES: u64 = 300;

/// How long the solver runs between looks at the budget.
const SLICE: Duration = Duration::from_millis(100);

/// The solver reads the clock every 1000 pivots. They take about this long for each row and column.
const PIVOTS_TIME: Duration = Duration::from_micros(5);

/// How long after its deadline the solver may still be running.
const MOST_LATE: Duration = Duration::from_millis(400);

/// The work of loading a coefficient. A pivot is a unit of work for this many rows and columns.
const TERM_WORK: u64 = 20;
const NAMES_FOR_PIVOT_WORK: u64 = 2;

/// With an allowance of work, a slice is this many nodes of the search tree.
const SLICE_NODES: u64 = 4;

const TOLERANCE: f64 = 1e-4;

/// An optimal solution, or `None` if there is no solution.
pub(crate) fn minimise(program: &Program, budget: &Budget) -> Result<Option<Assignment>, Halt> {
    let terms = program.rows.iter().map(|row| row.terms.len() as u64).sum();
    limits::reserve_encoding(terms, "coefficients", TERM_BYTES, budget)?;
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
        budget.check()?;
        let sum: Expression =
            row.terms.iter().map(|&(factor, column)| factor * variables[column.index()]).sum();
        model.add_constraint(match row.relation {
            Relation::AtMost => sum.leq(row.bound),
            Relation::Equal => sum.eq(row.bound),
        });
    }
    let size = u32::try_from(program.rows.len() + program.columns.len()).unwrap_or(u32::MAX);
    budget.spend(TERM_WORK * terms)?;
    let Some(values) = solve_in_slices(model, size, budget)? else { return Ok(None) };
    let rounded = |(&(domain, _), value): (&(Domain, u32), f64)| match domain {
        Domain::Binary => value.round(),
        Domain::Fraction => value,
    };
    let values = program.columns.iter().zip(values).map(rounded).collect_vec();
    if !program.rows.iter().all(|row| keeps(row, &values)) {
        return Err(Halt::GaveUp("microlp returned a solution that breaks a constraint".into()));
    }
    Ok(Some(Assignment(values.into_iter().map(|value| value > 0.5).collect())))
}

/// Runs the solver in slices, and checks the budget between them.
///
/// A slice of time is overrun, so one that would end well after the deadline is not started. It also makes the search
/// differ from run to run. So with an allowance of work, a slice is a number of nodes, and the first relaxation is
/// begun only if it is likely to fit.
fn solve_in_slices(model: MicroLpProblem, size: u32, budget: &Budget) -> Result<Option<Vec<f64>>, Halt> {
    let pivot_work = u64::from(size) / NAMES_FOR_PIVOT_WORK;
    let is_counted = budget.allowance().is_some();
    let allowed = |slice: Duration, overrun: Duration| {
        budget.check()?;
        let left = budget.time_left().map_or(Some(slice), |left| (left + MOST_LATE).checked_sub(overrun));
        left.map(|left| (!is_counted).then_some(slice.min(left))).ok_or(Stop::Timeout)
    };
    let first_relaxation = pivot_work * u64::from(size) / 8;
    if budget.allowance().is_some_and(|allowance| first_relaxation > allowance) {
        budget.spend(first_relaxation)?;
    }
    let problem = model.as_inner().clone();
    drop(model);
    let mut options = microlp::SolveOptions::default();
    options.time_limit = allowed(SLICE, PIVOTS_TIME * size)?;
    options.node_limit = is_counted.then_some(SLICE_NODES);
    let mut started = Instant::now();
    let mut slice = SLICE;
    let mut nodes = 0;
    let mut pivots = 0;
    let mut outcome = problem.solve_with(options);
    loop {
        let paused = match outcome {
            Ok(outcome) => outcome,
            // The solver does not say how long this took.
            Err(microlp::Error::Infeasible) => {
                let _ = budget.spend(first_relaxation);
                return Ok(None);
            }
            Err(error) => return Err(Halt::GaveUp(format!("microlp: {error}"))),
        };
        let spent = budget.spend(pivot_work * (paused.stats().lp_iterations - pivots));
        pivots = paused.stats().lp_iterations;
        if let Some(solution) = paused.solution().filter(|_| paused.is_optimal()) {
            return Ok(Some(solution.iter().map(|entry| entry.1).collect()));
        }
        spent?;
        let overrun = started.elapsed().saturating_sub(slice);
        // A node of the search tree that is cut short starts again, so a slice must be long enough for one.
        let is_stalled = std::mem::replace(&mut nodes, paused.stats().nodes_solved) == nodes && nodes > 0;
        slice = if is_stalled { slice * 2 } else { SLICE.max(slice * 3 / 4) };
        let mut options = paused.last_resume_options();
        options.time_limit = allowed(slice, overrun)?;
        started = Instant::now();
        outcome = paused.resume_with(options);
    }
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
    Box::new(NonIncremental(Cnf::default(), move |cnf: &Cnf, assumptions: &[Lit]| {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Branch and bound would need some 2^60 nodes to see that an even sum is not odd.
    #[test]
    fn the_solver_itself_ends_on_an_interruption_and_at_a_deadline() {
        let mut program = Program::default();
        let terms = (0..61).map(|_| (2, program.column(Domain::Binary, 1, format_args!("")))).collect_vec();
        program.row(&terms, Relation::Equal, 61);
        let timed = Budget::default().with_timeout(SLICE * 2);
        assert!(matches!(minimise(&program, &timed), Err(Halt::Stopped(Stop::Timeout))));
        let endless = Budget::default();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(SLICE * 2);
                endless.interrupt();
            });
            assert!(matches!(minimise(&program, &endless), Err(Halt::Stopped(Stop::Interrupted))));
        });
    }
}
