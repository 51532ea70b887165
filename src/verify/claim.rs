//! What all checks have in common: the [`Claim`] that they implement, and the [`Record`] that they fill in.
//!
//! A check examines one input, and may then have its answer certified. If it fails, the input is shrunk greedily: it is
//! replaced by the first simpler input that fails too, until there is none.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;
use serde::Serialize;

use super::allowance::Omission;
use super::{Checked, Doubt, Judge, Mismatch};
use crate::certificate::Statement;
use crate::format::{Instance, Stated};
use crate::game::Turn;
use crate::runtime::Budget;

/// What a check finds out about its input. It serialises as fields of the case.
pub trait Facts: Default + Send + Serialize + 'static {
    /// The headings of the facts in a table.
    const COLUMNS: &[&str];

    /// The facts as text, one for each of the columns.
    fn cells(&self) -> Vec<String>;

    /// Whether the check has rewritten the input's file.
    fn is_updated(&self) -> bool {
        false
    }

    /// What the user should be told although the case may have passed.
    fn warning(&self) -> Option<&'static str> {
        None
    }

    #[doc(hidden)]
    fn census_entry(&self) -> CensusEntry {
        CensusEntry::default()
    }
}

/// What the summary of a reduction's sweep takes from one case.
#[derive(Clone, Copy, Debug, Default)]
pub struct CensusEntry {
    pub(super) answer: Option<bool>,
    /// The input's size, and the board's squares.
    pub(super) board: Option<(usize, usize)>,
    pub(super) is_skipped: bool,
}

/// A fact in a table, or a dash if the check did not get to it.
pub(super) fn cell(fact: Option<impl Display>) -> String {
    fact.map_or("-".into(), |fact| fact.to_string())
}

/// How far a check got before it failed. Shrinking accepts only a failure at the same stage, so that it does not drift
/// from one fault to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Stage {
    /// A user's program did not start, or did not end. This is not shrunk, since each attempt could take as long.
    Running,
    /// The user's reduction ended without giving a board.
    Building,
    /// The user's oracle ended without giving an answer.
    Deciding,
    /// The engines were being asked.
    #[default]
    Judging,
    /// The user's map of solutions gave no solution.
    MappingBack,
    /// The certificate was being written or checked.
    Certifying,
    /// Only a statement in the input's file is at fault. This is not shrunk, since a simpler input has no statements.
    Stating,
}

/// Why a user's program or function gave no result, and the stage at which that leaves the case.
pub(super) struct Failure(pub(super) Stage, pub(super) Doubt);

/// The result of one case, as far as its check got.
#[derive(Debug, Default)]
pub struct Record<F> {
    /// What was found out about the input.
    pub facts: F,
    /// The engines that bore the claim out.
    pub engines: Vec<Judge>,
    /// The engines that were left out, each with the reason.
    pub(crate) omitted: BTreeMap<Judge, Omission>,
    /// Why the case did not pass, unless it did.
    pub doubt: Option<Doubt>,
    /// The false statements of the input's file. Any one of them fails the case.
    pub(crate) mismatches: Vec<Mismatch>,
    /// The board, and a line on it, for a picture.
    pub(crate) exhibit: Option<Box<(Instance, Vec<Turn>)>>,
    /// The answer that the engines gave for the board, for a certificate.
    pub(super) statement: Option<Box<Statement>>,
    pub(super) stage: Stage,
}

impl<F> Record<F> {
    /// Runs a check. An engine that panics has failed, and the other cases go on.
    pub(super) fn of(check: impl FnOnce(&mut Self) -> Checked) -> Self
    where
        F: Default,
    {
        let mut record = Self::default();
        let ended = catch_unwind(AssertUnwindSafe(|| check(&mut record)));
        record.doubt = ended.unwrap_or_else(|_| Err(Doubt::Refuted("the check panicked".into()))).err();
        if !record.mismatches.is_empty() && !record.failed() && !record.is_unusable() {
            record.doubt = Some(Doubt::Refuted(record.mismatches.iter().join("\n")));
            record.stage = Stage::Stating;
        }
        record
    }

    pub(crate) fn is_unusable(&self) -> bool {
        matches!(self.doubt, Some(Doubt::Unusable(_)))
    }

    /// Whether the case fails only because statements in its file are false.
    pub(crate) fn fails_by_mismatches(&self) -> bool {
        self.stage == Stage::Stating && !self.mismatches.is_empty()
    }

    /// Records a mismatch for each statement that differs from what was found.
    pub(super) fn compare<T: PartialEq + Display>(&mut self, statements: &[Stated<T>], found: &T) {
        let wrong = statements.iter().filter(|stated| stated.claim != *found);
        self.mismatches.extend(wrong.map(|stated| Mismatch::new(stated, found)));
    }

    /// Moves the mismatches of a part of the check into this record. Any other doubt of that part is returned.
    pub(super) fn take_faults<G>(&mut self, mut part: Record<G>) -> Checked {
        let doubt = if part.fails_by_mismatches() { None } else { part.doubt.take() };
        self.mismatches.append(&mut part.mismatches);
        doubt.map_or(Ok(()), |doubt| {
            self.stage = part.stage;
            Err(doubt)
        })
    }

    /// The result of a user's program or function. A failure leaves its stage in the record.
    pub(super) fn staged<T>(&mut self, result: Result<T, Failure>) -> Checked<T> {
        result.map_err(|Failure(stage, doubt)| {
            self.stage = stage;
            doubt
        })
    }

    pub(super) fn confirmed_by(&mut self, judges: impl IntoIterator<Item = Judge>) {
        self.engines = self.engines.drain(..).chain(judges).sorted().dedup().collect();
        self.omitted.retain(|judge, _| !self.engines.contains(judge));
    }

    /// Enters what came of an engine's [attempt](super::allowance::attempt).
    pub(super) fn note(&mut self, judge: Judge, attempted: Result<(), Omission>) {
        match attempted {
            Ok(()) => self.engines.push(judge),
            Err(omission) => _ = self.omitted.insert(judge, omission),
        }
    }

    /// Whether the claim holds for the input.
    pub fn passed(&self) -> bool {
        self.doubt.is_none()
    }

    /// Whether the claim is false for the input. A case that is unknown has neither passed nor failed.
    pub fn failed(&self) -> bool {
        matches!(self.doubt, Some(Doubt::Refuted(_)))
    }

    /// The result in one word: `ok`, `FAILED` or `unknown`.
    pub fn result(&self) -> &'static str {
        match self.doubt {
            None => "ok",
            Some(Doubt::Refuted(_)) => "FAILED",
            Some(Doubt::Unknown(_) | Doubt::Unusable(_)) => "unknown",
        }
    }

    /// The board that was checked, and a line of play on it, for a picture.
    pub fn exhibit(&self) -> Option<(&Instance, &[Turn])> {
        self.exhibit.as_deref().map(|(board, line)| (board, &line[..]))
    }

    pub(super) fn show(&mut self, board: &Instance, line: impl IntoIterator<Item = Turn>) {
        self.exhibit = Some(Box::new((board.clone(), line.into_iter().collect())));
    }
}

/// A statement that should hold for every input.
pub(crate) trait Claim: Sync {
    /// What is checked. It displays as the text of a file that holds it.
    type Input: Display + Send + 'static;
    type Facts: Facts;

    /// Checks the claim on one input, and enters what it finds in the record.
    fn examine(&self, input: &Self::Input, record: &mut Record<Self::Facts>, budget: &Budget) -> Checked;

    /// Inputs that are one step simpler, with the largest simplifications first. Every chain of such steps must end.
    fn simpler(&self, _input: &Self::Input) -> impl Iterator<Item = Self::Input> {
        std::iter::empty()
    }

    /// Confirms what [`Self::examine`] found, without trusting an engine.
    fn certify(&self, _: Statement, _: &mut Self::Facts, _: &Budget) -> Checked {
        Ok(())
    }

    /// Examines and certifies one input.
    fn check(&self, input: &Self::Input, budget: &Budget) -> Record<Self::Facts> {
        Record::of(|record| {
            self.examine(input, record, budget)?;
            let Some(statement) = record.statement.take() else { return Ok(()) };
            record.stage = Stage::Certifying;
            self.certify(*statement, &mut record.facts, budget)
        })
    }

    /// Shrinks a failing input until no simpler one fails at the same stage. It is `None` if not even one step
    /// succeeds. Each attempt gets its own budget.
    fn shrink(
        &self,
        input: &Self::Input,
        failure: &Record<Self::Facts>,
        budget: impl Fn() -> Budget,
    ) -> Option<(Self::Input, Record<Self::Facts>)> {
        if !failure.failed() || matches!(failure.stage, Stage::Running | Stage::Certifying | Stage::Stating) {
            return None;
        }
        let step = |input: &Self::Input| {
            self.simpler(input).take_while(|_| budget().check().is_ok()).find_map(|simpler| {
                let record = Record::of(|record| self.examine(&simpler, record, &budget()));
                (record.failed() && record.stage == failure.stage).then_some((simpler, record))
            })
        };
        std::iter::successors(step(input), |(input, _)| step(input)).last()
    }

    /// The simplest input that fails as this one does, which may be this one.
    fn smallest_failure(&self, input: &Self::Input, budget: &Budget) -> Option<Self::Input>
    where
        Self::Input: Clone,
    {
        let failure = Some(self.check(input, budget)).filter(Record::failed)?;
        Some(
            self.shrink(input, &failure, || budget.clone()).map_or_else(|| input.clone(), |(small, _)| small),
        )
    }
}
