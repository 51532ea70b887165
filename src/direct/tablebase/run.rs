//! Runs the passes in order, reading those that are done and working on those that are not.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::assemble::assemble;
use super::header::Header;
use super::journal::{Journal, Part};
use super::lookup::Table;
use super::numbering::Numbering;
use super::pass::{Pass, Retrograde};
use super::progress::{Forecast, PassReport, TimeLeft};
use super::rival::Rival;
use super::size::Size;
use super::variant::Variant;
use crate::runtime::{Budget, Error, Halt, Shard, Stop};

/// How often a shard looks for the parts of the others.
const POLL: Duration = Duration::from_millis(50);

/// The part of the work that one run does.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) shard: Shard,
    pub(super) one_pass: bool,
}

pub(super) enum Ending {
    Written,
    WrittenByAnother(Table),
    Shared(Pass),
    LeftToFirstShard,
    /// With the first pass that is incomplete.
    Stopped(Stop, Pass),
}

struct Run<'a> {
    numbering: &'a Numbering,
    journal: Journal,
    share: Share,
    rival: &'a Rival<'a>,
    size: Size,
    budget: &'a Budget,
    forecast: Forecast,
    header: Header,
    /// The parts of each complete pass.
    passes: Vec<Vec<Part>>,
}

pub(super) fn run(
    variant: &Variant,
    (file, folder): (&Path, &Path),
    share: Share,
    rival: &Rival,
    budget: &Budget,
    log: &(dyn Fn(&PassReport) + Sync),
) -> Result<Ending, Error> {
    let size = Size::of(variant, budget)?;
    let journal = Journal::open(folder, variant)?;
    let numbering = &Numbering::new(variant);
    let header = Header { variant: variant.clone(), counts: Vec::new() };
    let mut run = Run {
        numbering,
        journal,
        share,
        rival,
        size,
        budget,
        forecast: Forecast::default(),
        header,
        passes: vec![],
    };
    match budget.pool()?.install(|| run.finish(file, log)) {
        Ok(ending) => Ok(ending),
        Err(Halt::Stopped(stop)) => Ok(Ending::Stopped(stop, run.next_pass())),
        Err(Halt::Failed(error)) => Err(error),
        Err(Halt::GaveUp(_) | Halt::TooLarge(..)) => unreachable!("no solver is used"),
    }
}

impl Run<'_> {
    fn next_pass(&self) -> Pass {
        Pass(self.passes.len() as u32)
    }

    fn finish(&mut self, file: &Path, log: &dyn Fn(&PassReport)) -> Result<Ending, Halt> {
        let mut known = Retrograde::new(self.numbering, self.header.variant.moves, self.size.spare_bytes);
        loop {
            let pass = self.next_pass();
            let start = Instant::now();
            let mut parts = self.journal.parts(pass)?;
            let is_new = parts.is_none();
            if is_new && !self.journal.has(pass, self.share.shard) {
                self.work(pass, &known)?;
            }
            if is_new && self.share.one_pass {
                return Ok(Ending::Shared(pass));
            }
            let parts = loop {
                match parts.take().map_or_else(|| self.journal.parts(pass), |parts| Ok(Some(parts)))? {
                    Some(parts) => break parts,
                    None if let Some(table) = self.rival.finished_table(self.budget) => {
                        return Ok(Ending::WrittenByAnother(table));
                    }
                    // Another run has deleted this one's own part, so nobody else would write it.
                    None if !self.journal.has(pass, self.share.shard) => self.work(pass, &known)?,
                    None => self.wait(pass)?,
                }
            };
            let (stored, count) = self.record(&parts, &mut known)?;
            // With no new loss there is no new win, and the reverse. Only the mates need no loss before them.
            if stored == 0 && pass > Pass(0) {
                break;
            }
            self.header.counts.push(count);
            self.passes.push(parts);
            self.forecast.add(stored, is_new.then(|| start.elapsed()));
            let time_left = self.forecast.time_left(0.0, Duration::ZERO);
            log(&PassReport { pass: pass.0, value: pass.value(), count, time_left });
        }
        drop(known);
        if !self.share.shard.holds(0) {
            return Ok(Ending::LeftToFirstShard);
        }
        assemble((&self.header, self.numbering), self.passes.clone(), self.size.batch, file, self.budget)?;
        Ok(Ending::Written)
    }

    fn wait(&self, pass: Pass) -> Result<(), Stop> {
        self.budget.report(format_args!("pass {}: waiting for the other shards", pass.0));
        std::thread::sleep(POLL);
        self.budget.check()
    }

    /// Writes this shard's part of a pass.
    fn work(&self, pass: Pass, known: &Retrograde<'_>) -> Result<(), Halt> {
        let blocks = (0..self.numbering.blocks.len()).filter(|&block| self.share.shard.holds(block as u64));
        let blocks = blocks.collect::<Vec<_>>();
        let mut part = self.journal.start(pass, self.share.shard)?;
        let start = Instant::now();
        let finished = AtomicUsize::new(0);
        let decide = |&block: &usize| -> Result<_, Stop> {
            let decided = known.decide(pass, block, self.budget)?;
            let done = (finished.fetch_add(1, Relaxed) + 1) as f64 / blocks.len() as f64;
            let left = TimeLeft(self.forecast.time_left(done, start.elapsed()).unwrap_or_default());
            self.budget.report(format_args!(
                "pass {}, {}: {:.0}%; {left}",
                pass.0,
                pass.value(),
                100.0 * done
            ));
            Ok(decided)
        };
        for batch in blocks.chunks(self.size.batch) {
            let results: Vec<_> = batch.par_iter().with_max_len(1).map(decide).collect::<Result<_, _>>()?;
            for (&block, decided) in batch.iter().zip(results) {
                decided.map_or(Ok(()), |decided| part.add(block as u64, &decided))?;
            }
        }
        Ok(part.finish()?)
    }

    /// Reads a complete pass. Returns the stored positions that it decided, and those that the header counts.
    fn record(&self, parts: &[Part], known: &mut Retrograde<'_>) -> Result<(u64, u64), Halt> {
        let mut stored = 0;
        let mut counted = 0;
        self.budget.report(format_args!("reading pass {}", self.next_pass().0));
        known.clear_fresh();
        for mut part in parts.iter().cloned() {
            let blocks = self.numbering.blocks.len();
            for first in (0..blocks).step_by(self.size.batch) {
                self.budget.check()?;
                part.read_until(blocks.min(first + self.size.batch), &mut |number, decided| {
                    let count = known.record(number, &decided);
                    let block = self.numbering.blocks[number];
                    stored += count;
                    counted += if block.half == 0 { count * u64::from(block.images) } else { 0 };
                })?;
            }
        }
        Ok((stored, counted))
    }
}
