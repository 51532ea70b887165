//! Runs the passes in order, reading those that are done and working on those that are not.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::assemble::assemble;
use super::decided::Decided;
use super::header::{AfterPush, Header};
use super::journal::{Journal, Part};
use super::lookup::Table;
use super::numbering::Numbering;
use super::pass::Pass;
use super::progress::{Forecast, PassReport, TimeLeft};
use super::rival::Rival;
use super::size::{self, Size};
use super::solver::{HalfPlan, Solver};
use super::tiles::{Directory, Tiles};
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
    variant: &'a Variant,
    /// The parts of each complete pass.
    passes: Vec<Vec<Part>>,
    /// What is known after them. The first pass needs nothing.
    tiles: Option<Tiles<'a>>,
    /// For the header: the positions that each pass has decided. The mates are known one pass early.
    counts: Vec<u64>,
    after_push: AfterPush,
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
    let mut run = Run {
        numbering,
        journal,
        share,
        rival,
        size,
        budget,
        forecast: Forecast::default(),
        variant,
        passes: vec![],
        tiles: None,
        counts: Vec::new(),
        after_push: AfterPush::default(),
    };
    match budget.pool()?.install(|| run.finish((file, folder), log)) {
        Ok(ending) => Ok(ending),
        Err(Halt::Stopped(stop)) => Ok(Ending::Stopped(stop, run.next_pass())),
        Err(Halt::Failed(error)) => Err(error),
        Err(Halt::GaveUp(_) | Halt::TooLarge(..)) => unreachable!("no solver is used"),
    }
}

impl<'a> Run<'a> {
    fn next_pass(&self) -> Pass {
        Pass(self.passes.len() as u32)
    }

    fn finish(&mut self, (file, folder): (&Path, &Path), log: &dyn Fn(&PassReport)) -> Result<Ending, Halt> {
        let plans = HalfPlan::all(self.numbering, self.budget)?;
        let solver = Solver::new(self.numbering, &plans, self.variant.moves);
        self.size.check_likely_need(
            self.numbering,
            &solver,
            (file, folder),
            self.journal.bytes(),
            self.budget,
        )?;
        loop {
            let pass = self.next_pass();
            let start = Instant::now();
            let mut parts = self.journal.parts(pass)?;
            let is_new = parts.is_none();
            if is_new && !self.journal.has(pass, self.share.shard) {
                self.work(pass, &solver)?;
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
                    None if !self.journal.has(pass, self.share.shard) => self.work(pass, &solver)?,
                    None => self.wait(pass)?,
                }
            };
            let stored = self.record(&parts, &solver)?;
            self.passes.push(parts);
            let count = self.counts[pass.0 as usize];
            // With no new loss there is no new win, and the reverse. Only the mates need no loss before them.
            let is_last = stored == 0 && pass >= Pass::FIRST_USUAL;
            self.forecast.add(stored, is_new.then(|| start.elapsed()));
            let time_left = self.forecast.time_left(0.0, Duration::ZERO);
            if count > 0 || !is_last {
                log(&PassReport { pass: pass.0, value: pass.value(), count, time_left });
            }
            if is_last {
                break;
            }
        }
        drop(solver);
        self.tiles = None;
        if !self.share.shard.holds(0) {
            return Ok(Ending::LeftToFirstShard);
        }
        let header = Header {
            variant: self.variant.clone(),
            counts: self.counts.clone(),
            after_push: Some(self.after_push.clone()),
        };
        assemble((&header, self.numbering), self.passes.clone(), self.size.packing_batch, file, self.budget)?;
        Ok(Ending::Written)
    }

    fn wait(&self, pass: Pass) -> Result<(), Stop> {
        self.budget.report(format_args!("pass {}: waiting for the other shards", pass.0));
        std::thread::sleep(POLL);
        self.budget.check()
    }

    /// Writes this shard's part of a pass.
    fn work(&self, pass: Pass, solver: &Solver<'_>) -> Result<(), Halt> {
        let blocks = (0..self.numbering.blocks.len()).filter(|&block| self.share.shard.holds(block as u64));
        let blocks = blocks.collect::<Vec<_>>();
        let mut part = self.journal.start(pass, self.share.shard)?;
        let start = Instant::now();
        let finished = AtomicUsize::new(0);
        let decide = |&block: &usize| -> Result<_, Halt> {
            let decided = match &self.tiles {
                Some(tiles) => solver.decide(pass, block, tiles, self.budget)?,
                None => solver.survey(block, self.budget)?,
            };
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
            for (&block, decided) in
                batch.iter().zip(results).filter(|(_, decided)| *decided != Decided::default())
            {
                part.add(block as u64, &decided)?;
            }
        }
        Ok(part.finish()?)
    }

    fn read(&self, parts: &[Part], visit: &mut dyn FnMut(usize, Decided)) -> Result<(), Halt> {
        self.budget.report(format_args!("reading pass {}", self.next_pass().0));
        let blocks = self.numbering.blocks.len();
        for mut part in parts.iter().cloned() {
            for first in (0..blocks).step_by(self.size.batch) {
                self.budget.check()?;
                part.read_until(blocks.min(first + self.size.batch), visit)?;
            }
        }
        Ok(())
    }

    /// Makes room for the tiles that the first pass has found to be worth storing.
    fn first_tiles(&mut self, parts: &[Part], solver: &Solver<'_>) -> Result<Tiles<'a>, Halt> {
        let mut directory = Directory::new(self.numbering, self.budget)?;
        self.read(parts, &mut |block, decided| directory.add(block, &decided.survey.without_mate))?;
        let tiles = directory.totals.map(|total| total as f64);
        solver.spare_bytes.store(self.size.spare_bytes(self.numbering, tiles, self.budget)?, Relaxed);
        self.forecast.expect(size::stored_positions(self.numbering, tiles));
        Ok(Tiles::new(directory, self.budget)?)
    }

    /// Reads a complete pass, and returns how many stored positions it decided.
    fn record(&mut self, parts: &[Part], solver: &Solver<'_>) -> Result<u64, Halt> {
        let pass = self.next_pass();
        let mut tiles = self.tiles.take().map_or_else(|| self.first_tiles(parts, solver), Ok)?;
        tiles.clear_fresh();
        let mut total = 0;
        let [mut all, mut mates, mut after_push, mut positions, mut without_mate] = [0; 5];
        self.read(parts, &mut |number, decided| {
            let (stored, stored_without_mate) = tiles.record(pass, number, &decided);
            let block = self.numbering.blocks[number];
            let weight = if block.half == 0 { u64::from(block.images) } else { 0 };
            total += stored;
            all += weight * decided.count;
            mates += weight * decided.survey.mates;
            after_push += weight * stored;
            positions += weight * decided.survey.after_push;
            without_mate += weight * stored_without_mate;
        })?;
        self.tiles = Some(tiles);
        self.after_push.positions += positions;
        let pairs = [
            (&mut self.counts, all, mates),
            (&mut self.after_push.counts, after_push, positions - without_mate),
        ];
        for (counts, decided, mates) in pairs {
            counts.resize(pass.max(Pass::MATES).0 as usize + 1, 0);
            counts[pass.0 as usize] += decided;
            counts[Pass::MATES.0 as usize] += mates;
        }
        Ok(total)
    }
}
