//! The `auto` engine: the cheap methods in a fixed order, and then a race.
//!
//! The steps before the race are limited by work and not by time, so they give the same turn on every machine.

use std::time::Duration;

use super::{Work, by_classes, sat};
use crate::backend::SatSolver;
use crate::direct::{self, bound};
use crate::encode::scope::Scope;
use crate::engine::Engine;
use crate::game::{MateProgress, Position};
use crate::runtime::cores::CoreQueue;
use crate::runtime::{Budget, Halt, Meter, Stop, stack};

/// Each method with its allowance of work. The first search only looks for a short turn.
const OPENING: [(Engine, u64); 4] = [
    (Engine::Search, 1),
    (Engine::Classes, u64::MAX),
    (Engine::Bounds, 10_000_000),
    (Engine::Search, 200_000),
];

/// SAT stays out of the race above this many squares times moves, where it cannot win.
const SAT_SIZE: u64 = 60_000;

pub(super) fn settle(position: &Position, work: &Work, budget: &Budget) -> Result<(), Halt> {
    let mut runners = vec![Engine::Bounds, Engine::Search];
    for (engine, allowance) in OPENING {
        let mut meter = Meter::new(budget);
        meter.allow(allowance);
        match attempt(engine, position, work, &mut meter) {
            Ok(()) => runners.retain(|&runner| runner != engine),
            Err(Halt::Stopped(Stop::Timeout | Stop::Memory)) => budget.check()?,
            Err(other) => return Err(other),
        }
        if work.progress.open().is_none() {
            return Ok(());
        }
    }
    if work.progress.open().is_some_and(|open| Scope::new(position, *open.start()).size() <= SAT_SIZE) {
        runners.push(Engine::Sat);
    }
    race(&runners, position, work, budget)?;
    // Runners drop out when they have used their share of memory. Search can do with little.
    attempt(Engine::Search, position, work, &mut Meter::new(budget))
}

fn attempt(engine: Engine, position: &Position, work: &Work, meter: &mut Meter) -> Result<(), Halt> {
    let (progress, budget): (&MateProgress, _) = (&work.progress, meter.budget());
    if progress.open().is_none() {
        return Ok(());
    }
    match engine {
        Engine::Classes => by_classes(position, progress, meter)?,
        Engine::Bounds => bound::tighten(position, progress, meter, bound::cheapest_tree)?,
        Engine::Sat => sat::settle(position, progress, &|| SatSolver::Varisat.open(budget), budget)?,
        _ => direct::mate::search(position, progress, meter)?,
    }
    if progress.open().is_none() {
        work.settled_by.get_or_init(|| engine);
    }
    Ok(())
}

/// Runs the methods side by side on one progress, until it is settled or all have ended.
fn race(runners: &[Engine], position: &Position, work: &Work, budget: &Budget) -> Result<(), Halt> {
    let (race, queue) = (budget.part(), CoreQueue::new(budget.threads().get()));
    let run = |engine: Engine| {
        // The bounds end by themselves, and alone reach the large boards, so they get most of everything.
        let (slice, share) = if engine == Engine::Bounds { (40, 1) } else { (10, 2) };
        let lease = queue.lease(Duration::from_millis(slice));
        let own = race.clone().with_memory_mib((budget.memory_bytes() / share) >> 20).leased(&lease);
        let result = attempt(engine, position, work, &mut Meter::new(&own));
        if work.progress.open().is_none() {
            work.settled_by.get_or_init(|| engine);
            race.interrupt();
        }
        result
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            runners.iter().flat_map(|&engine| stack::spawn(scope, move || run(engine))).collect();
        threads.into_iter().map(stack::join).collect()
    });
    let rejected =
        |result: &Result<(), Halt>| matches!(result, Err(Halt::Failed(crate::runtime::Error::Rejected(_))));
    results.into_iter().find(rejected).unwrap_or(Ok(()))?;
    if work.progress.open().is_some() {
        budget.check()?;
    }
    Ok(())
}
