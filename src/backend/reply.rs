//! Reads what outside solvers print.

use itertools::Itertools;

use crate::encode::cnf::Lit;
use crate::format::Source;
use crate::runtime::InputError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// A solution, as the literals that the solver listed. A linear solver's are its variables at 1.
    Yes(Vec<Lit>),
    No,
    /// cbc's "integer infeasible", which it also writes when its time limit ends preprocessing.
    Doubtful,
    /// The solver stopped early.
    Unknown,
}

/// The output of a SAT solver in the competition's or minisat's form, or of a QBF solver in QDIMACS form.
pub(crate) fn sat(source: &Source) -> Result<Reply, InputError> {
    let (mut status, mut literals) = (None, Vec::new());
    for line in source.text().lines().map(str::trim) {
        let words = line.split_whitespace().collect_vec();
        let said = match words[..] {
            ["s", "SATISFIABLE"] | ["SAT" | "SATISFIABLE"] | ["s", "cnf", "1", ..] => Reply::Yes(Vec::new()),
            ["s", "UNSATISFIABLE"] | ["UNSAT" | "UNSATISFIABLE"] | ["s", "cnf", "0", ..] => Reply::No,
            ["s", ..] | ["INDET" | "INDETERMINATE" | "UNKNOWN"] | ["c", "UNKNOWN"] => Reply::Unknown,
            [first, ..]
                if matches!(first, "v" | "V") || (status.is_some() && first.parse::<i32>().is_ok()) =>
            {
                for word in words.iter().skip(usize::from(matches!(first, "v" | "V"))) {
                    let number = word.parse().map_err(|_| source.error_at(word, "expected a literal"))?;
                    literals.extend(Lit::from_dimacs(number));
                }
                continue;
            }
            _ => continue,
        };
        if status.replace(said.clone()).is_some_and(|earlier| earlier != said) {
            return Err(source.error_at(line, "this contradicts an earlier status line"));
        }
    }
    match status {
        Some(Reply::Yes(_)) => Ok(Reply::Yes(literals)),
        Some(other) => Ok(other),
        // A solver that was killed leaves only its comments, or nothing.
        None if source.text().lines().all(|line| line.trim().is_empty() || line.starts_with('c')) => {
            Ok(Reply::Unknown)
        }
        None => {
            Err(source.error("no status line such as `s SATISFIABLE`; is this a SAT or QBF solver's output?"))
        }
    }
}

/// A solution file of cbc (`solu FILE`) or of glpsol (`-o FILE` or `-w FILE`). Both exit 0 whatever happened,
/// so only the status line counts.
pub(crate) fn linear(source: &Source) -> Result<Reply, InputError> {
    let text = source.text().trim_start();
    let first = text.lines().next().unwrap_or_default().to_ascii_lowercase();
    let report =
        text.lines().find_map(|line| line.trim_start().trim_start_matches("c ").strip_prefix("Status:"));
    let solved = match report.map(str::trim) {
        Some("INTEGER OPTIMAL" | "INTEGER NON-OPTIMAL") => true,
        Some("INTEGER EMPTY") => return Ok(Reply::No),
        Some(_) => false,
        None if first.starts_with("infeasible") => return Ok(Reply::No),
        None if first.starts_with("integer infeasible") => return Ok(Reply::Doubtful),
        None if first.starts_with("optimal") => true,
        None if first.starts_with("stopped") => !first.contains("no integer solution"),
        None if first.is_empty() || first.starts_with("status unknown") => false,
        None => {
            let cause = "no status line; give the file that cbc's `solu FILE` or glpsol's `-o FILE` wrote";
            return Err(source.error(cause));
        }
    };
    if !solved {
        return Ok(Reply::Unknown);
    }
    let mut literals = Vec::new();
    for line in text.lines() {
        let (column, value) =
            match line.split_whitespace().filter(|word| !word.starts_with('*')).collect_vec()[..] {
                ["j", column, value] => (column, value),
                [_, name, value, ..] if name.starts_with('x') => (&name[1..], value),
                _ => continue,
            };
        let variable = column.parse().ok().and_then(Lit::from_dimacs);
        let value: f64 = value.parse().map_err(|_| source.error_at(value, "expected a number"))?;
        literals.extend(variable.filter(|_| value > 0.5));
    }
    Ok(Reply::Yes(literals))
}
