//! What both checkers work on: the clauses in use, and a partial assignment.

use std::ops::{Not, Range};

use rustc_hash::FxHashMap;

use crate::encode::cnf::Lit;
use crate::runtime::Stop;

/// A literal as an index. Variables are numbered as they are met, so a huge number in a proof takes no more memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The literals that are true, in the order in which they became so.
#[derive(Default)]
pub(super) struct Assignment {
    /// The positive literal of each variable that has been met.
    variables: FxHashMap<usize, Literal>,
    is_true: Vec<bool>,
    trail: Vec<Literal>,
}

impl Assignment {
    /// The literal for one of a file.
    pub(super) fn literal(&mut self, written: Lit) -> Literal {
        let positive = *self.variables.entry(written.index()).or_insert_with(|| {
            self.is_true.extend([false; 2]);
            Literal((self.is_true.len() - 2) as u32)
        });
        if written.is_positive() { positive } else { !positive }
    }

    /// The literals of a file's clause, sorted and without repeats.
    pub(super) fn clause(&mut self, written: &[Lit]) -> Vec<Literal> {
        let mut clause: Vec<Literal> = written.iter().map(|&literal| self.literal(literal)).collect();
        clause.sort_unstable();
        clause.dedup();
        clause
    }

    /// The number of literals that have been met, with their negations.
    pub(super) fn literal_count(&self) -> usize {
        self.is_true.len()
    }

    pub(super) fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal.index()]
    }

    pub(super) fn is_false(&self, literal: Literal) -> bool {
        self.is_true(!literal)
    }

    pub(super) fn trail(&self) -> &[Literal] {
        &self.trail
    }

    /// Makes a literal true, which must not be false.
    pub(super) fn set(&mut self, literal: Literal) {
        debug_assert!(!self.is_false(literal));
        if !std::mem::replace(&mut self.is_true[literal.index()], true) {
            self.trail.push(literal);
        }
    }

    /// Makes these literals false. It is a conflict if one of them is true.
    pub(super) fn falsify(&mut self, literals: impl IntoIterator<Item = Literal>) -> Outcome {
        for literal in literals {
            if self.is_true(literal) {
                return Outcome::Conflict;
            }
            self.set(!literal);
        }
        Outcome::Open
    }

    /// Takes back all but the first so many literals of the trail.
    pub(super) fn backtrack(&mut self, kept: usize) {
        for literal in self.trail.drain(kept..) {
            self.is_true[literal.index()] = false;
        }
    }
}

/// Where assumptions and unit propagation have led.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Conflict,
    Open,
}

/// The place of a clause in a [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ClauseRef {
    start: u32,
    length: u32,
}

impl ClauseRef {
    fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

/// Clauses in one array. A new clause takes the place of a deleted one of the same length.
#[derive(Default)]
pub(super) struct Store {
    literals: Vec<Literal>,
    /// For each length, the places that are vacant.
    vacant: FxHashMap<usize, Vec<ClauseRef>>,
    /// For each literal, the clauses that have it. Only RAT needs this, and most proofs have no such step.
    occurrences: Option<FxHashMap<Literal, Vec<ClauseRef>>>,
}

impl Store {
    pub(super) fn get(&self, clause: ClauseRef) -> &[Literal] {
        &self.literals[clause.range()]
    }

    /// The caller may change the order of the literals.
    pub(super) fn get_mut(&mut self, clause: ClauseRef) -> &mut [Literal] {
        &mut self.literals[clause.range()]
    }

    /// Stores a clause that repeats no literal.
    pub(super) fn add(&mut self, literals: &[Literal]) -> Result<ClauseRef, Stop> {
        let clause = match self.vacant.get_mut(&literals.len()).and_then(Vec::pop) {
            Some(clause) => {
                self.get_mut(clause).copy_from_slice(literals);
                clause
            }
            None => {
                let end = u32::try_from(self.literals.len() + literals.len()).map_err(|_| Stop::SizeLimit)?;
                self.literals.extend(literals);
                ClauseRef { start: end - literals.len() as u32, length: literals.len() as u32 }
            }
        };
        self.list_occurrences(clause);
        Ok(clause)
    }

    pub(super) fn remove(&mut self, clause: ClauseRef) {
        if let Some(occurrences) = &mut self.occurrences {
            for &literal in &self.literals[clause.range()] {
                occurrences.entry(literal).or_default().retain(|&other| other != clause);
            }
        }
        self.vacant.entry(clause.length as usize).or_default().push(clause);
    }

    /// The clauses that have this literal. `in_use` lists every clause that is stored, and is read at the first call.
    pub(super) fn containing(
        &mut self,
        literal: Literal,
        in_use: impl Iterator<Item = ClauseRef>,
    ) -> Vec<ClauseRef> {
        if self.occurrences.is_none() {
            self.occurrences = Some(FxHashMap::default());
            in_use.for_each(|clause| self.list_occurrences(clause));
        }
        self.occurrences.as_ref().and_then(|lists| lists.get(&literal)).cloned().unwrap_or_default()
    }

    fn list_occurrences(&mut self, clause: ClauseRef) {
        if let Some(occurrences) = &mut self.occurrences {
            for &literal in &self.literals[clause.range()] {
                occurrences.entry(literal).or_default().push(clause);
            }
        }
    }
}
