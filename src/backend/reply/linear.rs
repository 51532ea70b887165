//! The solution files of ILP solvers that have a line for each column, and the logs of those that write no file when
//! there is no solution.
//!
//! These solvers exit with 0 whatever happened, so only the status in the file counts. All name the columns `x1`,
//! `x2` and so on, as the export did.

pub(crate) use super::solution::{SolutionFile, Status};
use super::solution::{numbered, value};
use super::{documents, stamps, z3};
use crate::encode::linear::Column;
use crate::format::Source;
use crate::runtime::InputError;

/// Words that mark a solver's log, with the file that holds its solution.
const LOGS: [(&str, &str); 6] = [
    ("CBC MILP Solver", "cbc's solution file, from `cbc FILE solve solu OUT`"),
    ("GLPSOL", "glpsol's solution file, from `-w OUT`"),
    ("Running HiGHS", "HiGHS's solution file, from `--solution_file OUT`"),
    ("Gurobi Optimizer", "Gurobi's solution file, from `ResultFile=OUT.sol`"),
    ("Total (root+branch&cut)", "CPLEX's solution file, from `write OUT.sol`"),
    ("FICO Xpress", "Xpress's solution file, from `writeslxsol OUT`"),
];

/// The words of a line in any of the forms, CSV among them. cbc and glpsol flag some values with stars.
pub(super) fn words(line: &str) -> Vec<&str> {
    let separator = if line.contains(';') { ';' } else { ',' };
    let words = line.split(|c: char| c.is_whitespace() || c == separator).map(|word| word.trim_matches('"'));
    words.filter(|word| !word.is_empty() && !word.starts_with('*')).collect()
}

/// The status that a line states. `previous` is the line before it; both are trimmed and in lower case.
fn status(previous: &str, line: &str) -> Option<Status> {
    let after = |label: &str| line.strip_prefix(label).map(str::trim);
    let highs = after("model status:").or((previous == "model status").then_some(line));
    let scip =
        after("scip status").and_then(|rest| rest.split(['[', ']']).nth(1)).or(after("solution status:"));
    // Every column is bounded, so nothing is unbounded.
    if let Some(words) = highs.or(scip) {
        return Some(match words {
            "optimal" | "optimal solution found" => Status::Optimal,
            "infeasible" | "infeasible or unbounded" | "primal infeasible or unbounded" => Status::Infeasible,
            _ => Status::Open,
        });
    }
    if let Some(words) = after("status:").or(after("c status:")) {
        return Some(match words {
            "integer optimal" => Status::Optimal,
            "integer non-optimal" => Status::Feasible,
            "integer empty" => Status::Infeasible,
            _ => Status::Open,
        });
    }
    let cbc =
        line.split_once(" - objective value").map(|(words, _)| words).or(previous.is_empty().then_some(line));
    match cbc {
        Some("optimal") => Some(Status::Optimal),
        Some("infeasible") => Some(Status::Infeasible),
        Some("integer infeasible") => Some(Status::Doubtful),
        Some(words) if words.starts_with("optimal (") => Some(Status::Feasible),
        Some(words) if ["stopped", "status unknown", "unbounded"].iter().any(|x| words.starts_with(x)) => {
            Some(Status::Open)
        }
        _ if line.starts_with("=infeas=") => Some(Status::Infeasible),
        _ => logged_status(line),
    }
}

/// The status in a line that Z3, Gurobi, CPLEX or Xpress prints. Their logs hold no values, so only the failures of
/// the last three count.
fn logged_status(line: &str) -> Option<Status> {
    let cplex = line.strip_prefix("mip - ").or(line.strip_prefix("presolve - "));
    match cplex.unwrap_or(line).trim_end_matches('.') {
        "sat" => Some(Status::Feasible),
        "unsat" | "model is infeasible" | "model is infeasible or unbounded" => Some(Status::Infeasible),
        "problem is infeasible" | "problem is integer infeasible" => Some(Status::Infeasible),
        "infeasible" | "integer infeasible" | "integer infeasible or unbounded" if cplex.is_some() => {
            Some(Status::Infeasible)
        }
        "unknown" | "timeout" | "canceled" | "solve interrupted" | "model objective exceeds cutoff" => {
            Some(Status::Open)
        }
        words if cplex.is_some() && words.ends_with("no integer solution") => Some(Status::Open),
        words if words.ends_with(" limit reached") || words.starts_with("*** search unfinished") => {
            Some(Status::Open)
        }
        _ => None,
    }
}

/// What a line implies in a file that states no status.
fn hint(line: &str) -> Option<Status> {
    match ["=obj=", "objective value:", "# objective value"].iter().any(|label| line.starts_with(label)) {
        true => Some(Status::Feasible),
        false => (line.starts_with("no solution available") || line == "endata").then_some(Status::Open),
    }
}

/// A column's number and its value, if the line gives them.
fn entry<'a>(words: &[&'a str]) -> Option<(u32, &'a str)> {
    let is_number = |word: &&&str| word.parse::<f64>().is_ok();
    let column = |name| numbered(name, 'x');
    match *words {
        ["j", number, value] => Some((number.parse().ok().filter(|&number| number > 0)?, value)),
        // Xpress's `.asc` and `.prt` have a column's status before its value. Its `.slx` may list reduced costs.
        [_, name, "C", ref rest @ ..] | ["C", _, name, ref rest @ ..] if column(name).is_some() => {
            Some((column(name)?, rest.iter().take(2).find(is_number).or(rest.get(1))?))
        }
        ["R", _, _] => None,
        // Z3's definitions span lines, and have a reader of their own.
        ["(define-fun", ..] => None,
        [name, value, ..] if column(name).is_some() => Some((column(name)?, value)),
        [_, name, value, ..] if column(name).is_some() => Some((column(name)?, value)),
        [value, name] => Some((column(name)?, value)),
        // HiGHS's table has an index and two bounds before the value, and the name last.
        [.., name] => Some((column(name)?, words.iter().filter(is_number).nth(3)?)),
        [] => None,
    }
}

pub(crate) fn read(source: &Source) -> Result<SolutionFile, InputError> {
    if let Some(solution) = documents::read(source) {
        return solution;
    }
    let lines = || stamps::lines(source);
    let mut stated = None;
    let mut hinted = None;
    let mut previous = String::new();
    for line in lines() {
        let lower = line.to_ascii_lowercase();
        if let Some(status) = status(&previous, &lower)
            && stated.replace(status).is_some_and(|earlier| earlier != status)
        {
            return Err(source.error_at(line, "this contradicts an earlier status line"));
        }
        (hinted, previous) = (hinted.or(hint(&lower)), lower);
    }
    let status = stated.or(hinted);
    let mut values = Vec::new();
    if !matches!(status, Some(Status::Infeasible | Status::Doubtful)) {
        let is_primal = |line: &&str| !line.starts_with("# Dual solution") && !line.starts_with("# Basis");
        for (number, text) in lines().take_while(is_primal).filter_map(|line| entry(&words(line))) {
            values.push((Column(number - 1), value(source, text)?));
        }
        values.extend(z3::model(source)?);
    }
    if stated.is_none() && values.is_empty() {
        if let Some((_, file)) = LOGS.iter().find(|(mark, _)| source.text().contains(mark)) {
            return Err(source.error(format!("this is a log, which lists no values; give {file}")));
        } else if hinted.is_none() && lines().next().is_some() {
            return Err(
                source.error("no status line; give the solution file that the solver wrote, not its log")
            );
        }
    }
    Ok(SolutionFile { status: status.unwrap_or(Status::Open), values })
}
