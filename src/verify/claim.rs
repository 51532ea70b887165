//! What all checks have in common: how they end, what they record, and how a failure is made small.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;

use super::Judge;
use crate::format::Instance;
use crate::game::Turn;
use crate::runtime::{Budget, Error, Stop};

/// Why a case did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Refuted(String),
    Unknown(String),
}

impl From<Stop> for Doubt {
    fn from(stop: Stop) -> Self {
        Self::Unknown(stop.to_string())
    }
}

impl From<Error> for Doubt {
    fn from(error: Error) -> Self {
        match error {
            Error::Rejected(cause) => Self::Refuted(cause),
            other => Self::Unknown(other.to_string()),
        }
    }
}

impl Doubt {
    pub(crate) fn cause(&self) -> &str {
        let (Self::Refuted(cause) | Self::Unknown(cause)) = self;
        cause
    }

    /// The same doubt, saying first where it arose.
    pub(super) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Refuted(cause) => Self::Refuted(format!("{place}: {cause}")),
            Self::Unknown(cause) => Self::Unknown(format!("{place}: {cause}")),
        }
    }
}

pub(crate) type Checked<T = ()> = Result<T, Doubt>;

pub(super) fn require(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Doubt::Refuted(fault())) }
}

/// What a check finds out about its input. It serialises as fields of the case.
pub(crate) trait Facts: Default + Send + Serialize {
    const COLUMNS: &[&str];

    /// One for each column.
    fn cells(&self) -> Vec<String>;
}

/// A fact in a table, or a dash if the check did not get to it.
pub(super) fn cell(fact: Option<impl Display>) -> String {
    fact.map_or("-".into(), |fact| fact.to_string())
}

/// The result of one case, as far as its check got.
#[derive(Debug, Default)]
pub(crate) struct Record<F> {
    pub(crate) facts: F,
    /// The engines that bore the claim out.
    pub(crate) engines: Vec<Judge>,
    /// The board, and a line on it, for a picture.
    pub(crate) exhibit: Option<Box<(Instance, Vec<Turn>)>>,
    pub(crate) doubt: Option<Doubt>,
}

impl<F> Record<F> {
    pub(crate) fn failed(&self) -> bool {
        matches!(self.doubt, Some(Doubt::Refuted(_)))
    }

    pub(super) fn show(&mut self, board: &Instance, line: impl IntoIterator<Item = Turn>) {
        self.exhibit = Some(Box::new((board.clone(), line.into_iter().collect())));
    }
}

/// A statement that should hold for every input.
pub(crate) trait Claim: Sync {
    /// It displays as the file that holds it.
    type Input: Display + Send;
    type Facts: Facts;

    fn examine(&self, input: &Self::Input, record: &mut Record<Self::Facts>, budget: &Budget) -> Checked;

    /// Inputs that are a step simpler, the boldest first. Every chain of such steps ends.
    fn simpler(&self, _input: &Self::Input) -> impl Iterator<Item = Self::Input> {
        std::iter::empty()
    }

    /// Examines one input. An engine that panics has failed, and the other cases go on.
    fn check(&self, input: &Self::Input, budget: &Budget) -> Record<Self::Facts> {
        let mut record = Record::default();
        let ended = catch_unwind(AssertUnwindSafe(|| self.examine(input, &mut record, budget)));
        record.doubt = ended.unwrap_or_else(|_| Err(Doubt::Refuted("the check panicked".into()))).err();
        record
    }

    /// A simpler input that also fails, and has no simpler one that does. Each attempt gets its own budget.
    fn shrink(
        &self,
        input: &Self::Input,
        budget: impl Fn() -> Budget,
    ) -> Option<(Self::Input, Record<Self::Facts>)> {
        let step = |input: &Self::Input| {
            self.simpler(input).take_while(|_| !budget().is_interrupted()).find_map(|simpler| {
                let record = self.check(&simpler, &budget());
                record.failed().then_some((simpler, record))
            })
        };
        std::iter::successors(step(input), |(input, _)| step(input)).last()
    }
}
