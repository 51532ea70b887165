//! The `auto` engine for mate, which is a portfolio of the other methods. The `bounds` engine is the same, with only
//! the two bounds in it.
//!
//! 1. The methods take short turns in a fixed order. Each turn is limited by work and not by time, so an easy question
//!    gets the same answer on every machine.
//! 2. The methods that have not ended race, each on a thread of its own.
//!
//! All of them share one [`MateProgress`]. So a turn that one method finds and a lower bound that another proves can
//! settle the question together.

use std::time::Duration;

use super::{Work, by_classes, sat};
use crate::backend::SatSolver;
use crate::direct::{self, bound, slide};
use crate::encode::scope::Scope;
use crate::engine::Engine;
use crate::game::{MateProgress, Position};
use crate::runtime::cores::CoreQueue;
use crate::runtime::{Budget, Error, Halt, Meter, Stop, stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Search,
    /// Breadth-first search over the arrangements.
    Listing,
    Classes,
    /// The bounds from Steiner trees.
    Trees,
    /// The bounds for a king that must slide through a crowd with few holes.
    Sliding,
    Sat,
}

/// Each method with its allowance of work, of which a million units take some tens of milliseconds. The allowances
/// rise, so that a question that one method finds easy never waits long for another. The first search only looks for
/// a short turn.
const FIRST_ROUND: [(Method, u64); 8] = [
    (Method::Search, 4_000),
    (Method::Classes, u64::MAX),
    (Method::Trees, 100_000),
    (Method::Search, 20_000),
    (Method::Listing, 30_000),
    (Method::Sliding, 300_000),
    (Method::Trees, 1_000_000),
    (Method::Search, 100_000),
];

/// The bounds pass over the whole board some dozens of times, so their allowances grow by this for each square.
const WORK_PER_SQUARE: u64 = 100;

/// SAT stays out of the race above this many squares times moves, where it cannot win.
const SAT_SIZE: u64 = 60_000;

/// How long a runner keeps a core. The bounds end by themselves, and alone reach the large boards, so they get most of
/// the time.
const BOUNDS_SLICE: Duration = Duration::from_millis(60);
const OTHER_SLICE: Duration = Duration::from_millis(12);

/// A runner other than the bounds drops out when the race has used the memory limit divided by this.
const OTHER_MEMORY_DIVISOR: u64 = 2;

impl Method {
    /// The name under which an answer credits it.
    fn engine(self) -> Engine {
        match self {
            Self::Search | Self::Listing => Engine::Search,
            Self::Classes => Engine::Classes,
            Self::Trees | Self::Sliding => Engine::Bounds,
            Self::Sat => Engine::Sat,
        }
    }

    fn is_bound(self) -> bool {
        self.engine() == Engine::Bounds
    }
}

pub(super) fn settle(position: &Position, work: &Work, budget: &Budget) -> Result<(), Halt> {
    let mut runners = vec![Method::Classes, Method::Sliding, Method::Trees, Method::Search, Method::Listing];
    first_round(&mut runners, position, work, budget)?;
    if work.progress.open().is_none() {
        return Ok(());
    }
    runners.retain(|&runner| runner != Method::Classes);
    if suits_sat(position, &work.progress) {
        runners.push(Method::Sat);
    }
    race(&runners, position, work, budget)?;
    // Runners drop out when they have used their share of memory. Search can do with little.
    attempt(Method::Search, position, work, &mut Meter::new(budget))
}

pub(super) fn settle_by_bounds(position: &Position, work: &Work, budget: &Budget) -> Result<(), Halt> {
    let mut runners = vec![Method::Sliding, Method::Trees];
    first_round(&mut runners, position, work, budget)?;
    if work.progress.open().is_none() {
        return Ok(());
    }
    let dropped_out = race(&runners, position, work, budget)?;
    match work.progress.open() {
        Some(_) => Err(dropped_out.unwrap_or(Stop::BoundsApart).into()),
        None => Ok(()),
    }
}

/// Gives the runners their steps of [`FIRST_ROUND`] until the question is settled, and drops those that come to their end.
fn first_round(
    runners: &mut Vec<Method>,
    position: &Position,
    work: &Work,
    budget: &Budget,
) -> Result<(), Halt> {
    for (method, allowance) in FIRST_ROUND {
        if !runners.contains(&method) || work.progress.open().is_none() {
            continue;
        }
        let mut meter = Meter::new(budget);
        let squares = if method.is_bound() { position.board().area() as u64 } else { 0 };
        meter.allow(allowance + WORK_PER_SQUARE * squares);
        match attempt(method, position, work, &mut meter) {
            Ok(()) => runners.retain(|&runner| runner != method),
            Err(Halt::Stopped(Stop::Allowance | Stop::Memory | Stop::SizeLimit)) => budget.check()?,
            Err(other) => return Err(other),
        }
    }
    Ok(())
}

/// Whether the first formula is small enough, and so is the last, which is for one move less than the best known turn.
fn suits_sat(position: &Position, progress: &MateProgress) -> bool {
    let fits = |moves: u32, most: u64| Scope::new(position, moves).size() <= most;
    progress.open().is_some_and(|open| {
        fits(*open.start(), SAT_SIZE) && (progress.known().best.is_none() || fits(*open.end(), 10 * SAT_SIZE))
    })
}

fn attempt(method: Method, position: &Position, work: &Work, meter: &mut Meter) -> Result<(), Halt> {
    let (progress, budget): (&MateProgress, _) = (&work.progress, meter.budget());
    if progress.open().is_none() {
        return Ok(());
    }
    match method {
        Method::Search => direct::mate::search(position, progress, meter)?,
        Method::Listing => direct::mate::list(position, progress, meter)?,
        Method::Classes => by_classes(position, progress, meter)?,
        Method::Trees => bound::tighten(position, &progress.for_bound(), &work.workings.trees, meter)?,
        Method::Sliding => slide::tighten(position, &progress.for_bound(), &work.workings.sliding, meter)?,
        Method::Sat => sat::settle(position, progress, &|| SatSolver::Varisat.open(budget), budget)?,
    }
    if progress.open().is_none() {
        work.settled_by.get_or_init(|| method.engine());
    }
    Ok(())
}

/// Runs the methods side by side, until the question is settled or all have ended. They share what they prove.
/// If one of them was stopped before its end, the result says why.
fn race(runners: &[Method], position: &Position, work: &Work, budget: &Budget) -> Result<Option<Stop>, Halt> {
    let race = budget.child();
    let queue = CoreQueue::new(budget.threads().get());
    let run = |method: Method| {
        let (slice, share) =
            if method.is_bound() { (BOUNDS_SLICE, 1) } else { (OTHER_SLICE, OTHER_MEMORY_DIVISOR) };
        let lease = queue.lease(slice);
        let own = race.clone().with_memory_mib((budget.memory_bytes() / share) >> 20).leased(&lease);
        let result = attempt(method, position, work, &mut Meter::new(&own));
        if work.progress.open().is_none() {
            work.settled_by.get_or_init(|| method.engine());
            race.interrupt();
        }
        result
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            runners.iter().map(|&method| stack::spawn(scope, move || run(method))).collect();
        threads.into_iter().map(|thread| thread.map_or(Err(Stop::Thread.into()), stack::join)).collect()
    });
    let mut dropped_out = None;
    for result in results {
        match result {
            Ok(()) => {}
            Err(Halt::Stopped(stop) | Halt::TooLarge(stop, _)) => dropped_out = Some(stop),
            Err(Halt::GaveUp(_)) => dropped_out = Some(Stop::SolverGaveUp),
            Err(Halt::Failed(Error::Limit(_))) => dropped_out = Some(Stop::SizeLimit),
            Err(failure) => return Err(failure),
        }
    }
    if work.progress.open().is_some() {
        budget.check()?;
    }
    Ok(dropped_out)
}
