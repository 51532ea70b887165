//! `pushfight verify q3sat`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, value_parser};

use super::evidence::{Repeat, Written};
use super::inputs::{Checking, Inputs, Sweeps, file_case, named};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::Construction;
use crate::cli::reduce::noted;
use crate::format::{Source, qdimacs};
use crate::reduce::q3sat::{self, Formula, Gadgets};
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::q3sat::{Q3sat as Check, Size};

/// Check that White wins on a formula's board exactly if the formula is true
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true), after_help = "\
Examples:
  pushfight verify q3sat formula.qdimacs --picture game.html
  pushfight verify q3sat --random 20 --seed 1 --variables 3
  pushfight verify q3sat --random 5 --variables 2 --moves 4")]
pub(in crate::cli) struct Q3sat {
    /// QDIMACS files, or - for standard input
    #[arg(value_name = "FORMULA")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    checking: Checking,
    #[command(flatten)]
    construction: Construction,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The most variables in a formula [default: 2 for --all, 5 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files", value_parser = value_parser!(u32).range(..=i64::from(Size::MOST_VARIABLES)))]
    variables: Option<u32>,
    /// The most clauses in a formula [default: 3 for --all, 6 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files", value_parser = value_parser!(u32).range(..=i64::from(Size::MOST_CLAUSES)))]
    clauses: Option<u32>,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

impl Q3sat {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let (variables, clauses) = if self.sweeps.all { (2, 3) } else { (5, 6) };
        let size = Size::new(self.variables.unwrap_or(variables), self.clauses.unwrap_or(clauses))?;
        let flags = self.construction.flags();
        if let Some((flag, _)) = flags.first().filter(|_| self.checking.has_own_boards()) {
            let cause = "your own board has the moves of its `moves:` line";
            return Err(Error::Usage(format!("{flag} shapes the built-in reduction, and {cause}")));
        }
        let (gadgets, options) = (self.construction.gadgets()?, self.checking.options(self.files.len())?);
        let shard = self.run.shard();
        let inputs = match self.sweeps.random.sweep(shard, move |rng| size.random(rng)) {
            Some(sweep) => sweep?.into(),
            None if self.sweeps.all => size.all(shard)?.into(),
            None => Inputs::read(self.files.iter().map(|file| self.read(file, &gadgets)), shard)?,
        };
        let claim = Check::new(options).gadgets(gadgets).in_a_sweep(self.sweeps.is_long());
        let repeat = self.checking.add_to(Repeat::new("q3sat", "qdimacs"));
        let repeat = flags.into_iter().fold(repeat, |repeat, (flag, value)| repeat.with(flag, Some(value)));
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }

    fn read(&self, file: &Path, gadgets: &Gadgets) -> Result<Case<Formula>, Error> {
        let formula = noted(qdimacs::read(&Source::read(file)?)?);
        // A board above the limits is the file's fault, and no failure of the reduction.
        if !self.checking.has_own_boards() {
            q3sat::board_from(gadgets, &formula).map_err(named(file.display()))?;
        }
        Ok(file_case(file, formula))
    }
}
