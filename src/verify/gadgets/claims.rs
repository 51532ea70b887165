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
    /// For a machine that fails: a shortest run of visits that breaks it. The line is that of the last.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    run: Vec<String>,
    /// Whether this is a passage whose moves no built-in gadget wastes.
    #[serde(skip)]
    needs_another_waster: bool,
}

impl Facts for Examined {
    const COLUMNS: &[&str] = &["positions", "lemma"];

    fn cells(&self) -> Vec<String> {
        vec![self.positions.to_string(), self.lemma.clone()]
    }

    fn warning(&self) -> Option<&'static str> {
        self.needs_another_waster.then_some(
            "a passage is judged with White only pushing, and no built-in gadget wastes as many moves as its file allows",
        )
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
        let has_no_waster = |moves| Gadgets::for_moves(moves).is_err();
        record.facts.needs_another_waster = gadget.is_passage() && gadget.moves().is_some_and(has_no_waster);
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
            let Breach { reason, play, run, .. } = *breach;
            let line = if play.line.is_empty() { "no turn".into() } else { play.line.iter().join(" ") };
            let cause = format!("{reason}\n{}line: {line}", play.board.position);
            record.show(&play.board, play.line.clone());
            record.facts.play = Some(play);
            record.facts.run = run;
            Err(Doubt::Refuted(cause))
        }
    }
}
