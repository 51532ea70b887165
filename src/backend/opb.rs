//! Writes clauses and their costs in the linear OPB format of the pseudo-Boolean competitions.

use std::io::{self, Write};

use super::ProblemSize;
use super::clauses::{Dialect, FormulaEncoder, FormulaPart, Totals, pass, write_names};
use crate::encode::cnf::Lit;

const DIALECT: Dialect = Dialect::PositiveCosts;

/// What the first line of a file states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Header {
    /// The numbers of variables and constraints.
    Original,
    /// As in the competition of 2024, also the number of equalities, and the bits that a solver's integers need.
    Of2024,
}

pub(crate) fn write(
    out: &mut dyn Write,
    header: Header,
    comments: &[String],
    encode: FormulaEncoder,
) -> io::Result<ProblemSize> {
    // The greatest sum of the absolute values in one constraint, with its right-hand side.
    let mut greatest_sum = 1;
    let Totals { variables, clauses, costs } = pass(encode, DIALECT, &mut |item| {
        if let FormulaPart::Clause(clause) = item {
            greatest_sum = greatest_sum.max(clause.len() as u64 + right_hand_side(clause).unsigned_abs());
        }
        Ok(())
    })?;
    write!(out, "* #variable= {variables} #constraint= {clauses}")?;
    if header == Header::Of2024 {
        write!(out, " #equal= 0 intsize= {}", greatest_sum.max(costs).ilog2() + 1)?;
    }
    writeln!(out)?;
    write_names(out, ('*', "x"), comments, encode, DIALECT, &mut |_, _| {})?;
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
    pass(encode, DIALECT, &mut body)?;
    Ok(ProblemSize { variables: variables.into(), constraints: clauses })
}

/// The right-hand side of a clause as a linear constraint. The negation of x is 1 − x, and each such 1 moves here.
fn right_hand_side(clause: &[Lit]) -> i64 {
    1 - clause.iter().filter(|literal| !literal.is_positive()).count() as i64
}

fn write_clause(out: &mut dyn Write, clause: &[Lit]) -> io::Result<()> {
    for literal in clause {
        out.write_all(if literal.is_positive() { b"+1 x" } else { b"-1 x" })?;
        write!(out, "{} ", literal.dimacs().abs())?;
    }
    writeln!(out, ">= {} ;", right_hand_side(clause))
}
