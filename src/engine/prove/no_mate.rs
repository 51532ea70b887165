//! Chooses the evidence that there is no mate.
//!
//! Classes settle every hopeless king. For the others the methods take turns, with more work each round. Listing
//! the turns always works in the end.

use super::classes::ClosedSet;
use super::trees::TreePlan;
use super::{Transcript, refuted};
use crate::certificate::classes::ClassGraph;
use crate::certificate::listing::Lister;
use crate::certificate::no_mate::Danger;
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Halt, Meter, Stop};

/// The work that a method gets in the first round, and the factor by which it grows.
const FIRST_ALLOWANCE: u64 = 1 << 14;
const GROWTH: u64 = 4;

/// A table's work is known beforehand, so it gets this many times the allowance.
const TABLE_FAVOUR: u64 = 256;

pub(super) fn write(
    position: &Position,
    limit: MoveLimit,
    transcript: &mut Transcript,
    budget: &Budget,
) -> Result<(), Halt> {
    let (meter, moves) = (&mut Meter::new(budget), limit.cap());
    let mut danger = Danger::new(position, limit, meter)?;
    if danger.kings.is_empty() {
        return Ok(());
    }
    let list = |danger: &Danger, allowance| {
        budget.report(format_args!("listing the turns"));
        let mut lister = Lister::new(position.board());
        attempt(allowance, budget, |meter| lister.rule_out_mates(position, &danger.exits, limit, meter))
    };
    if let Attempt::Done(()) = list(&danger, FIRST_ALLOWANCE)? {
        return transcript.line("turns");
    }
    budget.report(format_args!("closing the classes"));
    let graph = ClassGraph::new(&danger.grid, &danger.approaches, meter)?;
    clear_hopeless_kings(&mut danger, &graph, limit, transcript, meter)?;
    let mut plans = Vec::new();
    for &king in &danger.kings {
        plans.extend(TreePlan::all(&danger, &graph, king, moves, meter)?);
    }
    let (mut allowance, mut can_list) = (FIRST_ALLOWANCE, true);
    loop {
        allowance = allowance.saturating_mul(GROWTH);
        for plan in plans.extract_if(.., |plan| plan.work() / TABLE_FAVOUR <= allowance) {
            if danger.kings.contains(&plan.king)
                && let Attempt::Done(Some(rows)) =
                    attempt(u64::MAX, budget, |meter| Ok(plan.table(moves, meter)?))?
            {
                plan.write(&graph, &rows, transcript, meter)?;
                danger.kings.retain(|&king| king != plan.king);
            }
        }
        if danger.kings.is_empty() {
            return Ok(());
        }
        match if can_list { list(&danger, allowance)? } else { Attempt::TooLarge } {
            Attempt::Done(()) => return transcript.line("turns"),
            Attempt::Unfinished => {}
            Attempt::TooLarge if plans.is_empty() => return Err(Stop::Memory.into()),
            Attempt::TooLarge => can_list = false,
        }
    }
}

fn clear_hopeless_kings(
    danger: &mut Danger,
    graph: &ClassGraph,
    limit: MoveLimit,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let (mut set, mut hopeful) = (ClosedSet::new(graph), Vec::new());
    for &king in &danger.kings {
        if !set.extend(graph.start(king, graph.total(king)), meter, &mut |placement| {
            !graph.may_mate(placement)
        })? {
            if limit == MoveLimit::Unlimited {
                return Err(refuted(format_args!("the king on {} can mate", danger.grid.board.square(king))));
            }
            hopeful.push(king);
        }
    }
    if hopeful.len() < danger.kings.len() {
        transcript.line("classes")?;
        set.write(transcript)?;
    }
    danger.kings = hopeful;
    Ok(())
}

enum Attempt<T> {
    Done(T),
    /// More work might do.
    Unfinished,
    /// It ran out of memory.
    TooLarge,
}

fn attempt<T>(
    allowance: u64,
    budget: &Budget,
    method: impl FnOnce(&mut Meter) -> Result<T, Halt>,
) -> Result<Attempt<T>, Halt> {
    let mut meter = Meter::new(budget);
    meter.allow(allowance);
    match method(&mut meter) {
        Ok(result) => Ok(Attempt::Done(result)),
        Err(Halt::Stopped(Stop::Timeout)) if meter.work() > allowance => Ok(Attempt::Unfinished),
        Err(Halt::Stopped(Stop::Memory)) => Ok(Attempt::TooLarge),
        Err(halt) => Err(halt),
    }
}
