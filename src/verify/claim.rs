//! What all checks have in common: what they record, and how a failure is made small.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;
use serde::Serialize;

use super::{Checked, Doubt, Judge, Mismatch};
use crate::certificate::Statement;
use crate::format::{Instance, Stated};
use crate::game::Turn;
use crate::runtime::Budget;

/// What a check finds out about its input. It serialises as fields of the case.
pub trait Facts: Default + Send + Serialize + 'static {
    /// The headings of the facts in a table.
    const COLUMNS: &[&str];

    /// One for each column.
    fn cells(&self) -> Vec<String>;

    /// Whether the check has rewritten the input's file.
    fn is_updated(&self) -> bool {
        false
    }
}

/// A fact in a table, or a dash if the check did not get to it.
pub(super) fn cell(fact: Option<impl Display>) -> String {
    fact.map_or("-".into(), |fact| fact.to_string())
}

/// How far a check got before it failed. A failure shrinks only to another of the same stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Stage {
    /// A user's program did not start, or did not end. Trying that again and again would take too long.
    Running,
    /// It ended without a board.
    Building,
    #[default]
    Judging,
    Certifying,
    /// Only what the file states is at fault. A simpler input states nothing.
    Stating,
}

/// The result of one case, as far as its check got.
#[derive(Debug, Default)]
pub struct Record<F> {
    /// What was found out about the input.
    pub facts: F,
    /// The engines that bore the claim out.
    pub engines: Vec<Judge>,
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

    /// Whether the doubt says nothing but what the mismatches do.
    pub(crate) fn fails_by_mismatches(&self) -> bool {
        self.stage == Stage::Stating && !self.mismatches.is_empty()
    }

    /// Enters each of the statements that says something other than what was found.
    pub(super) fn compare<T: PartialEq + Display>(&mut self, statements: &[Stated<T>], found: &T) {
        let wrong = statements.iter().filter(|stated| stated.claim != *found);
        self.mismatches.extend(wrong.map(|stated| Mismatch::new(stated, found)));
    }

    /// Takes over the mismatches of a part of the check, and gives any other doubt that it has.
    pub(super) fn take_faults<G>(&mut self, mut part: Record<G>) -> Checked {
        let doubt = if part.fails_by_mismatches() { None } else { part.doubt.take() };
        self.mismatches.append(&mut part.mismatches);
        doubt.map_or(Ok(()), |doubt| {
            self.stage = part.stage;
            Err(doubt)
        })
    }

    pub(super) fn confirmed_by(&mut self, judges: impl IntoIterator<Item = Judge>) {
        self.engines = self.engines.drain(..).chain(judges).sorted().dedup().collect();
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
    /// It displays as the file that holds it.
    type Input: Display + Send + 'static;
    type Facts: Facts;

    fn examine(&self, input: &Self::Input, record: &mut Record<Self::Facts>, budget: &Budget) -> Checked;

    /// Inputs that are a step simpler, the boldest first. Every chain of such steps ends.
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

    /// A simpler input that fails as this one did, and has no simpler one that does. Each attempt gets its own
    /// budget.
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
