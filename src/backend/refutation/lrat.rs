//! Checks LRAT, in which each new clause has an id, and names the clauses that propagation needs.
//!
//! The clauses of the formula have the ids 1, 2 and so on. In a list of hints, a negated id starts the hints for the
//! resolvent with that clause. The hints before the first such id serve every resolvent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::clauses::{Assignment, ClauseRef, Literal, Outcome, Store};
use super::reader::{Action, Step};
use crate::encode::cnf::Cnf;
use crate::runtime::{Meter, Stop};

#[derive(Default)]
pub(super) struct Lrat {
    store: Store,
    by_id: FxHashMap<i64, ClauseRef>,
    /// It is empty between steps.
    assignment: Assignment,
}

fn unfounded(cause: String) -> Fault {
    Fault::Invalid(cause + "; is the proof for another formula?")
}

impl Lrat {
    pub(super) fn new(formula: &Cnf, meter: &mut Meter) -> Result<Self, Stop> {
        let mut checker = Self::default();
        for (id, written) in (1..).zip(formula.clauses()) {
            meter.spend(written.len() as u64)?;
            let clause = checker.assignment.clause(written);
            checker.by_id.insert(id, checker.store.add(&clause)?);
        }
        Ok(checker)
    }

    pub(super) fn apply(&mut self, step: &Step, meter: &mut Meter) -> Result<(), Fault> {
        if step.action == Action::Delete {
            for clause in step.ids.iter().filter_map(|id| self.by_id.remove(id)) {
                self.store.remove(clause);
            }
            return Ok(());
        }
        if step.id <= 0 || self.by_id.contains_key(&step.id) {
            return Err(unfounded(format!("a new clause cannot have the id {}", step.id)));
        }
        let clause = self.assignment.clause(&step.literals);
        let pivot = step.literals.first().map(|&first| self.assignment.literal(first));
        self.justify(&clause, pivot, &step.ids, meter)?;
        self.assignment.backtrack(0);
        self.by_id.insert(step.id, self.store.add(&clause)?);
        Ok(())
    }

    /// Succeeds if the hints show that the clause has RUP, or RAT on the pivot.
    fn justify(
        &mut self,
        clause: &[Literal],
        pivot: Option<Literal>,
        hints: &[i64],
        meter: &mut Meter,
    ) -> Result<(), Fault> {
        let (shared, for_resolvents) = hints.split_at(hints.iter().take_while(|&&id| id > 0).count());
        if self.assume_false(clause, shared, meter)? == Outcome::Conflict {
            return Ok(());
        }
        let no_conflict = || unfounded("the hints lead to no conflict".into());
        let pivot = pivot.ok_or_else(no_conflict)?;
        let assumed = self.assignment.trail().len();
        let mut resolved = FxHashSet::default();
        for group in for_resolvents.chunk_by(|_, &next| next > 0) {
            let partner = self.clause(group[0].saturating_neg())?;
            let rest: Vec<Literal> =
                self.store.get(partner).iter().copied().filter(|&x| x != !pivot).collect();
            if self.assume_false(&rest, &group[1..], meter)? == Outcome::Open {
                return Err(no_conflict());
            }
            self.assignment.backtrack(assumed);
            resolved.insert(partner);
        }
        // A resolvent needs no hints if one of its literals is true already.
        for partner in self.store.containing(!pivot, self.by_id.values().copied()) {
            let literals = self.store.get(partner);
            meter.spend(literals.len() as u64)?;
            let is_satisfied = literals.iter().any(|&x| x != !pivot && self.assignment.is_true(x));
            if !is_satisfied && !resolved.contains(&partner) {
                return Err(no_conflict());
            }
        }
        Ok(())
    }

    /// Makes these literals false, and propagates the hinted clauses in their order.
    fn assume_false(
        &mut self,
        literals: &[Literal],
        hints: &[i64],
        meter: &mut Meter,
    ) -> Result<Outcome, Fault> {
        if self.assignment.falsify(literals.iter().copied()) == Outcome::Conflict {
            return Ok(Outcome::Conflict);
        }
        for &id in hints {
            let hinted = self.store.get(self.clause(id)?);
            meter.spend(hinted.len() as u64)?;
            let mut possible = hinted.iter().filter(|&&literal| !self.assignment.is_false(literal));
            match (possible.next(), possible.next()) {
                (None, _) => return Ok(Outcome::Conflict),
                (Some(&unit), None) => self.assignment.set(unit),
                (Some(_), Some(_)) => return Err(unfounded(format!("the hinted clause {id} is not unit"))),
            }
        }
        Ok(Outcome::Open)
    }

    fn clause(&self, id: i64) -> Result<ClauseRef, Fault> {
        self.by_id.get(&id).copied().ok_or_else(|| unfounded(format!("there is no clause {id}")))
    }
}
