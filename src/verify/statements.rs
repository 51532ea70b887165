//! Adds the statements of an input's file to a check that would not look at them by itself.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::time::Duration;

use super::engines::Engines;
use super::mismatch::Mismatch;
use super::q3sat::Truths;
use super::steiner::Lengths;
use super::{Checked, Claim, Doubt, Judge, Record};
use crate::certificate::Statement;
use crate::format::points::Length;
use crate::format::{Instance, Scale, Stated, Truth};
use crate::gadget::Gadget;
use crate::runtime::Budget;

/// When a gadget's `wastes` statement is false, this is the time allowed to find the true number for the report.
const DESCRIBING_TIME: Duration = Duration::from_secs(5);

/// The statements of one kind of file. They are checked after a claim whose facts are `F`, and may use those facts. The
/// default value has no statements.
pub(crate) trait Statements<F>: Default + Send + 'static {
    /// Enters each false statement in the record.
    fn check(&self, record: &mut Record<F>, budget: &Budget) -> Checked;
}

/// An input, with statements from its file. It displays as the input alone.
#[derive(Clone)]
pub(crate) struct StatedInput<I, S> {
    pub(crate) input: I,
    pub(crate) statements: S,
}

impl<I, S: Default> StatedInput<I, S> {
    pub(crate) fn bare(input: I) -> Self {
        Self { input, statements: S::default() }
    }
}

impl<I: Display, S> Display for StatedInput<I, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input.fmt(f)
    }
}

/// Extends a claim: it must hold, and the statements in each input's file must be true as well.
pub(crate) struct WithStatements<C, S>(C, PhantomData<fn(S)>);

impl<C, S> WithStatements<C, S> {
    pub(crate) fn new(claim: C) -> Self {
        Self(claim, PhantomData)
    }
}

impl<C: Claim, S: Statements<C::Facts>> Claim for WithStatements<C, S> {
    type Input = StatedInput<C::Input, S>;
    type Facts = C::Facts;

    fn examine(&self, stated: &Self::Input, record: &mut Record<C::Facts>, budget: &Budget) -> Checked {
        let examined = self.0.examine(&stated.input, record, budget);
        Doubt::worse(examined, stated.statements.check(record, budget))
    }

    fn simpler(&self, stated: &Self::Input) -> impl Iterator<Item = Self::Input> {
        self.0.simpler(&stated.input).map(StatedInput::bare)
    }

    fn certify(&self, statement: Statement, facts: &mut C::Facts, budget: &Budget) -> Checked {
        self.0.certify(statement, facts, budget)
    }
}

/// The lengths that are stated for one point set, and the scale at which it was read.
#[derive(Clone, Default)]
pub(crate) struct StatedLengths {
    pub(crate) lengths: Vec<Stated<Length>>,
    pub(crate) scale: Scale,
}

impl Statements<Lengths> for StatedLengths {
    fn check(&self, record: &mut Record<Lengths>, _: &Budget) -> Checked {
        if let Some(found) = record.facts.length.and_then(|scaled| Length::before_scaling(scaled, self.scale))
        {
            record.compare(&self.lengths, &found);
        }
        Ok(())
    }
}

impl Statements<Truths> for Vec<Stated<Truth>> {
    fn check(&self, record: &mut Record<Truths>, _: &Budget) -> Checked {
        if let Some(found) = record.facts.source {
            record.compare(self, &Truth(found));
        }
        Ok(())
    }
}

/// The `expect:` lines of a position.
impl<F> Statements<F> for Option<Instance> {
    fn check(&self, record: &mut Record<F>, budget: &Budget) -> Checked {
        let Some(instance) = self.as_ref().filter(|instance| !instance.expectations.is_empty()) else {
            return Ok(());
        };
        record.take_faults(Engines::default().only_statements().check(instance, budget))
    }
}

/// The contract of a gadget, at every size.
impl<F> Statements<F> for Option<Gadget> {
    fn check(&self, record: &mut Record<F>, budget: &Budget) -> Checked {
        let Some(gadget) = self.as_ref().filter(|gadget| gadget.statements().next().is_some()) else {
            return Ok(());
        };
        let Some((size, breach)) =
            gadget.first_breach(budget).map_err(|halt| Doubt::from(halt).at("the contract"))?
        else {
            record.confirmed_by([Judge::Brute]);
            return Ok(());
        };
        let mut found = wasted_moves(gadget, size, budget)
            .map_or(breach.reason.clone(), |moves| format!("wastes {moves}"));
        if gadget.sizes() != (1..=1) {
            found += &format!(", at n = {size}");
        }
        let stated = gadget.broken_statement(&breach).expect("the gadget has statements");
        record.mismatches.push(Mismatch::new(&stated, found));
        record.show(&breach.play.board, breach.play.line);
        Ok(())
    }
}

/// What a gadget that should waste moves does waste, if that is soon found.
fn wasted_moves(gadget: &Gadget, size: u32, budget: &Budget) -> Option<u32> {
    gadget.wastes(size)?;
    let behaviour = gadget.describe(size, &budget.clone().with_timeout(DESCRIBING_TIME)).ok()?.ok()?;
    behaviour.wasting?.wastes
}
