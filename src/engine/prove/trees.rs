//! Writes the evidence `steiner`: every connected set that one king could use for a mate costs too many moves.
//!
//! The evidence is a list of *cases*. Each shows that no cheap connected set holds the king, one of some *goal*
//! squares, and some number of holes. A closed set of classes shows that the king needs that many holes to get to those
//! goals. A stand is *exposed* while the king has a path to it that avoids all goals, and cases are added until none
//! is.
//!
//! The bound from Steiner trees hands over the cases that it has solved. Any that are missing, as when another engine
//! found the answer, are solved now. `docs/methods/evidence-trees.md` has the format and the proofs.

use std::fmt::Write;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Transcript;
use super::classes::ClosedSet;
use crate::certificate::candidates::MateCandidates;
use crate::certificate::classes::ClassGraph;
use crate::certificate::steiner::Cover;
use crate::direct::bound::{self, SolvedCase, Tables};
use crate::game::{Cell, Position};
use crate::runtime::{Halt, Meter, Stop};

/// A stand's need is worked out exactly up to this many holes. A greater need counts as one more than this.
const MOST_HOLES: u32 = 96;

/// Cases that cover every stand of one king, by rising number of holes.
pub(super) struct TreeEvidence {
    king: Cell,
    moves: u32,
    cases: Vec<Arc<SolvedCase>>,
}

impl TreeEvidence {
    /// The evidence, unless some connected set has no more pieces than there are moves.
    pub(super) fn build(
        position: &Position,
        candidates: &MateCandidates,
        graph: &ClassGraph,
        king: Cell,
        moves: u32,
        handed_over: &[Arc<SolvedCase>],
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stop> {
        if candidates.stands.contains(&king) {
            return Ok(None);
        }
        let mut cover = Cover::new(candidates, king, moves, meter)?;
        let mut exposed = cover.exposed(meter)?;
        let mut cases = Vec::new();
        let greatest_need = graph.total(king).min(MOST_HOLES) + 1;
        for holes in 1..=greatest_need {
            if exposed.is_empty() {
                break;
            }
            let mut unreached = FxHashSet::default();
            if holes < greatest_need {
                (_, unreached) = closed_set(graph, king, holes, exposed.iter().copied().collect(), meter)?;
            }
            // The stands that need just this many holes get a case, and any that this leaves exposed get another.
            while let due @ [_, ..] =
                &exposed.iter().copied().filter(|stand| !unreached.contains(stand)).collect_vec()[..]
            {
                let suits = |case: &&Arc<SolvedCase>| {
                    (case.king, case.holes) == (king, holes)
                        && case.least > moves
                        && !case.goals.is_empty()
                        && case.goals.iter().all(|goal| !cover.goals.contains(goal))
                };
                let case = match handed_over.iter().find(suits) {
                    Some(case) => case.clone(),
                    None => Arc::new(bound::solve_case(position, king, due, holes, moves, meter)?),
                };
                if case.least <= moves {
                    return Ok(None);
                }
                cover.goals.extend(&case.goals);
                exposed = cover.exposed(meter)?;
                cases.push(case);
            }
        }
        Ok(Some(Self { king, moves, cases }))
    }

    pub(super) fn write(
        &self,
        graph: &ClassGraph,
        transcript: &mut Transcript,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let board = graph.parts.board;
        transcript.line(format_args!("steiner {}", board.square(self.king)))?;
        for too_few in self.cases.iter().map(|case| case.holes - 1).dedup().filter(|&holes| holes > 0) {
            transcript.line(format_args!("holes {too_few}"))?;
            let (classes, _) = closed_set(graph, self.king, too_few, FxHashSet::default(), meter)?;
            classes.write(transcript)?;
        }
        for case in &self.cases {
            let goals = case.goals.iter().map(|&goal| board.square(goal)).format(" ");
            transcript.line(format_args!("case {} {} {goals}", case.holes, case.reach))?;
            case.tables.iter().try_for_each(|tables| self.write_tables(tables, transcript, meter))?;
        }
        Ok(())
    }

    fn write_tables(
        &self,
        tables: &Tables,
        transcript: &mut Transcript,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        // The format has the king first, and then the pools in the order of their squares.
        let order =
            (0..tables.terminals.len()).sorted_by_key(|&terminal| (terminal > 0, tables.terminals[terminal]));
        let mut bits = vec![0u64; tables.terminals.len()];
        for (place, terminal) in order.enumerate() {
            bits[terminal] = 1 << place;
            transcript.line(format_args!("depths {}", tables.depths[terminal].iter().format(" ")))?;
        }
        transcript.line(format_args!("slack {}", tables.slack.iter().format(" ")))?;
        // The moats alone prove the case, so the checker needs no table.
        if tables.moat_bound >= self.moves {
            return Ok(());
        }
        let rows =
            tables.rows.iter().map(|row| (row.terminals().map(|terminal| bits[terminal]).sum::<u64>(), row));
        for (set, row) in rows.sorted_unstable_by_key(|&(set, _)| (set.count_ones(), set)) {
            // A row lists its costs by node. After a gap of n nodes without an entry, a cost is written as `n:cost`.
            let mut line = format!("row {set}");
            let mut next = 0;
            for (node, cost) in row.entries() {
                // Writing to a string cannot fail.
                let _ = if node == next {
                    write!(line, " {cost}")
                } else {
                    write!(line, " {}:{cost}", node - next)
                };
                next = node + 1;
            }
            meter.spend(line.len() as u64 / 4)?;
            transcript.line(line)?;
        }
        Ok(())
    }
}

/// The classes of a king with this many holes, and those of the `stands` that it never gets to.
fn closed_set<'a>(
    graph: &'a ClassGraph<'a>,
    king: Cell,
    holes: u32,
    mut stands: FxHashSet<Cell>,
    meter: &mut Meter,
) -> Result<(ClosedSet<'a>, FxHashSet<Cell>), Stop> {
    let mut set = ClosedSet::new(graph);
    set.extend(graph.start(king, holes), meter, &mut |placement| {
        stands.remove(&placement.king);
        true
    })?;
    Ok((set, stands))
}
