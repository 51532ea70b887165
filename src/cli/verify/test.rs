//! `pushfight test`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::engines::Contest;
use super::evidence::{Repeat, Written};
use super::finder::{Finder, Origin};
use super::inputs::file_case;
use super::run::Run;
use crate::cli::exit::Exit;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::suite::{Document, Reading, Subject, Suite};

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
        let suite = Suite {
            engines: self.contest.engines()?,
            is_thorough: self.thorough || self.contest.is_chosen(),
            updates: self.update,
        };
        let inputs = Finder::each_file_once().find(&self.paths, read).in_any_number(self.run.shard())?;
        let repeat = self.contest.add_to(Repeat::test(self.thorough));
        let report = self.run.check(&suite, inputs, &repeat, Some(&self.written))?;
        self.run.finish(report.needing_a_case())
    }
}

fn read(path: &Path, _: Origin) -> Result<Vec<Case<Subject>>, Error> {
    let document = match Document::read(path)? {
        Reading::Known(document) => document,
        Reading::Damaged(_, error) => return Err(error),
        Reading::Other => return Ok(Vec::new()),
    };
    document.notes.iter().for_each(crate::cli::note);
    // A certificate or table from standard input has no text that could be saved.
    let can_be_saved = document.source.is_some();
    let case = file_case(path, Subject::File(document));
    Ok(vec![Case { arguments: case.arguments.or((!can_be_saved).then(|| vec!["-".into()])), ..case }])
}
