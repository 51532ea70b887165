//! Lets a formula be written to a file without being held in memory.
//!
//! A file has several sections, and its header needs totals. So the encoder is run once for each section, and each
//! such *pass* keeps only what that section needs. The encoder must state the same formula every time.

use std::fmt;
use std::io;

use crate::encode::cnf::{Lit, Quantifier, Sink};

/// A function that writes the same formula to any sink.
pub(crate) type FormulaEncoder<'a> = &'a dyn Fn(&mut dyn Sink) -> io::Result<()>;

pub(super) enum FormulaPart<'a> {
    /// A new variable, with its quantifier and its name. A variable that is made before any quantifier has none.
    Variable(Lit, Option<Quantifier>, fmt::Arguments<'a>),
    Clause(&'a [Lit]),
    /// A literal that costs 1 if it holds.
    Cost(Lit),
    /// A number that stands for the `or` of these literals.
    Gate(Lit, &'a [Lit]),
}

/// What a format can state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Clauses,
    /// A cost must be a variable, not its negation.
    PositiveCosts,
    Gates,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The number of variables, including those that name gates.
    pub(super) variables: u32,
    pub(super) clauses: u64,
    pub(super) costs: u64,
}

/// Runs the encoder once, and gives each part of the formula to `handle`.
pub(super) fn pass(
    encode: FormulaEncoder,
    dialect: Dialect,
    handle: &mut dyn FnMut(FormulaPart) -> io::Result<()>,
) -> io::Result<Totals> {
    let mut pass =
        FormulaPass { handle, dialect, quantifier: None, totals: Totals::default(), result: Ok(()) };
    encode(&mut pass)?;
    pass.result.map(|()| pass.totals)
}

/// A pass that writes `comments`, and then a comment with the name of each variable.
///
/// `mark` is the character that starts a comment, and `prefix` goes before the number of a variable. `each` is called
/// for every variable.
pub(super) fn write_names(
    out: &mut dyn io::Write,
    (mark, prefix): (char, &str),
    comments: &[String],
    encode: FormulaEncoder,
    dialect: Dialect,
    each: &mut dyn FnMut(Lit, Option<Quantifier>),
) -> io::Result<Totals> {
    comments.iter().try_for_each(|line| writeln!(out, "{mark} {line}"))?;
    let opening = format!("{mark} var {prefix}");
    pass(encode, dialect, &mut |item| {
        let FormulaPart::Variable(variable, quantifier, name) = item else { return Ok(()) };
        each(variable, quantifier);
        writeln!(out, "{opening}{} {name}", variable.dimacs())
    })
}

struct FormulaPass<'a> {
    handle: &'a mut dyn FnMut(FormulaPart) -> io::Result<()>,
    dialect: Dialect,
    quantifier: Option<Quantifier>,
    totals: Totals,
    result: io::Result<()>,
}

impl FormulaPass<'_> {
    fn emit(&mut self, item: FormulaPart) {
        if self.result.is_ok() {
            self.result = (self.handle)(item);
        }
    }
}

impl Sink for FormulaPass<'_> {
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit {
        let variable = Lit::next(&mut self.totals.variables);
        self.emit(FormulaPart::Variable(variable, self.quantifier, name));
        variable
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.totals.clauses += 1;
        self.emit(FormulaPart::Clause(literals));
    }

    fn quantify(&mut self, quantifier: Quantifier) {
        self.quantifier = Some(quantifier);
    }

    fn cost(&mut self, mut literal: Lit) {
        if self.dialect == Dialect::PositiveCosts && !literal.is_positive() {
            let paid = self.fresh(format_args!("not {}", (!literal).dimacs()));
            self.clause(&[!literal, paid]);
            literal = paid;
        }
        self.totals.costs += 1;
        self.emit(FormulaPart::Cost(literal));
    }

    fn or_gate(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let gate = (self.dialect == Dialect::Gates).then(|| Lit::next(&mut self.totals.variables))?;
        self.emit(FormulaPart::Gate(gate, inputs));
        Some(gate)
    }
}
