//! The bound for a sliding king: one that must pass a few holes round itself again and again, as in a
//! sliding-block puzzle.
//!
//! Such a turn falls into *rounds*. In each, some pawns move to empty a path, and the king goes along it.
//! That leaves a *trail* of holes behind the king, and the next round has to bring them round to its front
//! again.
//!
//! ```text
//! o o o o o     o 1 2 3 o     o o o o o      The squares 1 to 3 are the *link*, and 4 and 5 the path.
//! . . O o o     . . O 4 5     o o . . O      Five pawns move, and then the king.
//! ```
//!
//! A round may also *fetch* new holes, along *branches*. The holes fetched so far are the *stock*,
//! and those of them that are not on the trail are *spare*. A *stage* describes a turn between two
//! rounds: the king's square, the stock, the trail, and roughly where the spare holes are. One stage stands
//! for very many arrangements, so stages can be searched where arrangements cannot.
//!
//! The search charges each round no more than it really costs. So if it has followed every round within a
//! limit and no stage mates, there is no mate within that limit, and the stages are the evidence that
//! [the checker](crate::certificate::rounds) asks for. If a stage mates, its rounds are played with real
//! moves, which nearly always gives a turn of just that length.
//!
//! | Files | Job |
//! | --- | --- |
//! | `field`, `window`, `patch`, `holes`, `paths`, `stage` | the board, and sets of squares and holes |
//! | `branches`, `links`, `round` | what one round costs, and the stage that it leads to |
//! | `estimate` | a lower bound on the moves that remain, as in A* |
//! | `successors`, `search` | the rounds from one stage, and the search over all stages |
//! | `plan`, `realise` | from a path of stages to a turn |
//! | `refutation` | from a finished search to evidence |
//!
//! `docs/methods/evidence-rounds.md` defines all these terms, and proves the bound.

mod branches;
mod estimate;
mod field;
mod holes;
mod links;
mod patch;
mod paths;
mod plan;
mod realise;
mod refutation;
mod round;
mod search;
mod stage;
mod successors;
#[cfg(test)]
mod tests;
mod window;

use itertools::Itertools;

use super::bound::Survey;
use super::handover::Handover;
use crate::certificate::candidates::MateCandidates;
use crate::certificate::grid::Ball;
use crate::certificate::rounds::{MOST_HOLES, MOST_MOVES};
use crate::game::{Cell, MateProgress, MoveLimit, Position};
use crate::runtime::{Meter, Stop};
use branches::Branches;
use estimate::{Estimates, MatesInQuestion, TABLE_BYTES};
use field::{Field, Place};
use paths::LONGEST;
use plan::Penalties;
pub(crate) use refutation::Refutation;
use search::{Mode, Search};
use successors::Successors;

/// The first search for a good turn fetches at most this many holes, so that its tables are quick to build.
const BEAM_HOLES: i32 = 5;

/// The widths of the two beam searches for a good turn. The second is worth its time, because a shorter turn
/// leaves much less to rule out.
const BEAM_WIDTHS: [usize; 2] = [4, 64];

/// The lower bound is raised in steps, to these eighths of the limit, so that a run which is cut short still
/// has a good one.
const EIGHTHS: [i32; 3] = [6, 7, 8];

/// A *plan* is a path of stages to a mate, with the squares that each round empties. This is the most plans
/// from one search that are played. Another is tried only if the last turn came out longer than its plan.
const PLANS: usize = 10;
/// The same for a search that merges fewer stages ([`Mode::Fine`]), which costs so much that it pays to try
/// many more.
const PLANS_OF_FINE_SEARCH: usize = 200;

/// Tightens the bounds on the fewest moves from both sides, and leaves the evidence for the lower one. It
/// does nothing if every king needs more holes at once than a stock can have.
pub(crate) fn tighten(
    position: &Position,
    progress: &MateProgress,
    evidence: &Handover<Refutation>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let Some(open) = progress.open() else { return Ok(()) };
    let survey = Survey::new(position, meter)?;
    let holes = survey.holes(meter)?;
    // There is a table for each set of holes, so only the nearest few holes can be followed.
    let sets = meter.budget().memory_bytes() / 2 / TABLE_BYTES / Field::size(position.board()) as u64;
    let known = holes.partition_point(|hole| hole.0 <= *open.end()).min(MOST_HOLES);
    let (known, unknown) = holes.split_at(known.min(sets.max(1).ilog2() as usize));
    let outgrows_stock = holes.len() > LONGEST as usize && !survey.can_do_with(LONGEST as u32, meter)?;
    if known.is_empty() || outgrows_stock {
        return Ok(());
    }
    let others =
        survey.without_king_moves(progress, meter)?.min(unknown.first().map_or(u32::MAX, |hole| hole.0));
    let mut kings = Vec::new();
    for &(distance, king) in &survey.kings {
        let Some(open) = progress.open() else { return Ok(()) };
        // With several kings, the bound from trees first weeds out those that are too far away, or need too
        // many holes.
        let beyond = open.end().saturating_add(1);
        if distance < beyond
            && (survey.kings.len() == 1 || survey.bound_for_king(king, beyond, progress, meter)? < beyond)
        {
            kings.push(king);
        }
    }
    let holes = known.iter().map(|hole| hole.1).collect_vec();
    let field =
        &Field::new(&MateCandidates::new(position, MoveLimit::AtMost((*open.end()).into()), meter)?, &holes);
    let kings = kings.into_iter().map(|king| field.place(king)).collect();
    let bound = SlidingBound {
        position,
        survey: &survey,
        progress,
        field,
        branches: Branches::new(field, None),
        kings,
        others,
    };
    let mut estimates = bound.estimates(BEAM_HOLES, meter)?;
    bound.beam_search(&estimates, BEAM_WIDTHS[0], meter)?;
    if bound.most_to_refute().is_none() {
        return Ok(());
    }
    if field.all_holes().count() > BEAM_HOLES {
        drop(estimates);
        estimates = bound.estimates(i32::MAX, meter)?;
    }
    bound.beam_search(&estimates, BEAM_WIDTHS[1], meter)?;
    bound.prove(&estimates, evidence, meter)
}

/// The evidence that a king has no mate within `moves`, if this bound can give it. This serves the writer of
/// a certificate.
pub(crate) fn refute(
    candidates: &MateCandidates,
    king: Cell,
    moves: u32,
    meter: &mut Meter,
) -> Result<Option<Refutation>, Stop> {
    let mut reach = Ball::new(candidates.grid.board);
    reach.measure(&candidates.grid, &[king], moves, meter)?;
    let holes = reach.members.into_iter().filter(|&cell| candidates.grid.is_hole(cell)).collect_vec();
    if holes.len() > MOST_HOLES || moves > MOST_MOVES {
        return Ok(None);
    }
    let field = &Field::new(candidates, &holes);
    let limit = moves as i32;
    let branches = &Branches::new(field, None);
    let mates = MatesInQuestion { kings: &[field.place(king)], most_moves: limit, most_holes: i32::MAX };
    let estimates = &Estimates::new(field, branches, mates, meter)?;
    let successors = Successors::new(field, branches, estimates, field.place(king));
    for mode in Mode::FULL {
        let search = Search::run(&successors, limit, mode, meter)?;
        if search.lower_bound() > limit {
            return Ok(Some(Refutation::new(search)));
        }
    }
    Ok(None)
}

/// What the searches for one position share.
struct SlidingBound<'a> {
    position: &'a Position,
    survey: &'a Survey<'a>,
    progress: &'a MateProgress,
    field: &'a Field<'a>,
    branches: Branches<'a>,
    /// The kings that may have a mate within the moves in question.
    kings: Vec<Place>,
    /// A lower bound on the mates that the search does not see: those by a king that does not move, and those
    /// that fetch a hole which is not followed. The bound that is reported is never above this.
    others: u32,
}

impl SlidingBound<'_> {
    /// The most moves still in question, as far as the tables can count.
    fn limit(&self) -> Option<i32> {
        Some((*self.progress.open()?.end()).min(MOST_MOVES) as i32)
    }

    /// The greatest number of moves that a search could usefully rule out. It is `None` if nothing is left
    /// for it to prove.
    fn most_to_refute(&self) -> Option<i32> {
        let most = (self.limit()? as u32).min(self.others.checked_sub(1)?);
        (*self.progress.open()?.start() <= most).then_some(most as i32)
    }

    fn estimates(&self, most_holes: i32, meter: &mut Meter) -> Result<Estimates, Stop> {
        let mates =
            MatesInQuestion { kings: &self.kings, most_moves: self.limit().unwrap_or_default(), most_holes };
        Estimates::new(self.field, &self.branches, mates, meter)
    }

    /// Looks for a good turn by a beam search of this width. That proves no lower bound.
    fn beam_search(&self, estimates: &Estimates, width: usize, meter: &mut Meter) -> Result<(), Stop> {
        for &king in &self.kings {
            let Some(limit) = self.limit() else { break };
            self.search(
                &Successors::new(self.field, &self.branches, estimates, king),
                limit,
                Mode::Beam(width),
                meter,
            )?;
        }
        Ok(())
    }

    /// Raises the lower bound by full searches, to higher and higher limits.
    fn prove(
        &self,
        estimates: &Estimates,
        evidence: &Handover<Refutation>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let all_successors = self
            .kings
            .iter()
            .map(|&king| Successors::new(self.field, &self.branches, estimates, king))
            .collect_vec();
        for eighths in EIGHTHS {
            let Some(most) = self.most_to_refute() else { break };
            let limit = most * eighths / 8;
            meter.budget().report(format_args!("bounds: sliding in {limit} moves"));
            let mut least = limit + 1;
            for successors in &all_successors {
                let mut search = self.search(successors, least - 1, Mode::Coarse, meter)?;
                for &mode in &Mode::FULL[1..] {
                    // If the shortest mate of a search could not be played, a finer search may raise the
                    // bound.
                    let most = self.most_to_refute().map(|most| most.min(least - 1));
                    let Some(most) = most.filter(|&most| search.moves() <= most) else { break };
                    if all_successors.len() == 1 {
                        self.progress.require((search.lower_bound().max(0) as u32).min(self.others));
                    }
                    drop(search);
                    search = self.search(successors, most, mode, meter)?;
                }
                least = least.min(search.lower_bound());
                if self.limit().is_none_or(|most| search.lower_bound() > most) {
                    evidence.leave(Refutation::new(search));
                }
            }
            self.progress.require((least.max(0) as u32).min(self.others));
            if least <= limit {
                break;
            }
        }
        Ok(())
    }

    /// Runs one search, plays the plans of its shortest mates, and offers the turns to `progress`.
    fn search<'j>(
        &self,
        successors: &'j Successors,
        limit: i32,
        mode: Mode,
        meter: &mut Meter,
    ) -> Result<Search<'j>, Stop> {
        let search = Search::run(successors, limit, mode, meter)?;
        let king = self.field.cell(successors.start.king);
        let mut penalties = Penalties::new(&search);
        for _ in 0..if mode.is_fine() { PLANS_OF_FINE_SEARCH } else { PLANS } {
            let ending = search.endings.iter().min_by_key(|&&ending| penalties.through(ending));
            let Some(&ending) = ending.filter(|_| self.limit().is_some_and(|most| most >= search.moves()))
            else {
                break;
            };
            let rounds = plan::rounds(&search, ending, &penalties, meter)?;
            let mut blamed = Vec::new();
            let turn = realise::turn(self.position, king, &rounds, &self.survey.stands, &mut blamed, meter)?;
            penalties.add(blamed, &search, meter)?;
            turn.into_iter().for_each(|turn| self.progress.offer(turn));
        }
        Ok(search)
    }
}
