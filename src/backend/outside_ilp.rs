//! Runs an outside solver on one integer program: cbc, glpsol, HiGHS, SCIP, or any other that writes a solution as
//! one of them does.

use std::path::Path;

use super::command::{ANSWER, PROBLEM, SolverCommand};
use super::lp_file;
use super::reply::linear::{self, SolutionFile, Status};
use crate::encode::linear::{Assignment, Domain, LinearSink, Program, Relation, Row};
use crate::format::Source;
use crate::runtime::process::{CommandLine, Workspace};
use crate::runtime::{Budget, Error, Halt};

/// How far a value may lie from its bounds, or a binary one from a whole number.
const TOLERANCE: f64 = 1e-4;

/// An optimal solution, or `None` if there is no solution.
///
/// A solution is checked against every row. The solver is trusted when it says that none is better, or that there is
/// none.
pub(crate) fn minimise(
    command: &SolverCommand,
    program: &Program,
    budget: &Budget,
) -> Result<Option<Assignment>, Halt> {
    // No cost is negative, and some readers refuse a file without rows.
    if program.rows.is_empty() {
        return Ok(Some(Assignment(vec![false; program.columns.len()])));
    }
    let space = Workspace::new()?;
    let name = command.program();
    let state = |sink: &mut dyn LinearSink| {
        program.columns.iter().for_each(|&(domain, cost)| _ = sink.column(domain, cost, format_args!("")));
        program.rows.iter().for_each(|row| sink.row(&row.terms, row.relation, row.bound));
        Ok(())
    };
    let problem = space.write("program.lp", budget, |out| lp_file::write_program(out, &state))?;
    let answer = space.path("program.sol");
    let ended = space.run(&command_line(command, &space, &problem, &answer, budget)?, None, budget)?;

    let log = Source::read(&ended.stdout)?;
    let solution = if answer.exists() { linear::read(&Source::read(&answer)?) } else { linear::read(&log) };
    let is_free = program.columns.iter().all(|&(_, cost)| cost == 0);
    let fault = match solution {
        _ if !ended.status.success() => ended.complaint(),
        Err(error) => ended.complaint().or(Some(error.cause().into())),
        Ok(solution) => match solution.status {
            Status::Optimal => return Ok(Some(checked(program, &solution)?)),
            Status::Feasible if is_free => return Ok(Some(checked(program, &solution)?)),
            Status::Infeasible | Status::Doubtful if is_set(command, &log, "cutoff") => {
                Some("its cutoff may have excluded every solution".into())
            }
            Status::Infeasible => return Ok(None),
            Status::Doubtful if log.text().contains("CBC") && !is_set(command, &log, "sec") => {
                return Ok(None);
            }
            Status::Doubtful => Some("cbc also says \"integer infeasible\" when it runs out of time".into()),
            Status::Feasible => Some("it does not say that its solution is optimal".into()),
            Status::Open => ended.complaint().or(Some("it stopped early".into())),
        },
    };
    let fault = fault.map_or(String::new(), |fault| format!(": {fault}"));
    Err(Halt::GaveUp(format!("{name} ended without an answer ({}){fault}", ended.status)))
}

/// Whether cbc was given an option that starts so. It repeats its arguments, which a script may have added to.
fn is_set(command: &SolverCommand, log: &Source, option: &str) -> bool {
    let repeated =
        log.text().lines().filter(|line| line.starts_with("command line") || line.contains("was changed"));
    let mut words = command.arguments().chain(repeated.flat_map(str::split_whitespace));
    words.any(|word| word.trim_start_matches('-').to_ascii_lowercase().starts_with(option))
}

/// The user's command, with whatever a known solver needs to read the problem and to write its solution.
fn command_line(
    command: &SolverCommand,
    space: &Workspace,
    problem: &Path,
    answer: &Path,
    budget: &Budget,
) -> Result<CommandLine, Halt> {
    let mut options = String::new();
    if command.is("highs") && !command.mentions("--options_file") {
        // Otherwise it leaves a log in the current folder.
        let file = space
            .write("options", budget, |out| writeln!(out, "log_file = {}", space.path("log").display()))?;
        options = format!("--options_file={}", file.display());
    }
    let (reading, solving): (&[&str], &[&str]) = match () {
        () if command.is("cbc") => (&[PROBLEM], &["solve", "solu", ANSWER]),
        () if command.is("glpsol") => (&["--lp", PROBLEM], &["-w", ANSWER]),
        () if command.is("highs") => (&[PROBLEM], &["--solution_file", ANSWER]),
        () if command.is("scip") => {
            (&["-c", "read \"{}\""], &["-c", "optimize", "-c", "write solution \"{model}\"", "-c", "quit"])
        }
        () => (&[], &[]),
    };
    let has_problem = command.mentions(PROBLEM);
    let has_answer = command.mentions(ANSWER);
    // With `-f`, SCIP solves the file and prints the solution.
    let prints = command.is("scip") && command.arguments().any(|word| word == "-f");
    let mut after = if has_answer || prints { Vec::new() } else { solving.to_vec() };
    let reading = if has_problem || prints { &[] } else { reading };
    after.extend((!has_problem && reading.is_empty()).then_some(PROBLEM));
    after.extend((!options.is_empty()).then_some(options.as_str()));
    Ok(command.complete(reading, &after, problem, answer))
}

fn checked(program: &Program, solution: &SolutionFile) -> Result<Assignment, Error> {
    let rejected = |fault: String| Error::Rejected(format!("the solver's solution {fault}"));
    let mut values = vec![0.0; program.columns.len()];
    for &(column, value) in &solution.values {
        let domain = program.columns.get(column.index()).map(|&(domain, _)| domain);
        let nearest =
            match domain.ok_or_else(|| rejected(format!("has {column}, which the program lacks")))? {
                Domain::Binary => value.round().clamp(0.0, 1.0),
                Domain::Fraction => value.clamp(0.0, 1.0),
            };
        if (nearest - value).abs() > TOLERANCE {
            return Err(rejected(format!("gives {column} the value {value}")));
        }
        values[column.index()] = nearest;
    }
    let is_broken = |row: &Row| {
        let excess = row
            .terms
            .iter()
            .fold(-f64::from(row.bound), |sum, term| sum + f64::from(term.0) * values[term.1.index()]);
        (if row.relation == Relation::Equal { excess.abs() } else { excess }) > TOLERANCE
    };
    if let Some(place) = program.rows.iter().position(is_broken) {
        return Err(rejected(format!("breaks row {}", place + 1)));
    }
    Ok(Assignment(values.into_iter().map(|value| value > 0.5).collect()))
}
