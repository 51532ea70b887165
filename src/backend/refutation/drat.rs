//! Checks DRAT, by unit propagation with two watched literals for each clause.
//!
//! A literal that follows from the clauses by propagation alone is *fixed*. It counts as a unit clause from then on,
//! even if the clause that implied it is deleted. Solvers rely on that, and it is sound, as the unit was implied when
//! it was found and every later step is checked against it.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Fault;
use super::clauses::{Assignment, ClauseRef, Literal, Outcome, Store};
use super::reader::{Action, Step};
use crate::encode::cnf::{Cnf, Lit};
use crate::runtime::{Meter, Stop};

/// A clause that must be looked at when a certain one of its first two literals becomes false.
#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseRef,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Literal,
}

#[derive(Default)]
pub(super) struct Drat {
    /// The clauses that had two unassigned literals and no true one when they came. The fixed literals imply the rest.
    store: Store,
    /// Those clauses by the hash of their sorted literals, since a deletion spells its clause out.
    by_hash: FxHashMap<u64, SmallVec<[ClauseRef; 1]>>,
    /// Between steps, it holds the fixed literals.
    assignment: Assignment,
    /// For each literal, the clauses that watch it.
    watches: Vec<Vec<Watch>>,
    /// Whether the fixed literals conflict. Every clause follows then.
    is_contradictory: bool,
}

impl Drat {
    pub(super) fn new(formula: &Cnf, meter: &mut Meter) -> Result<Self, Stop> {
        let mut checker = Self::default();
        for written in formula.clauses() {
            meter.spend(written.len() as u64)?;
            let clause = checker.clause(written);
            checker.add(clause, meter)?;
        }
        Ok(checker)
    }

    pub(super) fn apply(&mut self, step: &Step, meter: &mut Meter) -> Result<(), Fault> {
        if self.is_contradictory {
            return Ok(());
        }
        let clause = self.clause(&step.literals);
        if step.action == Action::Delete {
            return Ok(self.delete(&clause, meter)?);
        }
        let pivot = step.literals.first().map(|&first| self.assignment.literal(first));
        if !self.is_redundant(&clause, pivot, meter)? {
            let which = if clause.is_empty() { "the empty clause" } else { "this clause" };
            return Err(Fault::Invalid(format!(
                "{which} does not follow; is the proof for another formula?"
            )));
        }
        Ok(self.add(clause, meter)?)
    }

    fn clause(&mut self, written: &[Lit]) -> Vec<Literal> {
        let clause = self.assignment.clause(written);
        self.watches.resize_with(self.assignment.literal_count(), Vec::new);
        clause
    }

    /// Whether the clause has RUP, or RAT on the pivot.
    fn is_redundant(
        &mut self,
        clause: &[Literal],
        pivot: Option<Literal>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let fixed = self.assignment.trail().len();
        // The resolvent with the unit clause of a fixed literal is the clause itself, so RAT then adds nothing to RUP.
        let pivot = pivot.filter(|&pivot| !self.assignment.is_false(pivot));
        let is_redundant = match (self.assume_false(clause, meter)?, pivot) {
            (Outcome::Conflict, _) => true,
            (Outcome::Open, Some(pivot)) => self.resolvents_conflict(pivot, meter)?,
            (Outcome::Open, None) => false,
        };
        self.assignment.backtrack(fixed);
        Ok(is_redundant)
    }

    /// With a new clause made false: whether each clause that has the negated pivot conflicts, if the rest of it is false.
    fn resolvents_conflict(&mut self, pivot: Literal, meter: &mut Meter) -> Result<bool, Stop> {
        let assumed = self.assignment.trail().len();
        for partner in self.store.containing(!pivot, self.by_hash.values().flatten().copied()) {
            let rest: Vec<Literal> =
                self.store.get(partner).iter().copied().filter(|&x| x != !pivot).collect();
            let outcome = self.assume_false(&rest, meter)?;
            self.assignment.backtrack(assumed);
            if outcome == Outcome::Open {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes these literals false, and propagates.
    fn assume_false(&mut self, literals: &[Literal], meter: &mut Meter) -> Result<Outcome, Stop> {
        meter.spend(literals.len() as u64)?;
        let mut next = self.assignment.trail().len();
        let mut outcome = self.assignment.falsify(literals.iter().copied());
        while outcome == Outcome::Open
            && let Some(&literal) = self.assignment.trail().get(next)
        {
            next += 1;
            meter.spend(1 + self.watches[(!literal).index()].len() as u64)?;
            outcome = self.visit_watches(!literal);
        }
        Ok(outcome)
    }

    /// Each clause that watches a false literal finds another to watch, or else is unit or conflicts.
    fn visit_watches(&mut self, falsified: Literal) -> Outcome {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let mut outcome = Outcome::Open;
        let mut place = 0;
        while let Some(watch) = watches.get_mut(place) {
            if self.assignment.is_true(watch.blocker) {
                place += 1;
                continue;
            }
            let literals = self.store.get_mut(watch.clause);
            if literals[0] == falsified {
                literals.swap(0, 1);
            }
            let other = literals[0];
            watch.blocker = other;
            if self.assignment.is_true(other) {
                place += 1;
            } else if let Some(free) = literals[2..].iter().position(|&x| !self.assignment.is_false(x)) {
                literals.swap(1, free + 2);
                self.watches[literals[1].index()].push(watches.swap_remove(place));
            } else if self.assignment.is_false(other) {
                outcome = Outcome::Conflict;
                break;
            } else {
                self.assignment.set(other);
                place += 1;
            }
        }
        self.watches[falsified.index()] = watches;
        outcome
    }

    /// Adds a sorted clause, and fixes the literals that follow.
    fn add(&mut self, mut clause: Vec<Literal>, meter: &mut Meter) -> Result<(), Stop> {
        if self.is_contradictory || clause.iter().any(|&literal| self.assignment.is_true(literal)) {
            return Ok(());
        }
        let hash = FxBuildHasher.hash_one(&clause[..]);
        // The literals that are not false come first, to be watched.
        let unassigned = itertools::partition(&mut clause, |&literal| !self.assignment.is_false(literal));
        match unassigned {
            0 => self.is_contradictory = true,
            1 => self.is_contradictory = self.assume_false(&[!clause[0]], meter)? == Outcome::Conflict,
            _ => {
                let stored = self.store.add(&clause)?;
                self.by_hash.entry(hash).or_default().push(stored);
                self.watches[clause[0].index()].push(Watch { clause: stored, blocker: clause[1] });
                self.watches[clause[1].index()].push(Watch { clause: stored, blocker: clause[0] });
            }
        }
        Ok(())
    }

    /// Deletes one copy of a sorted clause, if it is stored.
    fn delete(&mut self, clause: &[Literal], meter: &mut Meter) -> Result<(), Stop> {
        let hash = FxBuildHasher.hash_one(clause);
        let Some(candidates) = self.by_hash.get_mut(&hash) else { return Ok(()) };
        let is_same = |&candidate: &ClauseRef| {
            let literals = self.store.get(candidate);
            literals.len() == clause.len() && literals.iter().all(|x| clause.binary_search(x).is_ok())
        };
        let Some(place) = candidates.iter().position(is_same) else { return Ok(()) };
        let stored = candidates.swap_remove(place);
        if candidates.is_empty() {
            self.by_hash.remove(&hash);
        }
        for watched in &self.store.get(stored)[..2] {
            let watches = &mut self.watches[watched.index()];
            meter.spend(watches.len() as u64)?;
            watches.retain(|watch| watch.clause != stored);
        }
        self.store.remove(stored);
        Ok(())
    }
}
