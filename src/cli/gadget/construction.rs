//! The options that choose the gadgets of the Q3SAT board.

use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;
use itertools::Itertools;
use pushfight::Error;
use pushfight::gadget::{self, Gadget};
use pushfight::game::MoveLimit;
use pushfight::reduce::q3sat::Gadgets;

#[derive(Debug, Args)]
pub(in crate::cli) struct Construction {
    /// Build the board for a game with this many moves a turn [default: 2]
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    pub(in crate::cli) moves: Option<MoveLimit>,
    /// Build it from corridors between walls, for which every number of moves has a proof; 0 moves imply this
    #[arg(long)]
    pub(in crate::cli) corridors: bool,
    #[command(flatten)]
    pub(in crate::cli) own: OwnGadgets,
}

#[derive(Debug, Args)]
pub(in crate::cli) struct OwnGadgets {
    /// Put the gadget in this file, or those in this folder, in place of the built-in ones; may be repeated
    #[arg(long, value_name = "FILE|FOLDER")]
    gadgets: Vec<PathBuf>,
    #[arg(skip)]
    read: OnceLock<(Vec<PathBuf>, Vec<Gadget>)>,
}

impl Construction {
    pub(in crate::cli) fn gadgets(&self) -> Result<Gadgets, Error> {
        let gadgets = Gadgets::with_own(self.moves.unwrap_or(MoveLimit::STANDARD), &self.own.read()?.1)?;
        if self.corridors { gadgets.with_corridors() } else { Ok(gadgets) }
    }

    /// The flags that were given, each with its value if it has one, for a command that repeats a check.
    pub(in crate::cli) fn flags(&self) -> Vec<(&'static str, Option<String>)> {
        let moves = self.moves.map(|moves| ("--moves", Some(moves.to_string())));
        let files = self.own.gadgets.iter().map(|path| ("--gadgets", Some(path.display().to_string())));
        moves.into_iter().chain(self.corridors.then_some(("--corridors", None))).chain(files).collect()
    }
}

impl OwnGadgets {
    /// Says of each file that states something that the reduction's checks pass over it.
    pub(in crate::cli) fn note_unchecked(&self) -> Result<(), Error> {
        let states_something = |gadget: &Gadget| {
            gadget.contract(*gadget.sizes().start()).is_ok()
                || gadget.instance().statements().next().is_some()
        };
        let (files, gadgets) = self.read()?;
        let stating = files.iter().zip(gadgets).filter(|(_, gadget)| states_something(gadget));
        let names = stating.map(|(file, _)| file.display()).join(", ");
        if !names.is_empty() {
            crate::cli::note(format_args!(
                "each drawing is judged by its place in the board; `pushfight test` checks what is stated in {names}"
            ));
        }
        Ok(())
    }

    /// The files are read once, as one of them may be a pipe.
    fn read(&self) -> Result<&(Vec<PathBuf>, Vec<Gadget>), Error> {
        if let Some(gadgets) = self.read.get() {
            return Ok(gadgets);
        }
        let files: Vec<PathBuf> = self.gadgets.iter().map(gadget::files).flatten_ok().try_collect()?;
        let gadgets: Vec<Gadget> = files.iter().map(Gadget::read).try_collect()?;
        let (idle, used): (Vec<_>, Vec<_>) = files.into_iter().zip(gadgets).partition(|(file, gadget)| {
            gadget.states_a_machine() && !gadget.has_role() && !self.gadgets.contains(file)
        });
        for (file, _) in idle {
            crate::cli::note(format_args!("{} has no role on the board, and is not used", file.display()));
        }
        Ok(self.read.get_or_init(|| used.into_iter().unzip()))
    }
}
