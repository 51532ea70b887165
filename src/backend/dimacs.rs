//! Writes DIMACS CNF, and its kin QDIMACS and WCNF, and reads their clauses back.

use std::io::{self, Write};

use super::ProblemSize;
use super::clauses::{Dialect, FormulaEncoder, FormulaPart, Totals, pass, write_names};
use crate::encode::cnf::{Cnf, Lit, Quantifier, Sink};
use crate::format::Source;
use crate::runtime::InputError;

fn write_clause(out: &mut dyn Write, clause: &[Lit]) -> io::Result<()> {
    clause.iter().try_for_each(|literal| write!(out, "{} ", literal.dimacs()))?;
    out.write_all(b"0\n")
}

/// Writes a formula with its assumptions as unit clauses.
pub(super) fn write_query(out: &mut dyn Write, cnf: &Cnf, assumptions: &[Lit]) -> io::Result<()> {
    writeln!(out, "p cnf {} {}", cnf.variables(), cnf.clauses().len() + assumptions.len())?;
    cnf.assuming(assumptions).try_for_each(|clause| write_clause(out, clause))
}

/// Writes CNF, or QDIMACS if the encoder quantifies.
pub(crate) fn write(
    out: &mut dyn Write,
    comments: &[String],
    encode: FormulaEncoder,
) -> io::Result<ProblemSize> {
    // Each run of variables with one quantifier, by its first and last.
    let mut blocks: Vec<(Quantifier, i32, i32)> = Vec::new();
    let mut bind = |variable: Lit, quantifier| match (blocks.last_mut(), quantifier) {
        (Some(block), Some(quantifier)) if block.0 == quantifier => block.2 = variable.dimacs(),
        (_, Some(quantifier)) => blocks.push((quantifier, variable.dimacs(), variable.dimacs())),
        (_, None) => {}
    };
    let Totals { variables, clauses, .. } =
        write_names(out, ('c', ""), comments, encode, Dialect::Clauses, &mut bind)?;
    writeln!(out, "p cnf {variables} {clauses}")?;
    for (quantifier, first, last) in blocks {
        out.write_all(if quantifier == Quantifier::Exists { b"e " } else { b"a " })?;
        (first..=last).try_for_each(|variable| write!(out, "{variable} "))?;
        out.write_all(b"0\n")?;
    }
    let mut body = |item: FormulaPart| {
        if let FormulaPart::Clause(clause) = item { write_clause(out, clause) } else { Ok(()) }
    };
    pass(encode, Dialect::Clauses, &mut body)?;
    Ok(ProblemSize { variables: variables.into(), constraints: clauses })
}

/// Writes WCNF as the MaxSAT Evaluations have had it since 2022: no `p` line, and `h` before a hard clause.
pub(crate) fn write_weighted(
    out: &mut dyn Write,
    comments: &[String],
    encode: FormulaEncoder,
) -> io::Result<ProblemSize> {
    write_names(out, ('c', ""), comments, encode, Dialect::Clauses, &mut |_, _| {})?;
    let mut body = |item: FormulaPart| match item {
        FormulaPart::Clause(clause) => out.write_all(b"h ").and_then(|()| write_clause(out, clause)),
        FormulaPart::Cost(literal) => out.write_all(b"1 ").and_then(|()| write_clause(out, &[!literal])),
        _ => Ok(()),
    };
    let Totals { variables, clauses, costs } = pass(encode, Dialect::Clauses, &mut body)?;
    Ok(ProblemSize { variables: variables.into(), constraints: clauses + costs })
}

/// The clauses of a CNF file, or the hard clauses of a WCNF file, in their order. The variables are not counted.
pub(crate) fn read_clauses(source: &Source, is_weighted: bool) -> Result<Cnf, InputError> {
    let mut formula = Cnf::default();
    each_clause(source, is_weighted, &mut |clause| formula.clause(clause))?;
    Ok(formula)
}

/// Visits the same clauses, and keeps none.
pub(crate) fn each_clause(
    source: &Source,
    is_weighted: bool,
    visit: &mut dyn FnMut(&[Lit]),
) -> Result<(), InputError> {
    let lines = source.text().lines().map(str::trim_start).filter(|line| !line.starts_with(['c', 'p']));
    let lines = lines.filter_map(|line| if is_weighted { line.strip_prefix('h') } else { Some(line) });
    let mut clause = Vec::new();
    for word in lines.flat_map(str::split_whitespace) {
        let number = word.parse::<i32>().ok();
        if number == Some(0) {
            visit(&clause);
            clause.clear();
        } else {
            let literal = number.and_then(Lit::from_dimacs);
            clause.push(literal.ok_or_else(|| source.error_at(word, "expected a literal"))?);
        }
    }
    Ok(())
}
