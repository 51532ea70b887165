//! Runs a claim on its cases side by side, and then shrinks, saves and draws what failed.

use std::time::Duration;

use clap::Args;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::evidence::{Repeat, Written, draw};
use super::inputs::Inputs;
use super::report::{Report, Row};
use crate::cli::exit::Exit;
use crate::cli::options::Limits;
use crate::cli::progress::Progress;
use crate::runtime::{Error, Shard};
use crate::verify::hunt::{Hunt, Hunted, Tested, Trial};
use crate::verify::{Case, Claim, Facts};

/// One fault tends to fail many cases, so only the first few are shrunk and saved.
const MOST_SHRUNK: usize = 5;

/// The most time for each attempt to shrink what a hunt has found.
const SHRINKING_TIME: Duration = Duration::from_secs(1);

#[derive(Debug, Args)]
#[command(next_help_heading = "Running")]
pub(super) struct Run {
    /// Take only every Nth case, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Run {
    pub(super) fn shard(&self) -> Shard {
        self.shard.unwrap_or_default()
    }

    pub(super) fn check<C: Claim>(
        &self,
        claim: &C,
        Inputs { sweep, unread }: Inputs<C::Input>,
        repeat: &Repeat,
        written: Option<&Written>,
    ) -> Result<Report<C::Facts>, Error> {
        let run = self.limits.start();
        let (pool, each) = run.pool_for(sweep.count)?;
        let progress = Progress::start((sweep.count > 1).then_some(sweep.count), &run);
        let picture = written.and_then(|written| written.picture.as_ref());
        let check = |(place, Case { name, input, arguments }): (usize, Case<C::Input>)| {
            let mut record = claim.check(&input, &self.limits.case(&each));
            if picture.is_none() || (place > 0 && !record.failed()) {
                record.exhibit = None;
            }
            progress.advance();
            (place, record.failed().then_some((input, arguments)), Row::new(name, record))
        };
        let cases = sweep.cases.enumerate().take_while(|_| !run.is_interrupted());
        let mut results: Vec<_> = pool.install(|| cases.par_bridge().map(check).collect());
        results.sort_unstable_by_key(|result| result.0);

        let mut exit = if unread > 0 { Exit::BadInput } else { Exit::Answered };
        let failures = results.iter_mut().filter_map(|(_, input, row)| Some((input.take()?, row)));
        for (number, ((input, mut arguments), row)) in failures.enumerate() {
            if let Some(written) = written.filter(|_| number < MOST_SHRUNK) {
                let budget = || self.limits.case(&run);
                if let Err(error) = written.keep(claim, &input, &mut arguments, row, repeat, budget) {
                    exit = progress.aside(|| Exit::report(&error));
                }
            }
            row.repeat = arguments.map(|arguments| repeat.line(&arguments));
        }
        drop(progress);
        let rows: Vec<_> = results.into_iter().map(|result| result.2).collect();
        if let Some(Err(error)) = picture.map(|picture| draw(picture, &rows)) {
            exit = Exit::report(&error);
        }
        Ok(Report::new(rows, sweep.count, unread, exit))
    }

    /// Hunts for this long, and gives a row for each rule. The board of a failure is shrunk and saved.
    pub(super) fn hunt(&self, hunt: Hunt, time: Duration, written: &Written) -> Report<Tested> {
        let (run, started) = (self.limits.start(), std::time::Instant::now());
        let progress = Progress::start(None, &run);
        let hunt = self.limits.timeout.into_iter().fold(hunt.shard(self.shard()), Hunt::board_time);
        let results = hunt.run(&run.clone().with_timeout(time));
        let boards = results.iter().map(|result| result.record.facts.boards).sum();
        let mut exit = Exit::Answered;
        if boards == 0 || started.elapsed() < time {
            exit = Exit::Unknown;
        }
        if exit == Exit::Unknown && results.iter().all(|result| result.failure.is_none()) {
            progress
                .aside(|| crate::cli::note(format_args!("the hunt was cut short, after {boards} boards")));
        }
        let mut rows = Vec::new();
        for Hunted { rule, record, failure } in results {
            let mut row = Row::new(rule.to_string(), record);
            if let Some(board) = failure {
                let (repeat, mut arguments) = (Repeat::new("engines", "pf").with("--rule", Some(rule)), None);
                let budget = || self.limits.case(&run).with_timeout(SHRINKING_TIME);
                if let Err(error) =
                    written.keep(&Trial::hunting(rule), &board, &mut arguments, &mut row, &repeat, budget)
                {
                    exit = progress.aside(|| Exit::report(&error));
                }
                row.repeat = arguments.map(|arguments| repeat.line(&arguments));
            }
            rows.push(row);
        }
        drop(progress);
        if let Some(Err(error)) = written.picture.as_ref().map(|picture| draw(picture, &rows)) {
            exit = Exit::report(&error);
        }
        let rules = rows.len() as u64;
        Report::new(rows, rules, 0, exit).counting(boards)
    }

    pub(super) fn finish<F: Facts>(&self, report: Report<F>) -> Result<Exit, Error> {
        crate::cli::print(|out| match self.json {
            true => writeln!(out, "{}", crate::cli::json(&report)),
            false => report.write_table(out),
        })?;
        Ok(report.exit())
    }
}
