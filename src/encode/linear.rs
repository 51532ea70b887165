//! Linear programs whose variables all lie between 0 and 1, and whose coefficients are small integers.

use std::fmt;

/// A variable of a linear program. Files number them from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Column(pub(crate) u32);

impl Column {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("x{}", self.0 + 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Binary,
    Fraction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    Equal,
}

pub(crate) type Term = (i32, Column);

/// Takes a program that minimises the sum of its variables' costs.
pub(crate) trait LinearSink {
    fn column(&mut self, domain: Domain, cost: u32, name: fmt::Arguments<'_>) -> Column;
    /// No column may be in a row twice, and there is at least one.
    fn row(&mut self, terms: &[Term], relation: Relation, bound: i32);
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) terms: Vec<Term>,
    pub(crate) relation: Relation,
    pub(crate) bound: i32,
}

/// A program in memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) columns: Vec<(Domain, u32)>,
    pub(crate) rows: Vec<Row>,
}

impl LinearSink for Program {
    fn column(&mut self, domain: Domain, cost: u32, _: fmt::Arguments<'_>) -> Column {
        self.columns.push((domain, cost));
        Column(self.columns.len() as u32 - 1)
    }

    fn row(&mut self, terms: &[Term], relation: Relation, bound: i32) {
        self.rows.push(Row { terms: terms.to_vec(), relation, bound });
    }
}

/// The variables of a solution, rounded.
#[derive(Clone, Debug)]
pub(crate) struct Assignment(pub(crate) Vec<bool>);

impl Assignment {
    pub(crate) fn is_set(&self, column: Column) -> bool {
        self.0[column.index()]
    }
}
