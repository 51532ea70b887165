//! `pushfight verify`.

mod engines;
mod evidence;
mod inputs;
mod q3sat;
mod report;
mod run;
mod steiner;
#[cfg(test)]
mod tests;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};

use self::evidence::Repeat;
use self::inputs::Inputs;
use self::run::Run;
use super::exit::Exit;
use crate::Error;
use crate::reduce::q3sat::Gadgets;
use crate::verify::gadgets::Trial;
use crate::verify::{Case, Judge};

/// Check the paper's reductions, or the engines against each other
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Examples:
  pushfight verify q3sat formula.qdimacs
  pushfight verify steiner --random 20 --seed 1

Exit codes: 0 every case passed, 1 a case failed, 2 bad input, 3 a case is unknown.")]
pub(super) enum Verify {
    Steiner(steiner::Steiner),
    Q3sat(q3sat::Q3sat),
    Gadgets(Lemmas),
    Engines(engines::Engines),
}

/// Check each Q3SAT gadget's lemma in every reachable position, for several sizes
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight verify gadgets")]
pub(super) struct Lemmas {
    #[command(flatten)]
    run: Run,
}

impl Verify {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match self {
            Self::Steiner(command) => command.run(),
            Self::Q3sat(command) => command.run(),
            Self::Gadgets(Lemmas { run }) => {
                let inputs = Inputs::listed(trials(), run.shard())?;
                run.finish(run.check(&Gadgets::default(), inputs, &Repeat::new("gadgets", "txt"), None)?)
            }
            Self::Engines(command) => command.run(),
        }
    }
}

fn trials() -> Vec<Case<Trial>> {
    let case = |input: Trial| Case { name: input.to_string(), input, arguments: Some(Vec::new()) };
    Trial::all().into_iter().map(case).collect()
}

/// Reads the name of one of these engines.
fn engine(names: &'static [&'static str]) -> impl TypedValueParser<Value = Judge> {
    PossibleValuesParser::new(names).try_map(|name| {
        Judge::ALL
            .into_iter()
            .find(|judge| judge.to_string().eq_ignore_ascii_case(&name))
            .ok_or("no such engine")
    })
}
