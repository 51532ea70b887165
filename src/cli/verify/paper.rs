//! `pushfight verify paper`.

use clap::Args;
use pushfight::Error;
use pushfight::verify::Plan;

use super::repeat::Repeat;
use super::run::Run;
use crate::cli::exit::Exit;

/// Check the paper's bounds on classes and moves in every position of every small board
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight verify paper --squares 6")]
pub(in crate::cli) struct Paper {
    /// The most squares of a board; each one more takes about twelve times as long
    #[arg(long, value_name = "N", default_value_t = 8)]
    squares: u32,
    #[command(flatten)]
    run: Run,
}

impl Paper {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        self.run.verify(Plan::paper(self.squares)?, &Repeat::new("verify paper"), None)
    }
}
