//! The output of SAT, MaxSAT, pseudo-Boolean and QBF solvers: a status, and lines of literals.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{stamps, z3};
use crate::encode::cnf::Lit;
use crate::format::Source;
use crate::runtime::InputError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// With the literals of the last model listed, if there is one.
    Yes(Vec<Lit>),
    No,
    /// The solver stopped early. The literals are what it had listed by then, which may or may not be a model.
    Unknown(Vec<Lit>),
}

fn status(words: &[&str]) -> Option<Reply> {
    Some(match words {
        ["s", "SATISFIABLE"] | ["s", "OPTIMUM", "FOUND"] | ["s", "cnf", "1", ..] => Reply::Yes(Vec::new()),
        ["SAT" | "SATISFIABLE" | "sat"] | ["r", "SAT"] | ["c", "Satisfiable"] => Reply::Yes(Vec::new()),
        ["s", "UNSATISFIABLE"] | ["s", "SOLUTIONS", "0"] | ["s", "cnf", "0", ..] => Reply::No,
        ["UNSAT" | "UNSATISFIABLE" | "unsat"] | ["r", "UNSAT"] | ["c", "Unsatisfiable"] => Reply::No,
        ["s", ..] | ["INDET" | "INDETERMINATE" | "UNKNOWN"] | ["c" | "r", "UNKNOWN"] => {
            Reply::Unknown(Vec::new())
        }
        ["unknown" | "timeout" | "canceled"] => Reply::Unknown(Vec::new()),
        _ => return None,
    })
}

/// Whether the text has a status as the competitions spell it.
pub(crate) fn has_status_line(source: &Source) -> bool {
    let is_status = |line: &str| line.starts_with("s ") && !line.contains("mip");
    stamps::lines(source).any(|line| is_status(line) || prefix_of_status(line).is_some())
}

/// What stands before a status in a line that is no comment, such as the name of a host or a job.
fn prefix_of_status(line: &str) -> Option<&str> {
    let statuses = ["s SATISFIABLE", "s UNSATISFIABLE", "s OPTIMUM FOUND", "s UNKNOWN", "s cnf "];
    let (prefix, _) = statuses.iter().find_map(|status| line.split_once(status))?;
    (prefix.ends_with(|last: char| !last.is_alphabetic()) && !prefix.starts_with("c "))
        .then(|| prefix.trim_end())
}

/// Reads the competitions' form, QDIMACS's, Z3's, and the result files of minisat and Glucose.
pub(crate) fn read(source: &Source) -> Result<Reply, InputError> {
    let lines = || stamps::lines(source);
    // Glucose's result file has a model and nothing else.
    let is_bare = lines().flat_map(str::split_whitespace).all(|word| word.parse::<i32>().is_ok());
    let mut said = None;
    let mut models = Models::default();
    let mut is_foreign = false;
    let is_z3 = lines().any(|line| line == "sat");
    for line in lines() {
        let words = line.split_whitespace().collect_vec();
        models.continues_bits &= line.starts_with("v ");
        match (status(&words), &words[..]) {
            // A solver that lists all models ends by saying that there are no more.
            (Some(Reply::No | Reply::Unknown(_)), _)
                if matches!(said, Some(Reply::Yes(_))) && models.is_whole => {}
            (Some(status), _) if said.as_ref().is_some_and(|earlier| *earlier != status) => {
                return Err(source.error_at(line, "this contradicts an earlier status line"));
            }
            (Some(status), _) => said = Some(status),
            // A solver that is killed may stop within a literal.
            (None, ["v", values @ .., "-" | "~" | "x" | "-x" | "~x"]) if said.is_none() => {
                models.line(source, values)?;
            }
            (None, ["v", values @ ..]) => models.line(source, values)?,
            // A QBF solver ends each literal with 0.
            (None, ["V", values @ ..]) => models.extend(source, values)?,
            // Z3 ends with the cost of its model.
            (None, [_]) if is_z3 => {}
            (None, [first, ..]) if (said.is_some() || is_bare) && first.parse::<i32>().is_ok() => {
                models.line(source, &words)?;
            }
            (None, _) => is_foreign |= !line.starts_with('c') && !line.starts_with("o "),
        }
    }
    for (column, value) in z3::model(source)? {
        let variable = i32::try_from(column.0 + 1).unwrap_or(i32::MAX);
        models.literals.extend(Lit::from_dimacs(if value > 0.5 { variable } else { -variable }));
    }
    match said {
        Some(Reply::Yes(_)) => Ok(Reply::Yes(models.literals)),
        Some(Reply::Unknown(_)) => Ok(Reply::Unknown(models.last_complete())),
        Some(Reply::No) => Ok(Reply::No),
        None if let Some(prefix) = lines().find_map(prefix_of_status) => {
            let cause = format!(
                "this prefix is no time stamp that is known; remove `{prefix}` and its like from each line"
            );
            Err(source.error_at(prefix, cause))
        }
        None if models.is_whole => Ok(Reply::Yes(models.literals)),
        // A solver that was killed leaves its comments, the models so far, or nothing.
        None if !is_foreign || !models.literals.is_empty() => Ok(Reply::Unknown(models.last_complete())),
        None => {
            Err(source.error("no status line such as `s SATISFIABLE`; is this a SAT or QBF solver's output?"))
        }
    }
}

/// The last of the models that a solver lists. An optimiser's last is its best.
#[derive(Default)]
struct Models {
    literals: Vec<Lit>,
    variables: FxHashSet<usize>,
    /// Whether a 0 has ended it.
    is_whole: bool,
    /// Whether the line before was a word of bits, which the next may go on with.
    continues_bits: bool,
    /// The model before it.
    previous: Vec<Lit>,
}

impl Models {
    fn line(&mut self, source: &Source, words: &[&str]) -> Result<(), InputError> {
        // MaxSAT solvers write a model as a word of bits, on one line or on several in a row.
        if let [bits] = words
            && (bits.len() > 1 || self.continues_bits)
            && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'))
            && self.variables.is_empty()
        {
            if !self.continues_bits {
                self.start_another();
            }
            let variables = (1..=i32::MAX).skip(self.literals.len());
            let literal = |(variable, bit)| Lit::from_dimacs(if bit == b'1' { variable } else { -variable });
            self.literals.extend(variables.zip(bits.bytes()).filter_map(literal));
            self.continues_bits = true;
            return Ok(());
        }
        let first = words.first().map(|word| literal(source, word)).transpose()?.flatten();
        if first.is_some_and(|first| self.is_whole || self.variables.contains(&first.index())) {
            self.start_another();
        }
        self.extend(source, words)?;
        self.is_whole |= words.last() == Some(&"0") && !self.literals.is_empty();
        Ok(())
    }

    fn start_another(&mut self) {
        *self = Self { previous: std::mem::take(&mut self.literals), ..Self::default() };
    }

    /// The last model, or the one before it if the solver was killed while it printed the last.
    fn last_complete(self) -> Vec<Lit> {
        if self.literals.len() < self.previous.len() { self.previous } else { self.literals }
    }

    fn extend(&mut self, source: &Source, words: &[&str]) -> Result<(), InputError> {
        for word in words {
            let literal = literal(source, word)?;
            self.variables.extend(literal.map(Lit::index));
            self.literals.extend(literal);
        }
        Ok(())
    }
}

/// Reads `7` and `-7`, or in pseudo-Boolean spelling `x7`, `-x7` and `~x7`. A 0 is no literal.
fn literal(source: &Source, word: &str) -> Result<Option<Lit>, InputError> {
    let (sign, variable) = word.strip_prefix(['-', '~']).map_or((1, word), |variable| (-1, variable));
    let number =
        variable.strip_prefix('x').unwrap_or(variable).parse::<i32>().ok().filter(|number| *number >= 0);
    Ok(Lit::from_dimacs(sign * number.ok_or_else(|| source.error_at(word, "expected a literal"))?))
}
