//! Writes DIMACS CNF and QDIMACS.

use std::fmt;
use std::io::{self, Write};

use crate::encode::cnf::{Cnf, Lit, Quantifier, Sink};

fn write_clause(out: &mut dyn Write, clause: &[Lit]) -> io::Result<()> {
    clause.iter().try_for_each(|literal| write!(out, "{} ", literal.dimacs()))?;
    out.write_all(b"0\n")
}

/// Writes a formula with its assumptions as unit clauses.
pub(super) fn write_query(out: &mut dyn Write, cnf: &Cnf, assumptions: &[Lit]) -> io::Result<()> {
    writeln!(out, "p cnf {} {}", cnf.variables(), cnf.clauses().len() + assumptions.len())?;
    cnf.assuming(assumptions).try_for_each(|clause| write_clause(out, clause))
}

/// Writes what `encode` makes, without holding it in memory. The header needs the totals, so `encode` runs
/// twice: once for the names of the variables, and once for the clauses.
pub(crate) fn stream(
    out: &mut dyn Write,
    comments: &[String],
    encode: &dyn Fn(&mut dyn Sink) -> io::Result<()>,
) -> io::Result<()> {
    comments.iter().try_for_each(|line| writeln!(out, "c {line}"))?;
    let mut names = Pass::new(out, Section::Names);
    encode(&mut names)?;
    let Pass { variables, clauses, blocks, written, .. } = names;
    written?;
    writeln!(out, "p cnf {variables} {clauses}")?;
    let ends = blocks.iter().skip(1).map(|block| block.1).chain([variables]);
    for (&(quantifier, before), last) in blocks.iter().zip(ends).filter(|(block, last)| block.1 < *last) {
        out.write_all(if quantifier == Quantifier::Exists { b"e " } else { b"a " })?;
        (before + 1..=last).try_for_each(|variable| write!(out, "{variable} "))?;
        out.write_all(b"0\n")?;
    }
    let mut body = Pass::new(out, Section::Clauses);
    encode(&mut body)?;
    body.written
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Names,
    Clauses,
}

struct Pass<'a> {
    out: &'a mut dyn Write,
    section: Section,
    variables: u32,
    clauses: u64,
    /// Each quantifier with the number of variables before it.
    blocks: Vec<(Quantifier, u32)>,
    written: io::Result<()>,
}

impl<'a> Pass<'a> {
    fn new(out: &'a mut dyn Write, section: Section) -> Self {
        Self { out, section, variables: 0, clauses: 0, blocks: Vec::new(), written: Ok(()) }
    }
}

impl Sink for Pass<'_> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let literal = Lit::next(&mut self.variables);
        if self.section == Section::Names && self.written.is_ok() {
            self.written = writeln!(self.out, "c var {} {name}", literal.dimacs());
        }
        literal
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.clauses += 1;
        if self.section == Section::Clauses && self.written.is_ok() {
            self.written = write_clause(self.out, literals);
        }
    }

    fn quantify(&mut self, quantifier: Quantifier) {
        // QDIMACS allows no empty block, and no two alike in a row.
        self.blocks.pop_if(|block| block.1 == self.variables);
        if self.blocks.last().is_none_or(|block| block.0 != quantifier) {
            self.blocks.push((quantifier, self.variables));
        }
    }
}
