//! `pushfight verify paper`.

use clap::{Args, value_parser};

use super::evidence::Repeat;
use super::inputs::Inputs;
use super::run::Run;
use crate::cli::exit::Exit;
use crate::gadget::shape::MOST_SQUARES;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::paper::PapersBounds;

/// Check the paper's bounds on classes and moves in every position of every small board
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight verify paper --squares 6")]
pub(in crate::cli) struct Paper {
    /// The most squares of a board; each one more takes about twelve times as long
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u32).range(1..=i64::from(MOST_SQUARES)))]
    squares: u32,
    #[command(flatten)]
    run: Run,
}

impl Paper {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let case = |squares: u32| Case {
            name: crate::cli::count(squares, "square"),
            input: squares,
            arguments: Some(vec!["--squares".into(), squares.to_string()]),
        };
        let inputs = Inputs::listed((1..=self.squares).map(case).collect(), self.run.shard())?;
        self.run.finish(self.run.check(&PapersBounds, inputs, &Repeat::new("paper", "txt"), None)?)
    }
}
