//! The lemmas, and the contracts of any gadget files, as claims with a row in a report.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use super::Trial;
use crate::gadget::{Breach, Gadget, Inspection, Playthrough, Ruling};
use crate::reduce::q3sat::Gadgets;
use crate::runtime::{Budget, Error};
use crate::verify::{Checked, Claim, Doubt, Facts, Judge, Record};

/// What the check of a lemma or a contract found.
#[derive(Debug, Default, Serialize)]
pub struct Examined {
    positions: u64,
    lemma: String,
    /// For a failure: a position file, and the line on it that breaks the contract.
    #[serde(flatten)]
    play: Option<Playthrough>,
}

impl Facts for Examined {
    const COLUMNS: &[&str] = &["positions", "lemma"];

    fn cells(&self) -> Vec<String> {
        vec![self.positions.to_string(), self.lemma.clone()]
    }
}

impl Claim for Gadgets {
    type Input = Trial;
    type Facts = Examined;

    fn examine(&self, trial: &Trial, record: &mut Record<Examined>, budget: &Budget) -> Checked {
        record.facts.lemma = trial.lemma().into();
        enter(trial.run(self, budget), record)
    }
}

/// Each gadget keeps its own contract.
pub(crate) struct Contracts;

/// A gadget, and the size at which it is checked. It displays as the gadget's file.
pub(crate) struct GadgetAtSize(pub(crate) Arc<Gadget>, pub(crate) u32);

impl fmt::Display for GadgetAtSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Claim for Contracts {
    type Input = GadgetAtSize;
    type Facts = Examined;

    fn examine(
        &self,
        GadgetAtSize(gadget, size): &GadgetAtSize,
        record: &mut Record<Examined>,
        budget: &Budget,
    ) -> Checked {
        record.facts.lemma = gadget.contract(*size)?;
        record.show(&gadget.board(*size)?, None);
        enter(gadget.check(*size, budget), record)
    }
}

/// Enters the result of a check in the record. Gadgets that make no board have failed.
fn enter(checked: Result<Inspection, Error>, record: &mut Record<Examined>) -> Checked {
    let Inspection { ruling, positions } = checked.map_err(|cause| Doubt::Refuted(cause.to_string()))?;
    record.facts.positions = positions;
    match ruling {
        Ruling::Holds => {
            record.engines.push(Judge::Brute);
            Ok(())
        }
        Ruling::Unknown(stop) => Err(stop.into()),
        Ruling::Broken(breach) => {
            let Breach { reason, play, .. } = *breach;
            let line = if play.line.is_empty() { "no turn".into() } else { play.line.iter().join(" ") };
            let cause = format!("{reason}\n{}line: {line}", play.board.position);
            record.show(&play.board, play.line.clone());
            record.facts.play = Some(play);
            Err(Doubt::Refuted(cause))
        }
    }
}
