//! Chooses and writes the evidence that there is no mate within a limit on moves.
//!
//! If the turns are few, the certificate just tells the checker to list them. Otherwise each king is *cleared* by
//! itself, that is, shown not to mate. A closed set of classes clears the kings that no number of moves would help. For
//! each other king the methods take turns, with a growing allowance of work, until one succeeds. Listing the turns is
//! among them, and always succeeds if it is given enough work and memory.

use std::sync::Arc;

use super::classes::ClosedSet;
use super::trees::TreeEvidence;
use super::{Transcript, labels, refuted};
use crate::certificate::candidates::MateCandidates;
use crate::certificate::classes::ClassGraph;
use crate::certificate::labels::Labelling;
use crate::certificate::listing::Lister;
use crate::direct::slide::{self, Refutation};
use crate::engine::workings::Workings;
use crate::game::{Cell, MoveLimit, Position};
use crate::runtime::{Budget, Halt, Meter, Stop};

/// The work that a method gets in the first round, and the factor by which it grows.
const FIRST_ALLOWANCE: u64 = 1 << 14;
const GROWTH: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Every connected set that the king could use costs too many moves.
    Trees,
    /// The king must pass a few holes round itself, and that takes too many moves.
    Rounds,
    /// Each arrangement of the king and the holes gets a lower bound on its moves to a mate.
    Labels,
    /// Listing the turns, which clears all the kings at once.
    Listing,
}

impl Method {
    const ALL: [Self; 4] = [Self::Trees, Self::Rounds, Self::Labels, Self::Listing];

    /// The multiple of the allowance that this method gets. Trees get most, since they are usually worked out already
    /// or else fail soon. Where rounds or labels apply, they are nearly always faster than listing.
    fn work_factor(self) -> u64 {
        match self {
            Self::Trees => 64,
            Self::Rounds | Self::Labels => 16,
            Self::Listing => 1,
        }
    }
}

enum Evidence<'a> {
    Trees(TreeEvidence),
    Rounds(Arc<Refutation>),
    Labels(Labelling<'a>),
    /// The checker has only to list the turns again.
    Listing,
}

pub(super) fn write(
    position: &Position,
    limit: MoveLimit,
    workings: &Workings,
    transcript: &mut Transcript,
    budget: &Budget,
) -> Result<(), Halt> {
    let meter = &mut Meter::new(budget);
    let candidates = &MateCandidates::new(position, limit, meter)?;
    if candidates.kings.is_empty() {
        return Ok(());
    }
    if let Attempt::Done(_) = list_turns(position, candidates, limit, FIRST_ALLOWANCE, budget)? {
        return transcript.line("turns");
    }
    budget.report(format_args!("closing the classes"));
    let graph = &ClassGraph::new(&candidates.grid, &candidates.approaches, meter)?;
    let question = Question { position, limit, candidates, graph, workings, budget };
    for king in clear_hopeless_kings(candidates, graph, limit, transcript, meter)? {
        match question.evidence(king)? {
            Evidence::Trees(trees) => trees.write(graph, transcript, meter)?,
            Evidence::Rounds(rounds) => {
                transcript.lines(rounds.lines(position.board(), limit.cap()), meter)?
            }
            Evidence::Labels(labelling) => labels::write(&labelling, position.board(), transcript, meter)?,
            Evidence::Listing => return transcript.line("turns"),
        }
    }
    Ok(())
}

/// What the methods need in order to clear one king.
struct Question<'a> {
    position: &'a Position,
    limit: MoveLimit,
    candidates: &'a MateCandidates<'a>,
    graph: &'a ClassGraph<'a>,
    workings: &'a Workings,
    budget: &'a Budget,
}

impl<'a> Question<'a> {
    fn evidence(&self, king: Cell) -> Result<Evidence<'a>, Halt> {
        let handed_over = self.workings.sliding.items();
        if let Some(refutation) = handed_over.into_iter().rfind(|known| known.clears(king, self.limit.cap()))
        {
            return Ok(Evidence::Rounds(refutation));
        }
        let mut methods = Method::ALL.to_vec();
        let mut allowance = FIRST_ALLOWANCE;
        let mut reason = Stop::SizeLimit;
        // Labels never report that they do not apply, so the loop would not end if they were tried alone.
        while methods.iter().any(|&method| method != Method::Labels) {
            allowance = allowance.saturating_mul(GROWTH);
            for method in methods.clone() {
                match self.try_method(method, king, allowance.saturating_mul(method.work_factor()))? {
                    Attempt::Done(evidence) => return Ok(evidence),
                    Attempt::Unfinished => {}
                    Attempt::Hopeless => methods.retain(|&other| other != method),
                    Attempt::OutOfMemory => {
                        methods.retain(|&other| other != method);
                        reason = Stop::Memory;
                    }
                }
            }
        }
        Err(reason.into())
    }

    fn try_method(&self, method: Method, king: Cell, work: u64) -> Result<Attempt<'a>, Halt> {
        let Self { position, limit, candidates, graph, workings, budget } = *self;
        let moves = limit.cap();
        match method {
            Method::Trees => attempt(work, budget, |meter| {
                let solved = workings.trees.items();
                let trees = TreeEvidence::build(position, candidates, graph, king, moves, &solved, meter)?;
                Ok(trees.map(Evidence::Trees).map_or(Attempt::Hopeless, Attempt::Done))
            }),
            Method::Rounds => attempt(work, budget, |meter| {
                let rounds = slide::refute(candidates, king, moves, meter)?.map(Arc::new);
                Ok(rounds.map(Evidence::Rounds).map_or(Attempt::Hopeless, Attempt::Done))
            }),
            Method::Labels => attempt(work, budget, |meter| {
                let labelling = labels::build(candidates, king, moves, work / 2, meter)?;
                Ok(labelling.map(Evidence::Labels).map_or(Attempt::Unfinished, Attempt::Done))
            }),
            Method::Listing => list_turns(position, candidates, limit, work, budget),
        }
    }
}

fn list_turns<'a>(
    position: &Position,
    candidates: &MateCandidates,
    limit: MoveLimit,
    work: u64,
    budget: &Budget,
) -> Result<Attempt<'a>, Halt> {
    budget.report(format_args!("listing the turns"));
    let mut lister = Lister::new(position.board());
    attempt(work, budget, |meter| {
        lister.rule_out_mates(position, &candidates.open_edges, limit, meter)?;
        Ok(Attempt::Done(Evidence::Listing))
    })
}

/// Writes a closed set of classes for the kings that cannot mate with any number of moves, and returns the other kings.
pub(super) fn clear_hopeless_kings(
    candidates: &MateCandidates,
    graph: &ClassGraph,
    limit: MoveLimit,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<Vec<Cell>, Halt> {
    let mut set = ClosedSet::new(graph);
    let mut hopeful = Vec::new();
    for &king in &candidates.kings {
        if !set.extend(graph.start(king, graph.total(king)), meter, &mut |placement| {
            !graph.may_mate(placement)
        })? {
            if limit == MoveLimit::Unlimited {
                return Err(refuted(format_args!(
                    "the king on {} can mate",
                    candidates.grid.board.square(king)
                )));
            }
            hopeful.push(king);
        }
    }
    if hopeful.len() < candidates.kings.len() {
        transcript.line("classes")?;
        set.write(transcript)?;
    }
    Ok(hopeful)
}

enum Attempt<'a> {
    Done(Evidence<'a>),
    /// More work might do.
    Unfinished,
    /// The method does not apply, or the question is beyond its limits.
    Hopeless,
    OutOfMemory,
}

fn attempt<'a>(
    allowance: u64,
    budget: &Budget,
    method: impl FnOnce(&mut Meter) -> Result<Attempt<'a>, Halt>,
) -> Result<Attempt<'a>, Halt> {
    let mut meter = Meter::new(budget);
    meter.allow(allowance);
    match method(&mut meter) {
        Err(Halt::Stopped(Stop::Allowance)) => Ok(Attempt::Unfinished),
        Err(Halt::Stopped(Stop::SizeLimit)) => Ok(Attempt::Hopeless),
        Err(Halt::Stopped(Stop::Memory)) => Ok(Attempt::OutOfMemory),
        result => result,
    }
}
