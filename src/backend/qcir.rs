//! Writes a quantified circuit in QCIR-G14: prenex and cleansed, with numbers for names.
//!
//! The encoder's gates stay gates. Each of its clauses is one more `or` gate, numbered after all else, and the output
//! is the `and` of those.

use std::io::{self, Write};

use itertools::Itertools;

use super::ProblemSize;
use super::clauses::{Dialect, FormulaEncoder, FormulaPart, Totals, pass, write_names};
use crate::encode::cnf::{Lit, Quantifier};

pub(crate) fn write(
    out: &mut dyn Write,
    comments: &[String],
    encode: FormulaEncoder,
) -> io::Result<ProblemSize> {
    let Totals { variables, clauses, .. } = pass(encode, Dialect::Gates, &mut |_| Ok(()))?;
    let first_clause = u64::from(variables) + 1;
    let output = first_clause + clauses;
    writeln!(out, "#QCIR-G14 {output}")?;
    let mut quantified = 0;
    write_names(out, ('#', ""), comments, encode, Dialect::Gates, &mut |_, _| quantified += 1)?;
    write_prefix(out, encode)?;
    writeln!(out, "output({output})")?;
    let mut next_clause = first_clause;
    pass(encode, Dialect::Gates, &mut |item| match item {
        FormulaPart::Gate(gate, inputs) => write_or(out, gate.index() as u64 + 1, inputs),
        FormulaPart::Clause(literals) => {
            next_clause += 1;
            write_or(out, next_clause - 1, literals)
        }
        _ => Ok(()),
    })?;
    writeln!(out, "{output} = and({})", (first_clause..output).format(", "))?;
    Ok(ProblemSize { variables: quantified, constraints: output - quantified })
}

fn write_or(out: &mut dyn Write, gate: u64, inputs: &[Lit]) -> io::Result<()> {
    writeln!(out, "{gate} = or({})", inputs.iter().map(|input| input.dimacs()).format(", "))
}

fn write_prefix(out: &mut dyn Write, encode: FormulaEncoder) -> io::Result<()> {
    let mut open = None;
    pass(encode, Dialect::Gates, &mut |item| {
        let FormulaPart::Variable(variable, quantifier, _) = item else { return Ok(()) };
        let quantifier = quantifier.unwrap_or(Quantifier::Exists);
        let keyword = if quantifier == Quantifier::Exists { "exists" } else { "forall" };
        match open.replace(quantifier) {
            None => write!(out, "{keyword}({}", variable.dimacs()),
            Some(same) if same == quantifier => write!(out, ", {}", variable.dimacs()),
            Some(_) => write!(out, ")\n{keyword}({}", variable.dimacs()),
        }
    })?;
    open.map_or(Ok(()), |_| writeln!(out, ")"))
}
