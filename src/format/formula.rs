//! Quantified formulas in conjunctive normal form.

use std::fmt;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::{Error, limits};

/// A variable, known by its number in QDIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);

impl Variable {
    /// The variable with a number from 1 to `i32::MAX`.
    pub fn new(number: u32) -> Option<Self> {
        matches!(i32::try_from(number), Ok(1..)).then_some(Self(number))
    }

    /// The number.
    pub fn number(self) -> u32 {
        self.0
    }

    /// The literal that is true when the variable has this value.
    pub fn literal(self, value: bool) -> Literal {
        Literal { variable: self, positive: value }
    }

    /// The variables after this one, for use as fresh ones. A file's numbers end at `i32::MAX`, so the upper half of
    /// the `u32` range is free for them.
    pub(crate) fn successors(self) -> impl Iterator<Item = Self> {
        (self.0 + 1..).map(Self)
    }
}

impl fmt::Display for Variable {
    /// Writes `x7`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    /// The variable.
    pub variable: Variable,
    /// Whether the literal is the variable itself.
    pub positive: bool,
}

impl Literal {
    /// The literal that QDIMACS writes as this number, which is neither 0 nor `i32::MIN`.
    pub fn from_dimacs(number: i32) -> Option<Self> {
        Some(Variable::new(number.unsigned_abs())?.literal(number > 0))
    }

    /// The number that QDIMACS writes for this literal.
    pub fn to_dimacs(self) -> i64 {
        i64::from(self.variable.0) * if self.positive { 1 } else { -1 }
    }
}

/// Who sets a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// White, who wants the formula true.
    Exists,
    /// Black, who wants it false.
    Forall,
}

impl fmt::Display for Quantifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exists => "exists",
            Self::Forall => "forall",
        })
    }
}

/// A conjunction of clauses of any length, in which every variable is quantified once.
///
/// It parses from QDIMACS and displays as QDIMACS.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    pub(crate) prefix: Vec<(Quantifier, Variable)>,
    pub(crate) clauses: Vec<Vec<Literal>>,
}

impl Formula {
    /// A formula from its prefix, outermost first, and its clauses. Free variables become existential and
    /// outermost. It fails if a variable is quantified twice, or above the limit on size.
    pub fn new(prefix: Vec<(Quantifier, Variable)>, clauses: Vec<Vec<Literal>>) -> Result<Self, Error> {
        Self::check_size(prefix.len() + clauses.iter().map(|clause| 1 + clause.len()).sum::<usize>())?;
        let mut seen = FxHashSet::default();
        if let Some((_, variable)) = prefix.iter().find(|(_, variable)| !seen.insert(*variable)) {
            return Err(Error::Usage(format!("{variable} is quantified twice")));
        }
        let used = clauses.iter().flatten().map(|literal| literal.variable);
        let free = used.filter(|&variable| seen.insert(variable)).sorted();
        Ok(Self {
            prefix: free.map(|variable| (Quantifier::Exists, variable)).chain(prefix).collect(),
            clauses,
        })
    }

    /// Checks a count of quantified variables, clauses and literals.
    pub(crate) fn check_size(size: usize) -> Result<(), Error> {
        if size > limits::FORMULA_SIZE {
            return Err(Error::Limit(format!(
                "the formula is above the limit of {} variables, clauses and literals in all",
                limits::FORMULA_SIZE
            )));
        }
        Ok(())
    }

    /// The variables with their quantifiers, outermost first.
    pub fn prefix(&self) -> &[(Quantifier, Variable)] {
        &self.prefix
    }

    /// The clauses.
    pub fn clauses(&self) -> &[Vec<Literal>] {
        &self.clauses
    }

    /// The value of the clauses when some variables are set: true if each has a true literal, false if one
    /// has only false literals, and otherwise `None`.
    pub fn evaluate(&self, assignment: &[(Variable, bool)]) -> Option<bool> {
        let values: FxHashMap<Variable, bool> = assignment.iter().copied().collect();
        let value = |literal: &Literal| values.get(&literal.variable).map(|&set| set == literal.positive);
        if self.clauses.iter().any(|clause| clause.iter().all(|literal| value(literal) == Some(false))) {
            return Some(false);
        }
        self.clauses
            .iter()
            .all(|clause| clause.iter().any(|literal| value(literal) == Some(true)))
            .then_some(true)
    }

    /// The same clauses, with every variable existential.
    pub(crate) fn all_existential(mut self) -> Self {
        self.prefix.iter_mut().for_each(|entry| entry.0 = Quantifier::Exists);
        self
    }

    /// The variable with the highest number.
    pub(crate) fn highest_variable(&self) -> Option<Variable> {
        self.prefix.iter().map(|&(_, variable)| variable).max()
    }

    /// The prefix without the variables that are in no clause.
    pub(crate) fn used_prefix(&self) -> Vec<(Quantifier, Variable)> {
        let used: FxHashSet<Variable> =
            self.clauses.iter().flatten().map(|literal| literal.variable).collect();
        self.prefix.iter().copied().filter(|(_, variable)| used.contains(variable)).collect()
    }
}
