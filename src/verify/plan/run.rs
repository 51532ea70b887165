//! Runs a claim on its cases side by side, and then shrinks and saves what failed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::report::{Report, Row};
use crate::runtime::{Budget, Crowd, Error, Shard, output};
use crate::verify::hunt::{Hunt, Hunted, Tested, Trial};
use crate::verify::{Case, Claim, Doubt, Rerun, Sweep};

/// One fault tends to fail many cases, so only the first few are shrunk and saved.
const MOST_SHRUNK: usize = 5;

/// The most time for each attempt to shrink what a hunt has found.
const SHRINKING_TIME: Duration = Duration::from_secs(1);

/// How a [`Plan`](super::Plan) is run. The default checks every case with no time limit, and writes no file.
#[derive(Clone, Default)]
pub struct Settings {
    pub(super) shard: Shard,
    case_time: Option<Duration>,
    shrinks: bool,
    failures: Option<PathBuf>,
    keeps_exhibits: bool,
    progress: Option<Arc<dyn Fn(u64, u64) + Send + Sync>>,
}

impl Settings {
    /// Checks only this share of the cases.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Gives up on a case after this long. It is then unknown.
    pub fn case_time(self, time: Duration) -> Self {
        Self { case_time: Some(time), ..self }
    }

    /// Shrinks the first failures. The report then has the text of each smallest input.
    pub fn shrink_failures(self) -> Self {
        Self { shrinks: true, ..self }
    }

    /// Shrinks the first failures, and saves them in this folder.
    pub fn save_failures(self, folder: impl Into<PathBuf>) -> Self {
        Self { failures: Some(folder.into()), ..self.shrink_failures() }
    }

    /// Keeps the [board](crate::verify::Record::exhibit) of the first case and of each failure, for a picture.
    pub fn keep_exhibits(self) -> Self {
        Self { keeps_exhibits: true, ..self }
    }

    /// Calls this at the start and after each case, with the numbers of cases that are done and that are planned.
    pub fn progress(self, tell: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(tell)), ..self }
    }

    /// The budget of one case, whose time starts now.
    fn case_budget(&self, run: &Budget) -> Budget {
        self.case_time.into_iter().fold(run.clone(), Budget::with_timeout)
    }
}

pub(super) fn check<C: Claim>(
    claim: &C,
    sweep: Sweep<C::Input>,
    ending: &str,
    settings: &Settings,
    run: &Budget,
) -> Result<Report<C::Facts>, Error> {
    let (pool, each) = run.pool_for(sweep.count)?;
    let tell = |done| settings.progress.iter().for_each(|tell| tell(done, sweep.count));
    tell(0);
    let crowd = Crowd::new(pool.current_num_threads());
    let done = AtomicU64::new(0);
    let check = |(place, Case { name, input, rerun }): (usize, Case<C::Input>)| {
        let mut member = crowd.join();
        let started = Instant::now();
        let case = || claim.check(&input, &settings.case_budget(&each));
        let mut record = member.run(case, |record| record.doubt.as_ref().is_some_and(Doubt::lacked_memory));
        if !settings.keeps_exhibits || (place > 0 && !record.failed()) {
            record.exhibit = None;
        }
        tell(done.fetch_add(1, Relaxed) + 1);
        let failed_input = record.failed().then_some(input);
        let rerun = rerun.filter(|_| record.failed());
        (place, failed_input, Row { time: started.elapsed(), rerun, ..Row::new(name, record) })
    };
    let cases = sweep.cases.enumerate().take_while(|_| !run.is_interrupted());
    let mut results: Vec<_> = pool.install(|| cases.par_bridge().map(check).collect());
    results.sort_unstable_by_key(|result| result.0);

    let mut unsaved = Vec::new();
    if settings.shrinks {
        let failures = results.iter_mut().filter_map(|(_, input, row)| Some((input.take()?, row)));
        for (input, row) in failures.take(MOST_SHRUNK) {
            // All the attempts at shrinking together get the time of one case.
            let shrinking = settings.case_budget(run);
            shrink(claim, &input, row, || shrinking.clone());
            unsaved.extend(settings.failures.as_ref().and_then(|folder| save(row, folder, ending).err()));
        }
    }
    let rows = results.into_iter().map(|result| result.2).collect();
    Ok(Report::new(rows, sweep.count, unsaved))
}

/// Hunts for this long, and gives a row for each rule.
pub(super) fn hunt(hunt: Hunt, time: Duration, settings: &Settings, run: &Budget) -> Report<Tested> {
    let started = Instant::now();
    let hunt = settings.case_time.into_iter().fold(hunt.shard(settings.shard), Hunt::board_time);
    let results = hunt.run(&run.clone().with_timeout(time));
    let boards = results.iter().map(|result| result.record.facts.boards).sum();
    let is_cut_short = boards == 0 || started.elapsed() < time;
    let mut rows = Vec::new();
    let mut unsaved = Vec::new();
    for Hunted { rule, record, failure } in results {
        let mut row = Row::new(rule.to_string(), record);
        if let Some((board, folder)) = failure.zip(settings.failures.as_ref()) {
            let shrinking = settings.case_budget(run);
            shrink(&Trial::hunting(rule), &board, &mut row, || {
                shrinking.clone().with_timeout(SHRINKING_TIME)
            });
            unsaved.extend(save(&mut row, folder, "pf").err());
        }
        rows.push(row);
    }
    let rules = rows.len() as u64;
    Report::new(rows, rules, unsaved).of_hunt(boards, is_cut_short)
}

/// Gives a failure's row the text of the smallest input that fails in the same way. It gets none if that is the
/// case's own input, and the case can be run again as it is.
fn shrink<C: Claim>(claim: &C, input: &C::Input, row: &mut Row<C::Facts>, budget: impl Fn() -> Budget) {
    match claim.shrink(input, &row.record, budget) {
        Some((smaller, record)) => {
            row.record.exhibit = record.exhibit;
            row.shrunk = record.doubt;
            row.input = Some(smaller.to_string());
        }
        None => row.input = row.rerun.is_none().then(|| input.to_string()),
    }
}

/// Writes a row's input to a file, if it has one. The name comes from the text, so equal inputs share a file.
fn save<F>(row: &mut Row<F>, folder: &Path, ending: &str) -> Result<(), Error> {
    let Some(text) = &row.input else { return Ok(()) };
    let hash = xxhash_rust::xxh3::xxh3_64(text.as_bytes()) as u32;
    let file = folder.join(format!("failure-{hash:08x}.{ending}"));
    std::fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
    output::write_file(&file, |out| out.write_all(text.as_bytes()))?;
    row.rerun = Some(Rerun::Saved(file));
    Ok(())
}
