//! `pushfight verify gadgets`.

use std::path::PathBuf;

use clap::Args;
use pushfight::Error;
use pushfight::game::MoveLimit;
use pushfight::verify::Plan;

use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::OwnGadgets;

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
        let repeat = Repeat::new("verify gadgets");
        if !files.is_empty() {
            return run.verify(Plan::contracts(files), &repeat, Some(written));
        }
        own.note_unchecked()?;
        let repeat = own.flags().fold(repeat, |repeat, (flag, value)| repeat.with(flag, Some(value)));
        run.verify(Plan::lemmas(own.for_moves(MoveLimit::STANDARD)?), &repeat, Some(written))
    }
}
