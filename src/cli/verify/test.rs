//! `pushfight test`.

use std::path::PathBuf;

use clap::Args;
use pushfight::Error;
use pushfight::verify::{Plan, Suite};

use super::engines::Contest;
use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;

/// Check what files state: positions, gadgets, point sets, formulas, certificates and tables
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight test instances/mate instances/steiner
  pushfight test instances/q3sat --junit report.xml

Exit codes: 0 every file passed, 1 a file failed or none was checked, 2 bad input, 3 a file is unknown.")]
pub(in crate::cli) struct Test {
    /// Files of any of these kinds, folders of them, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write missing statements and correct false ones, with answers that something independent confirms
    #[arg(long)]
    update: bool,
    /// Also make every cross-check that `verify` makes, and verify all of a table; --engine, --solver and --depth imply it
    #[arg(long)]
    thorough: bool,
    #[command(flatten)]
    contest: Contest,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

impl Test {
    pub(in crate::cli) fn run(&self) -> Result<Exit, Error> {
        let is_thorough = self.thorough || self.contest.is_chosen();
        let suite = Suite::new(self.contest.engines()?).thorough(is_thorough).update(self.update);
        // A shrunk input states nothing, so only the thorough test finds its fault.
        let flag = || vec![String::from("--thorough")];
        let repeat = Repeat::new("test").with_options_for_saved(flag());
        let repeat = if self.thorough { repeat.with_options_for_original(flag()) } else { repeat };
        let repeat = self.contest.add_to(repeat);
        let plan = Plan::test(suite, &self.paths);
        self.run.check(plan, &repeat.command(), Some(&self.written), |_, rerun| repeat.line(rerun))
    }
}
