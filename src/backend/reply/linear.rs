//! The solution files of cbc, glpsol, HiGHS and SCIP, and MIPLIB's `.sol` form.
//!
//! These solvers exit with 0 whatever happened, so only the status in the file counts. All name the columns `x1`,
//! `x2` and so on, as the export did.

use itertools::Itertools;

use crate::encode::linear::Column;
use crate::format::Source;
use crate::runtime::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    /// A solution that may not be the best.
    Feasible,
    Infeasible,
    /// cbc's "integer infeasible", which it also writes when its time limit ends preprocessing.
    Doubtful,
    /// The solver stopped early, or the file has no status. Any values may or may not be a solution.
    Open,
}

#[derive(Clone, Debug)]
pub(crate) struct SolutionFile {
    pub(crate) status: Status,
    /// The columns that are not listed are 0.
    pub(crate) values: Vec<(Column, f64)>,
}

/// The words of a line in any of the forms, CSV among them. cbc and glpsol flag some values with stars.
pub(super) fn words(line: &str) -> Vec<&str> {
    let separator = if line.contains(';') { ';' } else { ',' };
    let words = line.split(|c: char| c.is_whitespace() || c == separator).map(|word| word.trim_matches('"'));
    words.filter(|word| !word.is_empty() && !word.starts_with('*')).collect()
}

/// The number in a name such as `x7` or `r7`.
pub(super) fn numbered(name: &str, letter: char) -> Option<u32> {
    name.strip_prefix(letter)?.parse().ok().filter(|&number| number > 0)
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
        _ => None,
    }
}

/// What a line implies in a file that states no status.
fn hint(line: &str) -> Option<Status> {
    match ["=obj=", "objective value:", "# objective value"].iter().any(|label| line.starts_with(label)) {
        true => Some(Status::Feasible),
        false => line.starts_with("no solution available").then_some(Status::Open),
    }
}

/// A column's number and its value, if the line gives them.
fn entry<'a>(words: &[&'a str]) -> Option<(u32, &'a str)> {
    let is_number = |word: &&&str| word.parse::<f64>().is_ok();
    let column = |name| numbered(name, 'x');
    match *words {
        ["j", number, value] => Some((number.parse().ok().filter(|&number| number > 0)?, value)),
        [name, value, ..] if column(name).is_some() => Some((column(name)?, value)),
        [_, name, value, ..] if column(name).is_some() => Some((column(name)?, value)),
        [value, name] => Some((column(name)?, value)),
        // HiGHS's table has an index and two bounds before the value, and the name last.
        [.., name] => Some((column(name)?, words.iter().filter(is_number).nth(3)?)),
        [] => None,
    }
}

pub(crate) fn read(source: &Source) -> Result<SolutionFile, InputError> {
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let (mut stated, mut hinted, mut previous) = (None, None, String::new());
    for line in lines() {
        let lower = line.to_ascii_lowercase();
        if let Some(status) = status(&previous, &lower)
            && stated.replace(status).is_some_and(|earlier| earlier != status)
        {
            return Err(source.error_at(line, "this contradicts an earlier status line"));
        }
        (hinted, previous) = (hinted.or(hint(&lower)), lower);
    }
    let (status, mut values) = (stated.or(hinted), Vec::new());
    if !matches!(status, Some(Status::Infeasible | Status::Doubtful)) {
        let is_primal = |line: &&str| !line.starts_with("# Dual solution") && !line.starts_with("# Basis");
        for (number, text) in lines().take_while(is_primal).filter_map(|line| entry(&words(line))) {
            let value = text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
            values
                .push((Column(number - 1), value.ok_or_else(|| source.error_at(text, "expected a number"))?));
        }
    }
    if status.is_none() && values.is_empty() && lines().next().is_some() {
        let cause =
            "no status line; give the solution file that cbc, glpsol, HiGHS or SCIP wrote, not its log";
        return Err(source.error(cause));
    }
    Ok(SolutionFile { status: status.unwrap_or(Status::Open), values })
}

impl SolutionFile {
    /// The columns whose values round to 1.
    pub(crate) fn set(&self) -> Vec<Column> {
        self.values.iter().filter(|(_, value)| *value > 0.5).map(|&(column, _)| column).collect_vec()
    }
}
