//! Where cases come from: files, of which some may be bad, or a generator.

use std::path::{Path, PathBuf};

use clap::Args;
use rand_chacha::ChaCha8Rng;

use super::evidence::Repeat;
use super::report::Unread;
use crate::cli::options::{self, note_unchecked};
use crate::format::Source;
use crate::runtime::{Error, Shard};
use crate::verify::suite::PositionFile;
use crate::verify::{Case, Judge, Options, Reduction, Sweep};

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
    pub(super) fn sweep<I: Send + 'static>(
        &self,
        shard: Shard,
        make: impl Fn(&mut ChaCha8Rng) -> I + Send + 'static,
    ) -> Option<Result<Sweep<I>, Error>> {
        self.random.map(|count| Sweep::random(count, self.seed, shard, make))
    }
}

/// The sweeps of a reduction, whose small inputs can also be listed.
#[derive(Debug, Args)]
pub(super) struct Sweeps {
    #[command(flatten)]
    pub(super) random: Random,
    /// Check every input up to the size given below
    #[arg(long, conflicts_with = "seed")]
    pub(super) all: bool,
}

impl Sweeps {
    const FEW_CASES: u64 = 10;

    pub(super) fn is_long(&self) -> bool {
        self.all || self.random.random.is_some_and(|count| count > Self::FEW_CASES)
    }
}

pub(super) struct Inputs<I> {
    pub(super) sweep: Sweep<I>,
    pub(super) unread: Vec<Unread>,
    /// The files that are of no kind that the command checks.
    pub(super) others: Vec<String>,
}

impl<I> From<Sweep<I>> for Inputs<I> {
    fn from(sweep: Sweep<I>) -> Self {
        Self { sweep, unread: Vec::new(), others: Vec::new() }
    }
}

impl<I: Send + 'static> Inputs<I> {
    pub(super) fn listed(cases: Vec<Case<I>>, shard: Shard) -> Result<Self, Error> {
        Sweep::listed(cases, shard).map(Self::from)
    }
}

/// The case for a file argument. Standard input cannot be named again, so a failure from it is saved.
pub(super) fn file_case<I>(file: &Path, input: I) -> Case<I> {
    let name = file.display().to_string();
    let argument = if name.starts_with('-') && file.exists() { format!("./{name}") } else { name.clone() };
    Case { arguments: (name != "-").then(|| vec![argument]), name, input }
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
    /// Keep each case's certificate in this folder; a case then passes only with one
    #[arg(long, value_name = "FOLDER")]
    certificates: Option<PathBuf>,
    /// Use these engines [default: those that suit each board's size]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = super::engine(&["auto", "search", "sat", "ilp"]))]
    engine: Vec<Judge>,
}

impl Checking {
    /// Reads the board of `--board`, which belongs to a single input, and makes the folder of certificates.
    pub(super) fn options(&self, inputs: usize) -> Result<Options, Error> {
        let mut chosen = Options::default().engines(self.engine.clone());
        if let Some(file) = &self.board {
            if inputs > 1 {
                return Err(Error::Usage(format!(
                    "--board is the board of one input, but {inputs} were given"
                )));
            }
            let board = PositionFile::read(&Source::read(file)?)?;
            options::tell_notes(&board.input);
            note_unchecked(board.statements());
            chosen = chosen.board(board.input);
        }
        let chosen = self.reduction.iter().cloned().fold(chosen, Options::reduction);
        self.certificates.iter().try_fold(chosen, Options::certificates)
    }

    pub(super) fn has_own_boards(&self) -> bool {
        self.board.is_some() || self.reduction.is_some()
    }

    pub(super) fn add_to(&self, repeat: Repeat) -> Repeat {
        repeat
            .with("--board", self.board.as_deref().map(Path::display))
            .with("--reduction", self.reduction.as_ref())
            .with_engines(&self.engine)
    }
}
