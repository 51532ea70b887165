//! Runs a plan, and prints, draws and saves its report.

use std::path::PathBuf;

use clap::Args;
use pushfight::verify::{Facts, Plan, Report, Rerun, Settings, Status};
use pushfight::{Error, Shard, files};

use super::repeat::Repeat;
use crate::cli::exit::Exit;
use crate::cli::options::{Limits, note_unchecked};
use crate::cli::picture::{self, Picture};
use crate::cli::progress::Progress;
use crate::cli::{json, note, print};

#[derive(Debug, Args)]
#[command(next_help_heading = "Files written")]
pub(super) struct Written {
    /// Draw the first failure, or else the first case, in this .svg or .html file
    #[arg(long, value_name = "FILE")]
    picture: Option<Picture>,
    /// Save shrunk failures in this folder
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    failures: PathBuf,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Running")]
pub(super) struct Run {
    /// Take only every Nth case, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write the report to this file as JUnit XML, which CI systems show
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

impl Run {
    /// Runs a plan of `verify`. If none of its files could be read, there is no report.
    pub(super) fn verify<F: Facts>(
        &self,
        plan: Plan<F>,
        repeat: &Repeat,
        written: Option<&Written>,
    ) -> Result<Exit, Error> {
        if plan.inputs_read() == 0 && plan.unread().next().is_some() {
            return Ok(tell_of_files(&plan));
        }
        self.check(plan, &repeat.command(), written, |_, rerun| repeat.line(rerun))
    }

    /// Runs any plan. `repeat` is given the name of a failed case, and words the command that checks it again.
    pub(super) fn check<F: Facts>(
        &self,
        plan: Plan<F>,
        command: &str,
        written: Option<&Written>,
        repeat: impl Fn(&str, &Rerun) -> String,
    ) -> Result<Exit, Error> {
        tell_of_files(&plan);
        self.check_junit_name()?;
        let budget = self.limits.start();
        let progress = Progress::start(None, &budget);
        let mut report = plan.run(&self.settings(written).progress(progress.counter()), &budget)?;
        drop(progress);
        report.set_repeat_commands(repeat);

        let mut exit = report.unsaved().iter().map(Exit::report).max().unwrap_or(Exit::Answered);
        if let Some(file) = written.and_then(|written| written.picture.as_ref()) {
            exit = exit.max(Exit::after(draw(file, &report)));
        }
        print(|out| if self.json { writeln!(out, "{}", json(&report)) } else { report.write_table(out) })?;
        report.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        match report.shortfall() {
            Some(cause) if report.status() == Status::Failed => drop(Exit::report(&Error::Rejected(cause))),
            Some(cause) => note(cause),
            None => {}
        }
        if let Some(file) = &self.junit {
            exit = exit.max(Exit::after(files::write_file(file, |out| report.write_junit(command, out))));
        }
        Ok(exit.max(report.status().into()))
    }

    fn settings(&self, written: Option<&Written>) -> Settings {
        let mut settings = Settings::default().shard(self.shard.unwrap_or_default());
        if let Some(time) = self.limits.timeout {
            settings = settings.case_time(time);
        }
        if let Some(Written { picture, failures }) = written {
            settings = settings.save_failures(failures);
            if picture.is_some() {
                settings = settings.keep_exhibits();
            }
        }
        settings
    }

    fn check_junit_name(&self) -> Result<(), Error> {
        let Some(file) = &self.junit else { return Ok(()) };
        if file.as_os_str() == "-" || file.is_dir() {
            return Err(Error::Usage(format!("--junit needs the name of a file, not {}", file.display())));
        }
        files::checked_ending(file, &["xml"])?;
        file.parent()
            .map_or(Ok(()), |folder| std::fs::create_dir_all(folder).map_err(Error::io("create", folder)))
    }
}

/// Prints the notes and errors from reading a plan's files.
fn tell_of_files<F: Facts>(plan: &Plan<F>) -> Exit {
    plan.notes().iter().for_each(note);
    note_unchecked(plan.unchecked());
    plan.unread().map(Exit::report).max().unwrap_or(Exit::Answered)
}

/// Draws the first failure, or else the first case.
fn draw<F: Facts>(file: &Picture, report: &Report<F>) -> Result<(), Error> {
    let case = report.cases().find(|(_, record)| record.failed()).or(report.cases().next());
    let Some(((name, record), (board, line))) = case.and_then(|case| Some((case, case.1.exhibit()?))) else {
        note("no board was built, so there is no picture");
        return Ok(());
    };
    file.write(&format!("{}: {}", picture::title(name), record.result()), board, line)
}
