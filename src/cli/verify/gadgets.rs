//! `pushfight verify gadgets`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::evidence::{Repeat, Written};
use super::inputs::{Inputs, file_case};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::OwnGadgets;
use crate::gadget::{self, Gadget};
use crate::game::MoveLimit;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::gadgets::{Contracts, GadgetAtSize, Trial};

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
            repeat = own.flags().fold(repeat, |repeat, (flag, value)| repeat.with(flag, Some(value)));
            let (gadgets, inputs) =
                (own.for_moves(MoveLimit::STANDARD)?, Inputs::listed(trials(), run.shard())?);
            return run.finish(run.check(&gadgets, inputs, &repeat, Some(written))?);
        }
        let files = files.iter().flat_map(|path| each(gadget::files(path)));
        let inputs =
            Inputs::read(files.flat_map(|file| each(file.and_then(|file| cases(&file)))), run.shard())?;
        run.finish(run.check(&Contracts, inputs, &repeat, Some(written))?)
    }
}

/// The items of a list, or else its one error.
fn each<T>(list: Result<Vec<T>, Error>) -> Vec<Result<T, Error>> {
    list.map_or_else(|error| vec![Err(error)], |items| items.into_iter().map(Ok).collect())
}

/// One case for each of a gadget's sizes.
fn cases(file: &Path) -> Result<Vec<Case<GadgetAtSize>>, Error> {
    let gadget = Arc::new(Gadget::read(file)?);
    let case = |size| {
        gadget.contract(size)?;
        let mut case = file_case(file, GadgetAtSize(gadget.clone(), size));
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
