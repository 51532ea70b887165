//! Writes clauses and their costs in the linear OPB format of the pseudo-Boolean competitions.

use std::io::{self, Write};

use super::clauses::{Dialect, FormulaEncoder, FormulaPart, Totals, legend, pass};
use crate::encode::cnf::Lit;

const DIALECT: Dialect = Dialect::PositiveCosts;

pub(crate) fn write(out: &mut dyn Write, comments: &[String], encode: FormulaEncoder) -> io::Result<()> {
    let Totals { variables, clauses, costs } = pass(encode, DIALECT, &mut |_| Ok(()))?;
    writeln!(out, "* #variable= {variables} #constraint= {clauses}")?;
    legend(out, ('*', "x"), comments, encode, DIALECT, &mut |_, _| {})?;
    // The format has no empty sum.
    if costs > 0 {
        write!(out, "min:")?;
        let mut term = |item: FormulaPart| {
            if let FormulaPart::Cost(x) = item { write!(out, " +1 x{}", x.dimacs()) } else { Ok(()) }
        };
        pass(encode, DIALECT, &mut term)?;
        writeln!(out, " ;")?;
    }
    let mut body = |item: FormulaPart| {
        if let FormulaPart::Clause(clause) = item { write_clause(out, clause) } else { Ok(()) }
    };
    pass(encode, DIALECT, &mut body).map(drop)
}

/// A negated variable is 1 less the variable, and the 1 moves to the right-hand side.
fn write_clause(out: &mut dyn Write, clause: &[Lit]) -> io::Result<()> {
    for literal in clause {
        out.write_all(if literal.is_positive() { b"+1 x" } else { b"-1 x" })?;
        write!(out, "{} ", literal.dimacs().abs())?;
    }
    writeln!(out, ">= {} ;", 1 - clause.iter().filter(|literal| !literal.is_positive()).count() as i64)
}
