//! `pushfight verify q3sat`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, value_parser};

use super::evidence::{Repeat, Written};
use super::finder::{Finder, Origin};
use super::inputs::{Checking, Sweeps, file_case};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::Construction;
use crate::cli::reduce::noted;
use crate::format::Source;
use crate::reduce::q3sat;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::q3sat::{Q3sat as Check, Size};
use crate::verify::statements::WithStatements;
use crate::verify::suite::{Document, Kind, StatedFormula};

/// Check that White wins on a formula's board exactly if the formula is true
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true), after_help = "\
Examples:
  pushfight verify q3sat formula.qdimacs --picture game.html
  pushfight verify q3sat --random 20 --seed 1 --variables 3
  pushfight verify q3sat --random 5 --variables 2 --moves 4")]
pub(in crate::cli) struct Q3sat {
    /// QDIMACS files, folders of them, or - for standard input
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
        let gadgets = self.construction.gadgets()?;
        self.construction.own.note_unchecked()?;
        // A board above the limits is the file's fault, and no failure of the reduction.
        let has_board = |formula: &StatedFormula| match self.checking.has_own_boards() {
            true => Ok(()),
            false => q3sat::board_from(&gadgets, &formula.input).map(drop),
        };
        let files = Finder::of("formula").find(&self.files, read).admitting(has_board);
        let options = self.checking.options(files.cases.len())?;
        let shard = self.run.shard();
        let inputs = match self.sweeps.random.sweep(shard, move |rng| size.random(rng)) {
            Some(sweep) => sweep?.map(StatedFormula::bare).into(),
            None if self.sweeps.all => size.all(shard)?.map(StatedFormula::bare).into(),
            None => files.at_least_one(shard)?,
        };
        let claim =
            WithStatements::new(Check::new(options).gadgets(gadgets).in_a_sweep(self.sweeps.is_long()));
        let repeat = self.checking.add_to(Repeat::new("q3sat", "qdimacs"));
        let repeat = flags.into_iter().fold(repeat, |repeat, (flag, value)| repeat.with(flag, Some(value)));
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }
}

fn read(file: &Path, origin: Origin) -> Result<Vec<Case<StatedFormula>>, Error> {
    if origin == Origin::InFolder && Document::kind_of(file)? != Some(Kind::Formula) {
        return Ok(Vec::new());
    }
    Ok(vec![file_case(file, noted(StatedFormula::read(&Source::read(file)?)?))])
}
