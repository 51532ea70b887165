//! Runs a claim on its cases side by side, and then shrinks, saves and draws what failed.

use clap::Args;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::evidence::{Repeat, Written, draw};
use super::inputs::Inputs;
use super::report::{Report, Row};
use crate::cli::exit::Exit;
use crate::cli::options::Limits;
use crate::cli::progress::Progress;
use crate::runtime::{Error, Shard};
use crate::verify::{Case, Claim, Facts};

/// One fault tends to fail many cases, so only the first few are shrunk and saved.
const MOST_SHRUNK: usize = 5;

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

    pub(super) fn finish<F: Facts>(&self, report: Report<F>) -> Result<Exit, Error> {
        crate::cli::print(|out| match self.json {
            true => writeln!(out, "{}", crate::cli::json(&report)),
            false => report.write_table(out),
        })?;
        Ok(report.exit())
    }
}
