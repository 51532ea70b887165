//! Reads and writes formulas in QDIMACS.
//!
//! ```text
//! p cnf 2 2
//! a 1 0        For all x1
//! e 2 0        there is an x2 such that
//! 1 -2 0       (x1 or not x2) and
//! -1 2 0       (not x1 or x2).
//! ```
//!
//! The header's counts are only compared with what follows. Nothing is allocated by them, so a false one does no harm.

#[cfg(test)]
mod tests;
mod warnings;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::warnings::{ProblemLine, Warnings};
use super::foreign::{self, Wanted};
use super::{Parsed, Source};
use crate::format::{Formula, Literal, Quantifier, Variable};
use crate::runtime::{Error, InputError};

pub(crate) fn read(source: &Source) -> Result<Parsed<Formula>, Error> {
    read_lines(source).map_err(|error| foreign::explain(source, Wanted::Formula, error))
}

fn read_lines(source: &Source) -> Result<Parsed<Formula>, Error> {
    let mut reader = Reader {
        source,
        prefix: Vec::new(),
        blocks: FxHashMap::default(),
        block: 0,
        clauses: Vec::new(),
        open: None,
        size: 0,
        warnings: Warnings::default(),
    };
    let mut lines = source.text().lines().map(str::trim).filter(|line| words(line).next().is_some());
    while let Some(line) = lines.next() {
        if line.starts_with('%') {
            reader.warnings.unread = lines.find(|line| words(line).any(|word| word != "0" && word != "%"));
            if line != "%" && reader.warnings.unread.is_some() {
                return Err(source.error_at(line, "`%` ends a formula; a comment starts with `c`").into());
            }
            break;
        }
        reader.line(line)?;
    }
    reader.finish()
}

/// The words of a line, up to a comment.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_comment = |place, word: &str| {
        word.starts_with('#') || word.starts_with(['c', 'C']) && (place == 0 || word.len() == 1)
    };
    let words = line.split_whitespace().enumerate();
    words.take_while(move |&(place, word)| !is_comment(place, word)).map(|(_, word)| word)
}

struct Reader<'a> {
    source: &'a Source,
    prefix: Vec<(Quantifier, Variable)>,
    /// For each variable, the number of its block of equal quantifiers.
    blocks: FxHashMap<Variable, usize>,
    /// The number of the latest block.
    block: usize,
    clauses: Vec<Vec<Literal>>,
    /// The list whose closing 0 has not been read yet, with its latest word.
    open: Option<(List, &'a str)>,
    size: usize,
    warnings: Warnings<'a>,
}

enum List {
    Variables(Quantifier),
    Clause(Vec<Literal>),
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) -> Result<(), Error> {
        if words(line).next().is_some_and(|word| word.eq_ignore_ascii_case("p")) {
            if self.size > 0 || self.warnings.header.is_some() {
                let cause = "a file holds one formula, with one header before all else";
                return Err(self.source.error_at(line, cause).into());
            }
            self.warnings.header = Some(ProblemLine::read(self.source, line, words(line).skip(1))?);
            return Ok(());
        }
        for (place, word) in words(line).enumerate() {
            self.size += 1;
            Formula::check_size(self.size)?;
            match word {
                "a" | "A" => self.quantifier(Quantifier::Forall, word)?,
                "e" | "E" => self.quantifier(Quantifier::Exists, word)?,
                "0" => self.close(),
                _ => {
                    if let (0, Some((_, last))) = (place, &self.open) {
                        self.warnings.wrapped.get_or_insert(last);
                    }
                    self.literal(word)?;
                }
            }
        }
        Ok(())
    }

    fn quantifier(&mut self, quantifier: Quantifier, word: &'a str) -> Result<(), InputError> {
        if !self.clauses.is_empty() || matches!(self.open, Some((List::Clause(_), _))) {
            return Err(self.source.error_at(word, "quantifiers must come before the first clause"));
        }
        self.open = Some((List::Variables(quantifier), word));
        Ok(())
    }

    fn literal(&mut self, word: &'a str) -> Result<(), InputError> {
        let fail = |cause: String| self.source.error_at(word, cause);
        let literal =
            word.parse().ok().and_then(Literal::from_dimacs).ok_or_else(|| fail(unreadable(word)))?;
        let (list, last) = self.open.get_or_insert((List::Clause(Vec::new()), word));
        *last = word;
        match *list {
            List::Clause(ref mut literals) => literals.push(literal),
            List::Variables(_) if !literal.positive => {
                return Err(fail(
                    "a quantifier takes no negative number; is the 0 that ends it missing?".into(),
                ));
            }
            List::Variables(quantifier) => {
                self.block += usize::from(self.prefix.last().is_some_and(|&(last, _)| last != quantifier));
                match self.blocks.insert(literal.variable, self.block) {
                    None => self.prefix.push((quantifier, literal.variable)),
                    Some(block) if block == self.block && self.warnings.wrapped.is_none() => {}
                    Some(_) => return Err(fail(format!("variable {word} is quantified twice"))),
                }
            }
        }
        Ok(())
    }

    fn close(&mut self) {
        match self.open.take() {
            Some((List::Variables(_), _)) => {}
            Some((List::Clause(literals), _)) => self.clauses.push(literals),
            None => self.clauses.push(Vec::new()),
        }
    }

    fn finish(mut self) -> Result<Parsed<Formula>, Error> {
        if self.size == 0 && self.warnings.header.is_none() {
            let cause = "there is no formula: expected QDIMACS, which starts with a line such as `p cnf 3 2`";
            return Err(self.source.error(cause).into());
        }
        if let Some((_, last)) = self.open {
            self.warnings.unfinished = Some(last);
            self.close();
        }
        let quantified = self.prefix.len();
        let value = Formula::new(self.prefix, self.clauses)?;
        let notes = self.warnings.settle(self.source, &value, value.prefix().len() - quantified)?;
        Ok(Parsed { value, notes })
    }
}

fn unreadable(word: &str) -> String {
    match word.strip_prefix(['-', '+']).unwrap_or(word) {
        digits if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("variables are numbered from 1 to {}, and a plain 0 ends a list", i32::MAX)
        }
        _ => "expected a whole number, or a line that starts with p, a, e, or c for a comment".into(),
    }
}

impl Formula {
    /// Reads a file in QDIMACS or DIMACS, or standard input for `-`.
    ///
    /// ```
    /// let parsed = pushfight::format::Formula::read("instances/q3sat/paper.qdimacs")?;
    /// assert!(parsed.notes.is_empty() && !parsed.value.clauses().is_empty());
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Parsed<Self>, Error> {
        read(&Source::read(path.as_ref())?)
    }

    /// [`Self::read`], for a text.
    pub fn parse_with_notes(text: &str) -> Result<Parsed<Self>, Error> {
        read(&Source::new("formula", text))
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse_with_notes(text).map(|parsed| parsed.value)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "p cnf {} {}",
            self.highest_variable().map_or(0, Variable::number),
            self.clauses().len()
        )?;
        for block in self.prefix().chunk_by(|(a, _), (b, _)| a == b) {
            let (quantifier, _) = block[0];
            let letter = if quantifier == Quantifier::Exists { 'e' } else { 'a' };
            writeln!(f, "{letter} {} 0", block.iter().map(|(_, variable)| variable.number()).format(" "))?;
        }
        self.clauses().iter().try_for_each(|clause| {
            writeln!(f, "{}", clause.iter().map(|literal| literal.to_dimacs()).chain([0]).format(" "))
        })
    }
}
