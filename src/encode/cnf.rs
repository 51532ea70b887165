//! Literals, clauses, and the one sink that serves solvers and files alike.

use std::fmt;
use std::num::NonZeroI32;
use std::ops::Not;

/// A variable or its negation. Variables count from 1, as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lit(NonZeroI32);

impl Lit {
    /// A constant, which encoders simplify away before a clause reaches a sink.
    pub(crate) const TRUE: Self = Self(NonZeroI32::MAX);
    pub(crate) const FALSE: Self = Self(NonZeroI32::new(-i32::MAX).unwrap());

    pub(crate) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(crate) fn is_constant(self) -> bool {
        self == Self::TRUE || self == Self::FALSE
    }

    /// Increments a count of variables, and returns the new variable.
    pub(crate) fn next(count: &mut u32) -> Self {
        *count += 1;
        Self::from_dimacs(*count as i32).expect("the limit on encodings is far below 2^31 variables")
    }

    pub(crate) fn from_dimacs(number: i32) -> Option<Self> {
        NonZeroI32::new(number).filter(|number| number.unsigned_abs().get() < i32::MAX as u32).map(Self)
    }

    pub(crate) fn dimacs(self) -> i32 {
        self.0.get()
    }

    /// The variable's place in an array, from 0.
    pub(crate) fn index(self) -> usize {
        self.0.unsigned_abs().get() as usize - 1
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0.is_positive()
    }

    /// The literal if `value`, and otherwise its negation.
    pub(crate) fn is(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    ForAll,
}

/// Where an encoder writes a formula: a solver, a file, or memory.
pub(crate) trait Sink {
    /// A new variable. Only sinks that write files format the name.
    fn fresh(&mut self, name: fmt::Arguments<'_>) -> Lit;
    fn clause(&mut self, literals: &[Lit]);
    /// Binds the variables made from now on. Only QDIMACS has a use for it.
    fn quantify(&mut self, _: Quantifier) {}
    /// Each of these literals that holds costs one move. Only files with an objective have a use for it.
    fn cost(&mut self, _: Lit) {}
    /// A literal that holds exactly when one of the inputs does, if the sink has gates. Only QCIR has.
    fn or_gate(&mut self, _inputs: &[Lit]) -> Option<Lit> {
        None
    }
}

/// Values of variables; those that it does not mention are false.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model(Vec<bool>);

impl Model {
    pub(crate) fn holds(&self, literal: Lit) -> bool {
        match literal {
            Lit::TRUE | Lit::FALSE => literal == Lit::TRUE,
            _ => self.0.get(literal.index()).copied().unwrap_or(false) == literal.is_positive(),
        }
    }

    pub(crate) fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&literal| self.holds(literal))
    }

    /// The model in which these literals hold, as far as they concern the first `variables`.
    pub(crate) fn from_literals(variables: u32, literals: impl IntoIterator<Item = Lit>) -> Self {
        let mut values = vec![false; variables as usize];
        for literal in literals {
            if let Some(value) = values.get_mut(literal.index()) {
                *value = literal.is_positive();
            }
        }
        Self(values)
    }
}

/// A formula in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cnf {
    variables: u32,
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Cnf {
    pub(crate) fn variables(&self) -> u32 {
        self.variables
    }

    pub(crate) fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> {
        let start = |index: usize| index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.ends.len()).map(move |index| &self.literals[start(index)..self.ends[index]])
    }

    /// The clauses, and then each assumption as a clause.
    pub(crate) fn assuming<'a>(&'a self, assumptions: &'a [Lit]) -> impl Iterator<Item = &'a [Lit]> {
        self.clauses().chain(assumptions.chunks(1))
    }
}

impl Sink for Cnf {
    fn fresh(&mut self, _: fmt::Arguments<'_>) -> Lit {
        Lit::next(&mut self.variables)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.literals.extend(literals);
        self.ends.push(self.literals.len());
    }
}
