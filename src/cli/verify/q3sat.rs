//! `pushfight verify q3sat`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use pushfight::Error;
use pushfight::verify::Plan;
use pushfight::verify::q3sat::{Q3sat as Check, Size};

use super::inputs::{Checking, Sweeps};
use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;
use crate::cli::gadget::construction::Construction;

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
    #[arg(long, value_name = "N", conflicts_with = "files")]
    variables: Option<u32>,
    /// The most clauses in a formula [default: 3 for --all, 6 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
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
        let check = Check::new(self.checking.options()?).gadgets(gadgets);
        let plan = Plan::q3sat(check, self.sweeps.or_files(size, &self.files));
        self.checking.check_inputs(&plan)?;
        let repeat = self.checking.add_to(Repeat::new("verify q3sat"));
        self.run.verify(plan, &repeat.with_all(flags), Some(&self.written))
    }
}
