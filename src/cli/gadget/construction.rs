//! The options that choose the gadgets of the Q3SAT board.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use crate::gadget::{self, Gadget};
use crate::game::MoveLimit;
use crate::reduce::q3sat::Gadgets;
use crate::runtime::Error;

#[derive(Debug, Args)]
pub(in crate::cli) struct Construction {
    /// Build the board for a game with this many moves a turn [default: 2]
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    #[command(flatten)]
    own: OwnGadgets,
}

#[derive(Debug, Args)]
pub(in crate::cli) struct OwnGadgets {
    /// Put the gadget in this file, or those in this folder, in place of the built-in ones; may be repeated
    #[arg(long, value_name = "FILE|FOLDER")]
    gadgets: Vec<PathBuf>,
}

impl Construction {
    pub(in crate::cli) fn gadgets(&self) -> Result<Gadgets, Error> {
        self.own.for_moves(self.moves.unwrap_or(MoveLimit::STANDARD))
    }

    /// The flags that were given, each with its value, for a command that repeats a check.
    pub(in crate::cli) fn flags(&self) -> Vec<(&'static str, String)> {
        self.moves.iter().map(|moves| ("--moves", moves.to_string())).chain(self.own.flags()).collect()
    }
}

impl OwnGadgets {
    pub(in crate::cli) fn for_moves(&self, moves: MoveLimit) -> Result<Gadgets, Error> {
        let files = self.gadgets.iter().map(gadget::files).flatten_ok();
        let own: Vec<Gadget> = files.map(|file| Gadget::read(file?)).try_collect()?;
        Gadgets::with_own(moves, &own)
    }

    pub(in crate::cli) fn flags(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.gadgets.iter().map(|path| ("--gadgets", path.display().to_string()))
    }
}
