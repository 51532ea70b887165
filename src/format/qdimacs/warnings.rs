//! Irregularities in a QDIMACS file. Each gives a warning, or an error if it leaves in doubt which formula is meant.

use itertools::Itertools;

use crate::format::{Formula, Source, Variable};
use crate::runtime::InputError;

/// The most free variables that a warning names.
const NAMED: usize = 10;

/// The counts that a `p cnf` line promises.
#[derive(Clone, Copy, Default)]
pub(super) struct ProblemLine {
    variables: Option<u64>,
    clauses: Option<u64>,
}

impl ProblemLine {
    /// Reads the words after the `p`.
    pub(super) fn read<'a>(
        source: &Source,
        line: &str,
        mut words: impl Iterator<Item = &'a str>,
    ) -> Result<Self, InputError> {
        let fail =
            |part| source.error_at(part, "a header is `p cnf`, the number of variables and that of clauses");
        if !words.next().is_some_and(|word| word.eq_ignore_ascii_case("cnf")) {
            return Err(fail(line));
        }
        let count = |word: &'a str| match word.bytes().all(|byte| byte.is_ascii_digit()) {
            true => Ok(word.parse().unwrap_or(u64::MAX)),
            false => Err(fail(word)),
        };
        let variables = words.next().map(count).transpose()?;
        let clauses = words.next().map(count).transpose()?;
        words.next().map_or(Ok(Self { variables, clauses }), |extra| Err(fail(extra)))
    }
}

#[derive(Default)]
pub(super) struct Warnings<'a> {
    pub(super) header: Option<ProblemLine>,
    /// The last word on the first line whose list goes on in the next line.
    pub(super) wrapped: Option<&'a str>,
    /// The last word of the file, if no 0 follows it.
    pub(super) unfinished: Option<&'a str>,
    /// The first line with content after `%`.
    pub(super) unread: Option<&'a str>,
}

impl Warnings<'_> {
    /// The warnings for the formula that was read, whose first `free` variables had no quantifier.
    pub(super) fn settle(
        &self,
        source: &Source,
        formula: &Formula,
        free: usize,
    ) -> Result<Vec<String>, InputError> {
        let ProblemLine { variables, clauses } = self.header.unwrap_or_default();
        let found = formula.clauses().len() as u64;
        if let Some(word) = self.wrapped
            && clauses.map_or(self.unfinished.is_some(), |promised| found < promised)
        {
            let cause = "a 0 may be missing after this, or the list may go on in the next line; \
                add the 0, or give the right number of clauses in the header";
            return Err(source.error_at(word, cause));
        }

        let mut notes = Vec::new();
        match clauses {
            None => notes.push(source.error("there is no `p cnf` header with the two counts")),
            Some(promised) if promised != found => {
                let clauses = if promised == 1 { "clause" } else { "clauses" };
                notes
                    .push(source.error(format!(
                        "the header promises {promised} {clauses}, and the file has {found}"
                    )));
                if formula.clauses().iter().any(Vec::is_empty) {
                    notes.push(
                        source.error("a 0 by itself is an empty clause, which makes the formula false"),
                    );
                }
            }
            Some(_) => {}
        }
        let highest = formula.highest_variable().map_or(0, Variable::number);
        if let Some(promised) = variables.filter(|&promised| promised < u64::from(highest)) {
            let note = format!("the header promises variables up to {promised}, and the file has {highest}");
            notes.push(source.error(note));
        }
        notes.extend(
            self.unfinished.map(|word| source.error_at(word, "no 0 follows; is the file cut short?")),
        );
        notes.extend(self.unread.map(|line| source.error_at(line, "this follows `%`, and is not read")));
        if free > 0 {
            let named =
                formula.prefix()[..free.min(NAMED)].iter().map(|(_, variable)| variable.number()).join(", ");
            let more = if free > NAMED { format!(" and {} more", free - NAMED) } else { String::new() };
            let subject = if free == 1 {
                format!("variable {named} is")
            } else {
                format!("variables {named}{more} are")
            };
            notes.push(source.error(format!("{subject} free, and taken as existential and outermost")));
        }
        Ok(notes.iter().map(InputError::headline).collect())
    }
}
