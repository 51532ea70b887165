//! The flags that choose a check's inputs, and its boards and engines.

use std::path::{Path, PathBuf};

use clap::Args;
use pushfight::Error;
use pushfight::verify::{Facts, Inputs, Judge, Options, Plan, Reduction};

use super::repeat::Repeat;

#[derive(Debug, Args)]
#[command(next_help_heading = "Sweeps")]
pub(super) struct Random {
    /// Check this many random inputs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    random: Option<u64>,
    /// The seed of the random inputs
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "files")]
    pub(super) seed: u64,
}

impl Random {
    /// Random inputs of this size if they are asked for, and otherwise the files.
    pub(super) fn or_files<S>(&self, size: S, files: &[PathBuf]) -> Inputs<S> {
        match self.random {
            Some(count) => Inputs::Random { size, count, seed: self.seed },
            None => Inputs::Files(files.into()),
        }
    }
}

/// The sweeps of a reduction, whose small inputs can also be listed.
#[derive(Debug, Args)]
pub(super) struct Sweeps {
    #[command(flatten)]
    random: Random,
    /// Check every input up to the size given below
    #[arg(long, conflicts_with = "seed")]
    pub(super) all: bool,
}

impl Sweeps {
    pub(super) fn or_files<S>(&self, size: S, files: &[PathBuf]) -> Inputs<S> {
        if self.all { Inputs::All(size) } else { self.random.or_files(size, files) }
    }
}

/// The flags of [`Options`].
#[derive(Debug, Args)]
pub(super) struct Checking {
    /// Check this board in place of the reduction's
    #[arg(long, value_name = "FILE", conflicts_with_all = ["random", "all"])]
    board: Option<PathBuf>,
    /// Check the boards of this program, which reads each input and prints a position
    #[arg(long, value_name = "COMMAND", conflicts_with = "board")]
    reduction: Option<Reduction>,
    #[command(flatten)]
    judging: Judging,
}

#[derive(Debug, Args)]
pub(super) struct Judging {
    /// Keep each case's certificate in this folder; a case then passes only with one
    #[arg(long, value_name = "FOLDER")]
    pub(super) certificates: Option<PathBuf>,
    /// Use these engines [default: each, within an allowance of work]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = super::engine(&["auto", "search", "sat", "ilp"]))]
    pub(super) engine: Vec<Judge>,
}

impl Checking {
    /// Reads the board of `--board`, and makes the folder of certificates.
    pub(super) fn options(&self) -> Result<Options, Error> {
        let chosen = Options::default().engines(self.judging.engine.clone());
        let chosen = self.board.iter().try_fold(chosen, Options::board_file)?;
        let chosen = self.reduction.iter().cloned().fold(chosen, Options::reduction);
        self.judging.certificates.iter().try_fold(chosen, Options::certificates)
    }

    pub(super) fn check_inputs<F: Facts>(&self, plan: &Plan<F>) -> Result<(), Error> {
        match plan.inputs_read() {
            inputs @ 2.. if self.board.is_some() => {
                Err(Error::Usage(format!("--board is the board of one input, but {inputs} were given")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn has_own_boards(&self) -> bool {
        self.board.is_some() || self.reduction.is_some()
    }

    pub(super) fn add_to(&self, repeat: Repeat) -> Repeat {
        repeat
            .with("--board", self.board.as_deref().map(Path::display))
            .with("--reduction", self.reduction.as_ref())
            .with_engines(&self.judging.engine)
    }
}
