//! `pushfight gadget`.

pub(super) mod construction;
mod describe;
mod find;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use pushfight::Error;

use super::exit::Exit;

/// Work out what a gadget does, or search for one
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight gadget describe instances/gadgets/clause.pf
  pushfight gadget find --wastes 2 -o two.pf")]
pub(super) struct Gadget {
    #[command(subcommand)]
    task: GadgetTask,
}

#[derive(Debug, Subcommand)]
enum GadgetTask {
    Describe(describe::Describe),
    Find(find::Find),
    /// Write the built-in gadgets to a folder, to be changed and given to --gadgets
    #[command(after_help = "\
Example:
  pushfight gadget copy my-gadgets")]
    Copy {
        /// A folder that does not hold them yet
        folder: PathBuf,
    },
}

impl Gadget {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match &self.task {
            GadgetTask::Describe(command) => command.run(),
            GadgetTask::Find(command) => command.run(),
            GadgetTask::Copy { folder } => pushfight::gadget::copy_built_in(folder).map(|()| Exit::Answered),
        }
    }
}
