//! `pushfight table`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args};
use pushfight::game::MoveLimit;
use pushfight::table::{Extent, JobOutcome, PassReport, Table as SolvedTable, TableJob};
use pushfight::{Budget, Error, Shard, Stop};
use serde_json::json;

use super::exit::Exit;
use super::options::{self, Limits, POSITION_HELP};
use super::progress::Progress;

/// With no terminal to draw on, a run that has lasted this long logs its passes.
const LOG_DELAY: Duration = Duration::from_secs(5);

/// Solve every placement of a position's pieces on its board
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("existing").conflicts_with_all(["position", "output", "moves", "work", "shard"]))]
#[command(after_help = "\
Examples:
  pushfight table instances/games/win-in-3.pf -o corridor.table
  pushfight solve instances/games/win-in-3.pf --table corridor.table

A run that is stopped or killed goes on from its last pass when it is started again.")]
pub(super) struct Table {
    #[arg(help = POSITION_HELP, required_unless_present = "existing", allow_negative_numbers = true)]
    position: Option<PathBuf>,
    /// Write the table to this file
    #[arg(short, long, value_name = "FILE", required_unless_present = "existing")]
    output: Option<PathBuf>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Keep finished passes in this folder [default: FILE.passes]
    #[arg(long, value_name = "DIR")]
    work: Option<PathBuf>,
    /// Do the Ith of N shares of the next pass; run all N again until the table appears
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Wait for the other shards after each pass, and go on to the end; all N must run at once
    #[arg(long, requires = "shard")]
    wait: bool,
    /// Solve nothing: read all of this table, and print its counts if it is undamaged
    #[arg(long, value_name = "FILE", group = "existing")]
    check: Option<PathBuf>,
    /// Solve nothing: confirm each value of this table from its successors, and print its counts
    #[arg(long, value_name = "FILE", group = "existing")]
    verify: Option<PathBuf>,
    /// Confirm only this many random positions
    #[arg(long, value_name = "N", requires = "verify", conflicts_with_all = ["position", "check"], value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// The seed of the sample
    #[arg(long, value_name = "S", default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Table {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let Some((position, file)) = self.position.as_ref().zip(self.output.as_ref()) else {
            return self.check();
        };
        let instance = options::position(position)?;
        let job = TableJob::new(&instance.position, self.moves.unwrap_or(instance.move_limit()), file);
        let job = self.work.iter().fold(job, TableJob::work_folder);
        let job = self.shard.into_iter().fold(job, TableJob::shard);
        let job = if self.wait { job.wait_for_shards() } else { job };
        let budget = self.budget();
        let start = Instant::now();
        let log = |report: &PassReport| {
            if start.elapsed() > LOG_DELAY && !io::stderr().is_terminal() {
                super::note(report);
            }
        };
        let progress = Progress::start(None, &budget);
        let outcome = job.run_with_log(&budget, &log)?;
        drop(progress);
        match outcome {
            JobOutcome::Finished(table) => self.print_counts(&table),
            JobOutcome::Shared { pass } => {
                let text = format!("this share of pass {pass} is done; run every shard again");
                self.print(&text, &json!({"finished": false, "pass": pass})).map(|()| Exit::Answered)
            }
            JobOutcome::LeftToFirstShard => {
                let text = "every pass is done; shard 1 writes the table";
                self.print(text, &json!({"finished": false, "pass": null})).map(|()| Exit::Answered)
            }
            JobOutcome::Stopped { stop, passes } => {
                let text = format!("unknown: {stop}; the same command goes on from pass {passes}");
                self.print(&text, &json!({"answer": "unknown", "reason": stop, "passes": passes}))
                    .map(|()| Exit::Unknown)
            }
            _ => Ok(Exit::Unknown),
        }
    }

    fn budget(&self) -> Budget {
        self.limits.question(&self.limits.start())
    }

    fn check(&self) -> Result<Exit, Error> {
        let table = SolvedTable::open(self.verify.clone().or(self.check.clone()).unwrap_or_default())?;
        let budget = self.budget();
        let progress = Progress::start(None, &budget);
        let checked = if self.verify.is_some() {
            let sample = self.sample.map(|positions| Extent::Sample { positions, seed: self.seed });
            table.verify(sample.unwrap_or(Extent::Whole), &budget)
        } else {
            let stopped = || budget.check().err().unwrap_or(Stop::Memory).into();
            table.check(&budget)?.then_some(()).ok_or_else(stopped)
        };
        drop(progress);
        let Err(Error::Stopped(stop)) = checked else {
            return checked.and_then(|()| self.print_counts(&table));
        };
        self.print(&format!("unknown: {stop}"), &json!({"answer": "unknown", "reason": stop}))
            .map(|()| Exit::Unknown)
    }

    fn print(&self, text: &str, json: &serde_json::Value) -> Result<(), Error> {
        super::print(|out| if self.json { writeln!(out, "{json}") } else { writeln!(out, "{text}") })
    }

    fn print_counts(&self, table: &SolvedTable) -> Result<Exit, Error> {
        let print = |out: &mut dyn Write| {
            if self.json {
                return writeln!(out, "{}", super::json(table));
            }
            writeln!(
                out,
                "{} with White to move and an anchored black king",
                super::count(table.positions(), "position")
            )?;
            let width = table.positions().to_string().len();
            table
                .counts()
                .iter()
                .try_for_each(|(value, count)| writeln!(out, "{:<11} {count:>width$}", value.to_string()))
        };
        super::print(print).map(|()| Exit::Answered)
    }
}
