//! `pushfight verify gadgets`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::evidence::{Repeat, Written};
use super::finder::{Finder, Origin};
use super::inputs::{Inputs, file_case};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::OwnGadgets;
use crate::format::Instance;
use crate::gadget::Gadget;
use crate::game::MoveLimit;
use crate::runtime::{Error, output};
use crate::verify::Case;
use crate::verify::gadgets::{Contracts, GadgetAtSize, Trial};
use crate::verify::statements::{StatedInput, WithStatements};

/// Check gadgets' contracts, or else the Q3SAT board's lemmas, in every reachable position
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight verify gadgets --shard 1/8
  pushfight verify gadgets instances/gadgets/wastes-4.pf --picture play.html")]
pub(in crate::cli) struct Lemmas {
    /// Gadget files, folders of .pf files, or - for standard input [default: the lemmas]
    #[arg(value_name = "FILE|FOLDER", conflicts_with = "gadgets")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    own: OwnGadgets,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

impl Lemmas {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let Self { files, own, written, run } = self;
        let mut repeat = Repeat::new("gadgets", "pf");
        if files.is_empty() {
            own.note_unchecked()?;
            repeat = own.flags().fold(repeat, |repeat, (flag, value)| repeat.with(flag, Some(value)));
            let gadgets = own.for_moves(MoveLimit::STANDARD)?;
            let inputs = Inputs::listed(trials(), run.shard())?;
            return run.finish(run.check(&gadgets, inputs, &repeat, Some(written))?);
        }
        let inputs = Finder::of(".pf file").find(files, cases).at_least_one(run.shard())?;
        run.finish(run.check(&WithStatements::new(Contracts), inputs, &repeat, Some(written))?)
    }
}

type Drawing = StatedInput<GadgetAtSize, Option<Instance>>;

/// One case for each of a gadget's sizes. The first has what the file states about the drawing as a position.
fn cases(file: &Path, origin: Origin) -> Result<Vec<Case<Drawing>>, Error> {
    if origin == Origin::InFolder && output::ending(file) != "pf" {
        return Ok(Vec::new());
    }
    let gadget = Arc::new(Gadget::read(file)?);
    let case = |size| {
        gadget.contract(size)?;
        let statements = (size == *gadget.sizes().start()).then(|| gadget.instance().clone());
        let mut case = file_case(file, StatedInput { input: GadgetAtSize(gadget.clone(), size), statements });
        if gadget.sizes() != (1..=1) {
            case.name += &format!(", n = {size}");
        }
        Ok(case)
    };
    gadget.sizes().map(case).collect()
}

pub(super) fn trials() -> Vec<Case<Trial>> {
    let case = |input: Trial| Case { name: input.to_string(), input, arguments: Some(Vec::new()) };
    Trial::all().into_iter().map(case).collect()
}
