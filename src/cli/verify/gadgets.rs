//! `pushfight verify gadgets`.

use clap::Args;

use super::evidence::Repeat;
use super::inputs::Inputs;
use super::run::Run;
use crate::cli::exit::Exit;
use crate::reduce::q3sat::Gadgets;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::gadgets::Trial;

/// Check each Q3SAT gadget's lemma in every reachable position, for several sizes
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight verify gadgets")]
pub(in crate::cli) struct Lemmas {
    #[command(flatten)]
    run: Run,
}

impl Lemmas {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let Self { run } = self;
        let inputs = Inputs::listed(trials(), run.shard())?;
        run.finish(run.check(&Gadgets::default(), inputs, &Repeat::new("gadgets", "txt"), None)?)
    }
}

pub(super) fn trials() -> Vec<Case<Trial>> {
    let case = |input: Trial| Case { name: input.to_string(), input, arguments: Some(Vec::new()) };
    Trial::all().into_iter().map(case).collect()
}
