//! Runs a claim on its cases side by side, and then shrinks, saves and draws what failed.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::evidence::{Repeat, Written, draw};
use super::inputs::Inputs;
use super::report::{NOTHING_CHECKED, Report, Row};
use crate::cli::exit::Exit;
use crate::cli::options::Limits;
use crate::cli::progress::Progress;
use crate::runtime::{Error, Shard, output};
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
    /// Also write the report to this file as JUnit XML, which CI systems show
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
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
        Inputs { sweep, unread, others }: Inputs<C::Input>,
        repeat: &Repeat,
        written: Option<&Written>,
    ) -> Result<Report<C::Facts>, Error> {
        self.check_junit_name()?;
        let run = self.limits.start();
        let (pool, each) = run.pool_for(sweep.count)?;
        let progress = Progress::start((sweep.count > 1).then_some(sweep.count), &run);
        let picture = written.and_then(|written| written.picture.as_ref());
        let check = |(place, Case { name, input, arguments }): (usize, Case<C::Input>)| {
            let started = Instant::now();
            let mut record = claim.check(&input, &self.limits.case(&each));
            if picture.is_none() || (place > 0 && !record.failed()) {
                record.exhibit = None;
            }
            progress.advance();
            let failure = record.failed().then_some((input, arguments));
            (place, failure, Row { time: started.elapsed(), ..Row::new(name, record) })
        };
        let cases = sweep.cases.enumerate().take_while(|_| !run.is_interrupted());
        let mut results: Vec<_> = pool.install(|| cases.par_bridge().map(check).collect());
        results.sort_unstable_by_key(|result| result.0);

        let mut exit = Exit::Answered;
        let failures = results.iter_mut().filter_map(|(_, input, row)| Some((input.take()?, row)));
        for (number, ((input, mut arguments), row)) in failures.enumerate() {
            if let Some(written) = written.filter(|_| number < MOST_SHRUNK) {
                // All the attempts at shrinking together get the time of one case.
                let shrinking = self.limits.case(&run);
                let budget = || shrinking.clone();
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
        Ok(Report::new(repeat.command(), rows, sweep.count, exit).beside(unread, others))
    }

    /// Hunts for this long, and gives a row for each rule. The board of a failure is shrunk and saved.
    pub(super) fn hunt(
        &self,
        hunt: Hunt,
        time: Duration,
        written: &Written,
    ) -> Result<Report<Tested>, Error> {
        self.check_junit_name()?;
        let run = self.limits.start();
        let started = Instant::now();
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
                let repeat = Repeat::new("engines", "pf").with("--rule", Some(rule));
                let mut arguments = None;
                let shrinking = self.limits.case(&run);
                let budget = || shrinking.clone().with_timeout(SHRINKING_TIME);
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
        Ok(Report::new("verify engines", rows, rules, exit).counting(boards))
    }

    fn check_junit_name(&self) -> Result<(), Error> {
        let Some(file) = &self.junit else { return Ok(()) };
        if file.as_os_str() == "-" || file.is_dir() {
            return Err(Error::Usage(format!("--junit needs the name of a file, not {}", file.display())));
        }
        output::checked_ending(file, &["xml"])?;
        file.parent()
            .map_or(Ok(()), |folder| std::fs::create_dir_all(folder).map_err(Error::io("create", folder)))
    }

    pub(super) fn finish<F: Facts>(&self, report: Report<F>) -> Result<Exit, Error> {
        crate::cli::print(|out| match self.json {
            true => writeln!(out, "{}", crate::cli::json(&report)),
            false => report.write_table(out),
        })?;
        if report.has_checked_nothing() {
            Exit::report(&Error::Rejected(NOTHING_CHECKED.into()));
        }
        let written =
            self.junit.iter().try_for_each(|file| output::write_file(file, |out| report.write_junit(out)));
        Ok(written.map_or_else(|error| Exit::report(&error), |()| Exit::Answered).max(report.exit()))
    }
}
