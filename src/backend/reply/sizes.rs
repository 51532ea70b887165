//! Detects a solver's output that belongs to another problem.
//!
//! Many solvers repeat the size of their problem, which is compared here with that of the export. This matters most
//! for a "no", which has no model that could be checked instead.

use itertools::Itertools;

use super::linear::words;
use super::solution::numbered;
use super::stamps;
use crate::format::Source;
use crate::runtime::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Variables,
    Constraints,
    Coefficients,
    SoftClauses,
}

/// How a size that a solver prints must compare with the problem's own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Exact,
    /// The solver may leave out what it does not use, or has simplified away.
    AtMost,
}

/// The figures of a problem file.
#[derive(Default)]
pub(crate) struct Sizes {
    is_linear: bool,
    variables: u64,
    /// Solvers that ignore the header count up to the highest variable in a clause.
    highest_used: u64,
    constraints: u64,
    coefficients: u64,
    /// Soft clauses, or coefficients of the objective that are not 0.
    costs: u64,
}

impl Sizes {
    /// Measures CNF, QDIMACS or WCNF.
    pub(crate) fn of_dimacs(text: &str) -> Self {
        let mut sizes = Self::default();
        let mut header = None;
        for line in text.lines().map(str::trim_start).filter(|line| !line.starts_with('c')) {
            let mut words = line.split_ascii_whitespace();
            match line.bytes().next() {
                Some(b'p') => header = numbers(line).collect_tuple(),
                Some(b'h') => sizes.constraints += 1,
                Some(_) if header.is_none() => sizes.costs += u64::from(words.next().is_some()),
                _ => {}
            }
            let literals =
                words.filter_map(|word| word.parse::<i64>().ok()).filter(|_| !line.starts_with('p'));
            sizes.highest_used = literals.map(i64::unsigned_abs).fold(sizes.highest_used, u64::max);
        }
        (sizes.variables, sizes.constraints) = header.unwrap_or((sizes.highest_used, sizes.constraints));
        sizes
    }

    pub(crate) fn of_opb(text: &str) -> Option<Self> {
        let header = text.lines().find(|line| line.contains("#variable="))?;
        let (variables, constraints) = numbers(header).next_tuple()?;
        let lines = text.lines().filter(|line| !line.trim_start().starts_with('*'));
        let used = lines.flat_map(str::split_ascii_whitespace).filter_map(|word| numbered(word, 'x'));
        Some(Self { variables, constraints, highest_used: used.unique().count() as u64, ..Self::default() })
    }

    /// Measures LP or MPS, whose rows and columns are named by their numbers.
    pub(crate) fn of_linear(text: &str) -> Self {
        let mut sizes = Self { is_linear: true, ..Self::default() };
        let mut in_objective = false;
        for line in text.lines().map(str::trim_start).filter(|line| !line.starts_with(['\\', '*'])) {
            let words = line.split_ascii_whitespace().collect_vec();
            for word in &words {
                sizes.variables = sizes.variables.max(numbered(word, 'x').unwrap_or(0).into());
                sizes.constraints =
                    sizes.constraints.max(numbered(word.trim_end_matches(':'), 'r').unwrap_or(0).into());
            }
            match words[..] {
                ["Minimize"] | ["Subject", "To"] => in_objective = words.len() == 1,
                [column, "moves", value] if column.starts_with('x') => sizes.costs += u64::from(value != "0"),
                [column, _, _] if column.starts_with('x') => sizes.coefficients += 1,
                _ => {
                    let is_term = |term: &&[&str]| matches!(term[0], "+" | "-") && term[1] != "0";
                    let count = words.windows(3).filter(is_term).count() as u64;
                    *(if in_objective { &mut sizes.costs } else { &mut sizes.coefficients }) += count;
                }
            }
        }
        Self { highest_used: sizes.variables, ..sizes }
    }

    /// Fails if the output repeats a size that is not this problem's.
    pub(crate) fn compare(&self, problem: &Source, output: &Source) -> Result<(), Error> {
        let figures = repeated(output, self.is_linear);
        // In glpsol's report, some solvers count the objective as a row.
        let has_objective =
            figures.contains(&(Measure::Coefficients, Fit::Exact, self.coefficients + self.costs));
        for (measure, fit, said) in figures {
            let (own, other, name) = match measure {
                Measure::Variables if self.is_linear => (self.variables, None, "columns"),
                Measure::Variables => (self.variables, Some(self.highest_used), "variables"),
                Measure::Constraints if self.is_linear => {
                    (self.constraints, has_objective.then_some(self.constraints + 1), "rows")
                }
                Measure::Constraints => (self.constraints, None, "clauses"),
                Measure::Coefficients => {
                    (self.coefficients, Some(self.coefficients + self.costs), "coefficients")
                }
                Measure::SoftClauses => (self.costs, None, "soft clauses"),
            };
            if said != own && Some(said) != other && (fit == Fit::Exact || said > own) {
                let kind = if self.is_linear { "program" } else { "formula" };
                let output = output.name();
                let problem = problem.name();
                let or_more = if fit == Fit::AtMost { " or more" } else { "" };
                let cause =
                    format!("{output} is for a {kind} of {said}{or_more} {name}, but {problem} has {own}");
                return Err(Error::Rejected(cause));
            }
        }
        Ok(())
    }
}

fn numbers(text: &str) -> impl Iterator<Item = u64> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

/// Every size that an output states or implies.
fn repeated(output: &Source, is_linear: bool) -> Vec<(Measure, Fit, u64)> {
    use Measure::{Coefficients, Constraints, SoftClauses, Variables};

    let mut figures = Vec::new();
    let mut highest = [0; 2];
    for line in stamps::lines(output).filter(|line| !line.starts_with(['v', 'V'])) {
        let line = line.trim_start_matches("c ").trim_start_matches(['|', '-', ' ']);
        let said = words(line);
        let mut stated = |from: &str, fit, measures: &[Measure]| {
            let rest = line.split_once(from).map_or(line, |(_, rest)| rest);
            figures.extend(measures.iter().zip(numbers(rest)).map(|(&measure, size)| (measure, fit, size)));
        };
        match said[..] {
            // cadical and kissat; QBF solvers, of which DepQBF does not count clauses that are always true.
            _ if line.contains("p cnf ") => stated("p cnf ", Fit::Exact, &[Variables, Constraints]),
            ["s", "cnf", result @ ("0" | "1"), ..] => {
                stated(result, Fit::Exact, &[Variables]);
                stated(result, Fit::AtMost, &[Variables, Constraints]);
            }
            // minisat and Glucose; cryptominisat; RC2.
            ["Number", "of", "variables:", ..] => stated(":", Fit::Exact, &[Variables]),
            ["Number", "of", "clauses:", ..] => stated(":", Fit::AtMost, &[Constraints]),
            ["header", "says", "num", "vars:", _] | ["vars", "added", _] => {
                stated("", Fit::Exact, &[Variables])
            }
            ["header", "says", "num", "clauses:", _] | ["clauses", "added:", _] => {
                stated("", Fit::Exact, &[Constraints]);
            }
            ["formula:", _, "vars", _, "hard", _, "soft"] => {
                stated("", Fit::Exact, &[Variables, Constraints, SoftClauses])
            }
            // SCIP's log.
            ["original", "problem", "has", ..] => {
                stated("has", Fit::Exact, &[Variables]);
                stated(") and ", Fit::Exact, &[Constraints]);
            }
            // Gurobi's log; Xpress's log, whose rows may include the objective.
            ["Optimize", "a", "model", "with", ..] => stated("", Fit::Exact, &[Constraints, Variables]),
            [_, "(", _, "spare)", "structural", "columns"] => stated("", Fit::Exact, &[Variables]),
            // glpsol; HiGHS, whose count is negative if it lists only the values that are not 0.
            ["Rows:", ..] | ["#", "Rows", _] => stated("", Fit::Exact, &[Constraints]),
            ["Columns:", ..] => stated("", Fit::Exact, &[Variables]),
            ["#", "Columns", count] if !count.starts_with('-') => stated("", Fit::Exact, &[Variables]),
            ["Non-zeros:", ..] => stated("", Fit::Exact, &[Coefficients]),
            ["s", "mip", ..] => stated("", Fit::Exact, &[Constraints, Variables]),
            _ if is_linear => {
                for (most, letter) in highest.iter_mut().zip(['x', 'r']) {
                    *most = said
                        .iter()
                        .filter_map(|word| numbered(word, letter))
                        .map(u64::from)
                        .fold(*most, u64::max);
                }
            }
            _ => {}
        }
    }
    // HiGHS's table lists every row and column. Other files may list only some.
    let fit = if output.text().contains("Index Status") && output.text().contains("Model status:") {
        Fit::Exact
    } else {
        Fit::AtMost
    };
    figures.extend(
        [(Variables, fit, highest[0]), (Constraints, fit, highest[1])].iter().filter(|figure| figure.2 > 0),
    );
    figures
}
