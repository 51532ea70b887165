//! Chooses the evidence that there is no mate.
//!
//! Classes settle every hopeless king. For each of the others the methods take turns, with more work each round. Listing
//! the turns always works in the end.

use super::classes::ClosedSet;
use super::trees::TreeEvidence;
use super::{Transcript, labels, refuted, rounds};
use crate::certificate::classes::ClassGraph;
use crate::certificate::danger::Danger;
use crate::certificate::listing::Lister;
use crate::direct::slide;
use crate::engine::workings::Workings;
use crate::game::{Cell, MoveLimit, Position};
use crate::runtime::{Budget, Halt, Meter, Stop};

/// The work that a method gets in the first round, and the factor by which it grows.
const FIRST_ALLOWANCE: u64 = 1 << 14;
const GROWTH: u64 = 4;

/// Trees are mostly worked out already, or soon fail, so they get this many times the allowance.
const TREE_FAVOUR: u64 = 64;

/// Where rounds or labels apply they nearly always beat listing, so they get this many times the allowance.
const LABEL_FAVOUR: u64 = 16;

pub(super) fn write(
    position: &Position,
    limit: MoveLimit,
    workings: &Workings,
    transcript: &mut Transcript,
    budget: &Budget,
) -> Result<(), Halt> {
    let (meter, moves) = (&mut Meter::new(budget), limit.cap());
    let danger = Danger::new(position, limit, meter)?;
    if danger.kings.is_empty() {
        return Ok(());
    }
    let list = |allowance| {
        budget.report(format_args!("listing the turns"));
        let mut lister = Lister::new(position.board());
        attempt(allowance, budget, |meter| lister.rule_out_mates(position, &danger.exits, limit, meter))
    };
    if let Attempt::Done(()) = list(FIRST_ALLOWANCE)? {
        return transcript.line("turns");
    }
    budget.report(format_args!("closing the classes"));
    let graph = ClassGraph::new(&danger.grid, &danger.approaches, meter)?;
    'kings: for king in clear_hopeless_kings(&danger, &graph, limit, transcript, meter)? {
        if let Some(refutation) = workings.sliding.items().iter().rfind(|known| known.clears(king, moves)) {
            rounds::write(&danger, refutation, moves, transcript, meter)?;
            continue;
        }
        let (mut allowance, solved) = (FIRST_ALLOWANCE, workings.trees.items());
        let [mut can_use_trees, mut can_slide, mut can_label, mut can_list] = [true; 4];
        while can_use_trees || can_slide || can_list {
            allowance = allowance.saturating_mul(GROWTH);
            let trees = |meter: &mut Meter| {
                Ok(TreeEvidence::build(position, &danger, &graph, king, moves, &solved, meter)?)
            };
            let work = allowance.saturating_mul(TREE_FAVOUR);
            match if can_use_trees { attempt(work, budget, trees)? } else { Attempt::TooLarge } {
                Attempt::Done(Some(evidence)) => {
                    evidence.write(&graph, transcript, meter)?;
                    continue 'kings;
                }
                Attempt::Unfinished => {}
                Attempt::Done(None) | Attempt::TooLarge => can_use_trees = false,
            }
            let work = allowance.saturating_mul(LABEL_FAVOUR);
            let slide = |meter: &mut Meter| Ok(slide::refute(&danger, king, moves, meter)?);
            match if can_slide { attempt(work, budget, slide)? } else { Attempt::TooLarge } {
                Attempt::Done(Some(refutation)) => {
                    rounds::write(&danger, &refutation, moves, transcript, meter)?;
                    continue 'kings;
                }
                Attempt::Unfinished => {}
                Attempt::Done(None) | Attempt::TooLarge => can_slide = false,
            }
            let label = |meter: &mut Meter| Ok(labels::build(&danger, king, moves, work / 2, meter)?);
            match if can_label { attempt(work, budget, label)? } else { Attempt::TooLarge } {
                Attempt::Done(Some(labelling)) => {
                    labels::write(&labelling, position.board(), transcript, meter)?;
                    continue 'kings;
                }
                Attempt::Done(None) | Attempt::Unfinished => {}
                Attempt::TooLarge => can_label = false,
            }
            match if can_list { list(allowance)? } else { Attempt::TooLarge } {
                Attempt::Done(()) => return transcript.line("turns"),
                Attempt::Unfinished => {}
                Attempt::TooLarge => can_list = false,
            }
        }
        return Err(Stop::Memory.into());
    }
    Ok(())
}

/// Writes the classes of the kings that no number of moves helps, and gives the others.
pub(super) fn clear_hopeless_kings(
    danger: &Danger,
    graph: &ClassGraph,
    limit: MoveLimit,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<Vec<Cell>, Halt> {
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
    Ok(hopeful)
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
