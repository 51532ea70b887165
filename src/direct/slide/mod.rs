//! Bounds for a king that must pass a few holes round itself again and again, as in a sliding puzzle.
//!
//! The lower bound is a set of stages that is closed under rounds, which is just what
//! [the checker](crate::certificate::rounds) asks for. `docs/methods/evidence-rounds.md` has the terms, and proves that the
//! search leaves out no round that matters. Playing the cheapest rounds out gives a turn, nearly always with just that many moves.

mod branches;
mod estimate;
mod floor;
mod holes;
mod journey;
mod links;
mod patch;
mod paths;
mod plan;
mod realise;
mod refutation;
mod round;
mod search;
mod stage;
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
use estimate::{Estimates, TABLE_BYTES, Turns};
use floor::{Floor, Place};
use journey::Journey;
use paths::LONGEST;
use plan::Blame;
pub(crate) use refutation::Refutation;
use search::{Breadth, Search};

/// The search for a good turn fetches at most this many holes.
const SCOUTED_HOLES: i32 = 5;

/// The widths of the two searches for a good turn. The second is worth its time because a better turn makes the proof
/// much shorter.
const SCOUT_WIDTHS: [usize; 2] = [4, 64];

/// The lower bound rises to these eighths of the limit, so that a question which is cut short still has a good one.
const EIGHTHS: [i32; 3] = [6, 7, 8];

/// The most plans of one search that are played. Another is tried only if the last turn was longer than its plan.
const PLANS: usize = 10;
const PLANS_OF_FINE_SEARCH: usize = 200;

/// Tightens the bounds on the fewest moves from both sides, and leaves the evidence for the lower one.
pub(crate) fn tighten(
    position: &Position,
    progress: &MateProgress,
    evidence: &Handover<Refutation>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let Some(open) = progress.open() else { return Ok(()) };
    let survey = Survey::new(position, meter)?;
    let holes = survey.holes(meter)?;
    let sets = meter.budget().memory_bytes() / 2 / TABLE_BYTES / Floor::size(position.board()) as u64;
    let known = holes.partition_point(|hole| hole.0 <= *open.end()).min(MOST_HOLES);
    let (known, unknown) = holes.split_at(known.min(sets.max(1).ilog2() as usize));
    let outgrows_pool = holes.len() > LONGEST as usize && !survey.can_do_with(LONGEST as u32, meter)?;
    if known.is_empty() || outgrows_pool {
        return Ok(());
    }
    let others =
        survey.without_king_moves(progress, meter)?.min(unknown.first().map_or(u32::MAX, |hole| hole.0));
    let mut kings = Vec::new();
    for &(distance, king) in &survey.kings {
        let Some(open) = progress.open() else { return Ok(()) };
        // A king that needs many holes at once is beyond this search, but not beyond the bound from trees.
        let beyond = open.end().saturating_add(1);
        if distance < beyond
            && (survey.kings.len() == 1 || survey.king(king, beyond, progress, meter)? < beyond)
        {
            kings.push(king);
        }
    }
    let holes = known.iter().map(|hole| hole.1).collect_vec();
    let floor =
        &Floor::new(&MateCandidates::new(position, MoveLimit::AtMost((*open.end()).into()), meter)?, &holes);
    let kings = kings.into_iter().map(|king| floor.place(king)).collect();
    let slider = Slider {
        position,
        survey: &survey,
        progress,
        floor,
        branches: Branches::new(floor, None),
        kings,
        others,
    };
    let mut estimates = slider.estimates(SCOUTED_HOLES, meter)?;
    slider.scout(&estimates, SCOUT_WIDTHS[0], meter)?;
    if slider.most_to_refute().is_none() {
        return Ok(());
    }
    if floor.all_holes().count() > SCOUTED_HOLES {
        drop(estimates);
        estimates = slider.estimates(i32::MAX, meter)?;
    }
    slider.scout(&estimates, SCOUT_WIDTHS[1], meter)?;
    slider.prove(&estimates, evidence, meter)
}

/// The evidence that a king has no mate within so many moves, if this bound can give it.
pub(crate) fn refute(
    danger: &MateCandidates,
    king: Cell,
    moves: u32,
    meter: &mut Meter,
) -> Result<Option<Refutation>, Stop> {
    let mut reach = Ball::new(danger.grid.board);
    reach.measure(&danger.grid, &[king], moves, meter)?;
    let holes = reach.members.into_iter().filter(|&cell| danger.grid.is_hole(cell)).collect_vec();
    if holes.len() > MOST_HOLES || moves > MOST_MOVES {
        return Ok(None);
    }
    let floor = &Floor::new(danger, &holes);
    let limit = moves as i32;
    let branches = &Branches::new(floor, None);
    let turns = Turns { kings: &[floor.place(king)], most_moves: limit, most_holes: i32::MAX };
    let estimates = &Estimates::new(floor, branches, turns, meter)?;
    let journey = Journey::new(floor, branches, estimates, floor.place(king));
    for breadth in Breadth::FULL {
        let search = Search::run(&journey, limit, breadth, meter)?;
        if search.lower_bound() > limit {
            return Ok(Some(Refutation::new(search)));
        }
    }
    Ok(None)
}

struct Slider<'a> {
    position: &'a Position,
    survey: &'a Survey<'a>,
    progress: &'a MateProgress,
    floor: &'a Floor<'a>,
    branches: Branches<'a>,
    /// The kings that may have a mate within the moves in question.
    kings: Vec<Place>,
    /// A bound on the mates that the search does not see: by a king that stays, or that fetches an unknown hole.
    others: u32,
}

impl Slider<'_> {
    /// The most moves still in question, as far as the tables can count.
    fn limit(&self) -> Option<i32> {
        Some((*self.progress.open()?.end()).min(MOST_MOVES) as i32)
    }

    /// The most moves that a search could rule out, if that would be news.
    fn most_to_refute(&self) -> Option<i32> {
        let most = (self.limit()? as u32).min(self.others.checked_sub(1)?);
        (*self.progress.open()?.start() <= most).then_some(most as i32)
    }

    fn estimates(&self, most_holes: i32, meter: &mut Meter) -> Result<Estimates, Stop> {
        let turns = Turns { kings: &self.kings, most_moves: self.limit().unwrap_or_default(), most_holes };
        Estimates::new(self.floor, &self.branches, turns, meter)
    }

    /// Looks for a good turn.
    fn scout(&self, estimates: &Estimates, width: usize, meter: &mut Meter) -> Result<(), Stop> {
        for &king in &self.kings {
            let Some(limit) = self.limit() else { break };
            self.search(
                &Journey::new(self.floor, &self.branches, estimates, king),
                limit,
                Breadth::Narrow(width),
                meter,
            )?;
        }
        Ok(())
    }

    /// Raises the lower bound by full searches.
    fn prove(
        &self,
        estimates: &Estimates,
        evidence: &Handover<Refutation>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let journeys = self
            .kings
            .iter()
            .map(|&king| Journey::new(self.floor, &self.branches, estimates, king))
            .collect_vec();
        for eighths in EIGHTHS {
            let Some(most) = self.most_to_refute() else { break };
            let limit = most * eighths / 8;
            meter.budget().report(format_args!("bounds: sliding in {limit} moves"));
            let mut least = limit + 1;
            for journey in &journeys {
                let mut search = self.search(journey, least - 1, Breadth::Coarse, meter)?;
                for &breadth in &Breadth::FULL[1..] {
                    // If the shortest mate of a search could not be played, a finer search may raise the bound.
                    let most = self.most_to_refute().map(|most| most.min(least - 1));
                    let Some(most) = most.filter(|&most| search.moves() <= most) else { break };
                    if journeys.len() == 1 {
                        self.progress.require((search.lower_bound().max(0) as u32).min(self.others));
                    }
                    drop(search);
                    search = self.search(journey, most, breadth, meter)?;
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

    /// Runs one search, and offers its turns.
    fn search<'j>(
        &self,
        journey: &'j Journey,
        limit: i32,
        breadth: Breadth,
        meter: &mut Meter,
    ) -> Result<Search<'j>, Stop> {
        let search = Search::run(journey, limit, breadth, meter)?;
        let king = self.floor.cell(journey.start.king);
        let mut blame = Blame::new(&search);
        for _ in 0..if breadth.is_fine() { PLANS_OF_FINE_SEARCH } else { PLANS } {
            let ending = search.endings.iter().min_by_key(|&&ending| blame.through(ending));
            let Some(&ending) = ending.filter(|_| self.limit().is_some_and(|most| most >= search.moves()))
            else {
                break;
            };
            let rounds = plan::rounds(&search, ending, &blame, meter)?;
            let mut blamed = Vec::new();
            let turn = realise::turn(self.position, king, &rounds, &self.survey.stands, &mut blamed, meter)?;
            blame.add(blamed, &search, meter)?;
            turn.into_iter().for_each(|turn| self.progress.offer(turn));
        }
        Ok(search)
    }
}
