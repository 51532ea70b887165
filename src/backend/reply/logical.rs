//! The output of SAT, MaxSAT, pseudo-Boolean and QBF solvers: a status, and lines of literals.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::encode::cnf::Lit;
use crate::format::Source;
use crate::runtime::InputError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// With the literals of the last model listed, if there is one.
    Yes(Vec<Lit>),
    No,
    /// The solver stopped early.
    Unknown,
}

fn status(words: &[&str]) -> Option<Reply> {
    Some(match words {
        ["s", "SATISFIABLE"] | ["s", "OPTIMUM", "FOUND"] | ["s", "cnf", "1", ..] => Reply::Yes(Vec::new()),
        ["SAT" | "SATISFIABLE"] | ["r", "SAT"] | ["c", "Satisfiable"] => Reply::Yes(Vec::new()),
        ["s", "UNSATISFIABLE"] | ["s", "SOLUTIONS", "0"] | ["s", "cnf", "0", ..] => Reply::No,
        ["UNSAT" | "UNSATISFIABLE"] | ["r", "UNSAT"] | ["c", "Unsatisfiable"] => Reply::No,
        ["s", ..] | ["INDET" | "INDETERMINATE" | "UNKNOWN"] | ["c" | "r", "UNKNOWN"] => Reply::Unknown,
        _ => return None,
    })
}

/// Whether the text has a status as the competitions spell it.
pub(crate) fn has_status_line(source: &Source) -> bool {
    source.text().lines().any(|line| line.trim_start().starts_with("s ") && !line.contains("mip"))
}

/// Reads the competitions' form, QDIMACS's, and the result files of minisat and Glucose.
pub(crate) fn read(source: &Source) -> Result<Reply, InputError> {
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    // Glucose's result file has a model and nothing else.
    let is_bare = lines().flat_map(str::split_whitespace).all(|word| word.parse::<i32>().is_ok());
    let (mut said, mut models, mut is_foreign) = (None, Models::default(), false);
    for line in lines() {
        let words = line.split_whitespace().collect_vec();
        match (status(&words), &words[..]) {
            // A solver that lists all models ends by saying that there are no more.
            (Some(Reply::No | Reply::Unknown), _)
                if matches!(said, Some(Reply::Yes(_))) && models.is_whole => {}
            (Some(status), _) if said.as_ref().is_some_and(|earlier| *earlier != status) => {
                return Err(source.error_at(line, "this contradicts an earlier status line"));
            }
            (Some(status), _) => said = Some(status),
            (None, ["v", values @ ..]) => models.line(source, values)?,
            // A QBF solver ends each literal with 0.
            (None, ["V", values @ ..]) => models.extend(source, values)?,
            (None, [first, ..]) if (said.is_some() || is_bare) && first.parse::<i32>().is_ok() => {
                models.line(source, &words)?;
            }
            (None, _) => is_foreign |= !line.starts_with('c') && !line.starts_with("o "),
        }
    }
    match said {
        Some(Reply::Yes(_)) => Ok(Reply::Yes(models.literals)),
        Some(other) => Ok(other),
        None if models.is_whole => Ok(Reply::Yes(models.literals)),
        // A solver that was killed leaves its comments, a part of a model, or nothing.
        None if !is_foreign => Ok(Reply::Unknown),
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
}

impl Models {
    fn line(&mut self, source: &Source, words: &[&str]) -> Result<(), InputError> {
        // MaxSAT solvers write a model as one word of bits.
        if let [bits] = words
            && bits.len() > 1
            && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'))
            && self.variables.is_empty()
        {
            let literal = |(variable, bit)| Lit::from_dimacs(if bit == b'1' { variable } else { -variable });
            self.literals = (1..).zip(bits.bytes()).filter_map(literal).collect();
            return Ok(());
        }
        let first = words.first().map(|word| literal(source, word)).transpose()?.flatten();
        if first.is_some_and(|first| self.is_whole || self.variables.contains(&first.index())) {
            *self = Self::default();
        }
        self.extend(source, words)?;
        self.is_whole |= words.last() == Some(&"0") && !self.literals.is_empty();
        Ok(())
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
