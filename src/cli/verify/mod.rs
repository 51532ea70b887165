//! `pushfight verify` and `pushfight test`, which share their inputs and reports.

mod engines;
mod gadgets;
mod inputs;
mod paper;
mod q3sat;
mod reduction;
mod repeat;
mod run;
mod steiner;
mod test;

use clap::Subcommand;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pushfight::Error;
use pushfight::verify::Judge;

pub(super) use self::test::Test;
use super::exit::Exit;

/// Check the paper's reductions or your own, or the engines against each other
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  pushfight verify q3sat formula.qdimacs
  pushfight verify steiner --random 20 --seed 1

Exit codes: 0 every case passed, 1 a case failed, 2 bad input, 3 a case is unknown.")]
pub(super) enum Verify {
    Steiner(steiner::Steiner),
    Q3sat(q3sat::Q3sat),
    Reduction(reduction::Reduction),
    Gadgets(gadgets::Lemmas),
    Paper(paper::Paper),
    Engines(engines::Engines),
}

impl Verify {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match self {
            Self::Steiner(command) => command.run(),
            Self::Q3sat(command) => command.run(),
            Self::Reduction(command) => command.run(),
            Self::Gadgets(command) => command.run(),
            Self::Paper(command) => command.run(),
            Self::Engines(command) => command.run(),
        }
    }
}

/// Reads the name of one of these engines.
fn engine(names: &'static [&'static str]) -> impl TypedValueParser<Value = Judge> {
    PossibleValuesParser::new(names).try_map(|name| {
        Judge::ALL
            .iter()
            .copied()
            .find(|judge| judge.to_string().eq_ignore_ascii_case(&name))
            .ok_or("no such engine")
    })
}
