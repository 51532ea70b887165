//! `pushfight verify q3sat`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, value_parser};
use itertools::Itertools;

use super::evidence::{Repeat, Written};
use super::inputs::{Inputs, Sweeps, file_case, named, own_board};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::reduce::noted;
use crate::format::{Source, qdimacs};
use crate::reduce::q3sat::{self, Formula, Gadgets};
use crate::runtime::Error;
use crate::verify::q3sat::inputs::Size;
use crate::verify::q3sat::{SAT_SQUARES, SAT_SQUARES_IN_A_SWEEP};
use crate::verify::{self, Case, Judge};

/// Check that White wins on a formula's board exactly if the formula is true
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true), after_help = "\
Examples:
  pushfight verify q3sat formula.qdimacs --picture game.html
  pushfight verify q3sat --random 20 --seed 1 --variables 3")]
pub(in crate::cli) struct Q3sat {
    /// QDIMACS files, or - for standard input
    #[arg(value_name = "FORMULA")]
    files: Vec<PathBuf>,
    /// Check this board, with the moves of its `moves:` line, in place of the reduction's
    #[arg(long, value_name = "FILE", conflicts_with_all = ["random", "all"])]
    board: Option<PathBuf>,
    /// Use these engines [default: search, and sat on small boards]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = super::engine(&["auto", "search", "sat", "ilp"]))]
    engine: Vec<Judge>,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The most variables in a formula [default: 2 for --all, 5 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files", value_parser = value_parser!(u32).range(..=100))]
    variables: Option<u32>,
    /// The most clauses in a formula [default: 3 for --all, 6 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files", value_parser = value_parser!(u32).range(..=200))]
    clauses: Option<u32>,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

impl Q3sat {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let (variables, clauses) = if self.sweeps.all { (2, 3) } else { (5, 6) };
        let size =
            Size { variables: self.variables.unwrap_or(variables), clauses: self.clauses.unwrap_or(clauses) };
        let (board, shard) = (own_board(self.board.as_deref(), self.files.len())?, self.run.shard());
        let inputs = match self.sweeps.random.sweep(shard, move |rng| size.random(rng)) {
            Some(sweep) => sweep?.into(),
            None if self.sweeps.all => size.all(shard)?.into(),
            None => Inputs::read(self.files.iter().map(|file| read(file)), shard)?,
        };
        let claim = verify::q3sat::Q3sat {
            gadgets: Gadgets::default(),
            board,
            engines: self.engine.iter().copied().unique().collect(),
            sat_squares: if self.files.is_empty() { SAT_SQUARES_IN_A_SWEEP } else { SAT_SQUARES },
        };
        let repeat = Repeat::new("q3sat", "qdimacs")
            .with("--board", self.board.as_deref().map(Path::display))
            .with_engines(&claim.engines);
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }
}

fn read(file: &Path) -> Result<Case<Formula>, Error> {
    let formula = noted(qdimacs::read(&Source::read(file)?)?);
    q3sat::board(&formula).map_err(named(file.display()))?;
    Ok(file_case(file, formula))
}
