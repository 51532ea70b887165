//! `pushfight verify gadgets`.

use std::path::PathBuf;

use clap::Args;
use pushfight::Error;
use pushfight::game::MoveLimit;
use pushfight::verify::Plan;

use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::Construction;

/// Check gadgets' contracts, or else the Q3SAT board's lemmas, in every reachable position
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight verify gadgets --shard 1/8
  pushfight verify gadgets --corridors --moves 3
  pushfight verify gadgets instances/gadgets/wastes-4.pf --picture play.html")]
pub(in crate::cli) struct Lemmas {
    /// Gadget files, folders of .pf files, or - for standard input [default: the lemmas]
    #[arg(value_name = "FILE|FOLDER", conflicts_with_all = ["gadgets", "moves", "corridors"])]
    files: Vec<PathBuf>,
    #[command(flatten)]
    construction: Construction,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

impl Lemmas {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let Self { files, construction, written, run } = self;
        let repeat = Repeat::new("verify gadgets");
        if !files.is_empty() {
            return run.verify(Plan::contracts(files), &repeat, Some(written));
        }
        match (construction.moves, construction.corridors) {
            (Some(MoveLimit::AtMost(0)), _) => {
                return Err(Error::Usage(
                    "the board for 0 moves has no gadget, so there is no lemma to check".into(),
                ));
            }
            (Some(moves), false) if moves != MoveLimit::STANDARD => {
                return Err(Error::Usage("the paper's lemmas are for two moves; add --corridors".into()));
            }
            _ => {}
        }
        construction.own.note_unchecked()?;
        run.verify(
            Plan::lemmas(construction.gadgets()?),
            &repeat.with_all(construction.flags()),
            Some(written),
        )
    }
}
