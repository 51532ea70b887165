//! Bounds for a king that must pass a few holes round itself again and again, as in a sliding puzzle.
//!
//! Moves that the king's next move does not need can wait. So a turn falls into *rounds*, each of which empties one
//! connected set of squares and then moves the king along a path in it. The holes that have taken part are the *pool*.
//! A round's set holds the path, which is no longer than the pool; a *link* to the *trail* of holes that the last path
//! left, which must go round the king; and *branches* that fetch new holes. Each square of the set takes a move, unless
//! it is on the trail or one of the holes that the last path did not need has stayed on it.
//!
//! The search finds the cheapest sequence of rounds. It does not ask where the rest of the pool is, so its cost is a
//! lower bound, and far holes multiply its work by their sets and not by their squares. Playing the rounds out gives a
//! turn, nearly always with just that many moves.

mod branches;
mod choices;
mod estimate;
mod floor;
mod graph;
mod links;
mod memory;
mod pace;
mod paths;
mod prices;
mod realise;
mod recall;
mod search;
mod stage;
#[cfg(test)]
mod tests;
mod window;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bound::Survey;
use crate::game::{MateProgress, Position};
use crate::runtime::{Meter, Stop};
use branches::{Branches, LONG};
use choices::Terrain;
use estimate::Estimates;
use floor::{Floor, HoleSet, Place};
use search::{Breadth, Search};

/// The search knows the nearest holes, up to this many. It proves nothing about turns long enough to fetch another.
const MOST_HOLES: usize = 12;

/// The bytes for each square and each set of holes: two tables, and a share of those for the kings' first rounds.
const TABLE_BYTES: u64 = 5;

/// The search for a good turn fetches at most this many holes.
const SCOUTED_HOLES: i32 = 5;

/// How many stages of each kind and cost the search for a good turn expands.
const SCOUT_WIDTH: usize = 4;

/// The width of a second such search, for a question on which a full one has taken [`HEAVY_WORK`]. A better turn makes
/// the proof much shorter.
const SECOND_WIDTH: usize = 24;
const HEAVY_WORK: u64 = 400_000;

/// A full search with less work than this is as good as free.
const TRIFLING_WORK: u64 = 10_000;

/// The work allowed for proving the best turn in one search. If that fails, the limit on moves rises by steps, so
/// that a question cut short has a good lower bound.
const DIRECT_WORK: u64 = 150_000_000;

/// The steps are chosen so that each search takes about this many times the work of the one before.
const GROWTH: u64 = 4;

/// How many choices among equally good ways are tried on each ending, if its turns come out too long.
const VARIANTS: usize = 6;

/// Tightens the bounds on the fewest moves from both sides.
pub(crate) fn tighten(position: &Position, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    let Some(open) = progress.open() else { return Ok(()) };
    let survey = Survey::new(position, meter)?;
    let holes = survey.holes(meter)?;
    let sets = meter.budget().memory_bytes() / 2 / TABLE_BYTES / Floor::size(position.board()) as u64;
    let known = holes.partition_point(|hole| hole.0 <= *open.end()).min(MOST_HOLES);
    let (known, unknown) = holes.split_at(known.min(sets.max(1).ilog2() as usize));
    let outgrows_pool =
        holes.len() > paths::LONGEST as usize && !survey.can_do_with(paths::LONGEST as u32, meter)?;
    if known.is_empty() || outgrows_pool {
        return Ok(());
    }
    let floor = &Floor::new(position, &known.iter().map(|hole| hole.1).collect_vec(), &survey);
    let others =
        survey.without_king_moves(progress, meter)?.min(unknown.first().map_or(u32::MAX, |hole| hole.0));
    let mut kings = FxHashMap::default();
    for &(distance, king) in &survey.kings {
        let Some(open) = progress.open() else { return Ok(()) };
        // A king that needs many holes at once is beyond this search, but not beyond the bound from trees.
        let beyond = open.end().saturating_add(1);
        if distance < beyond
            && (survey.kings.len() == 1 || survey.king(king, beyond, progress, meter)? < beyond)
        {
            kings.insert(floor.place(king), Branches::new(floor, Some(floor.place(king))));
        }
    }
    let slider = Slider { position, progress, floor, branches: Branches::new(floor, None), kings, others };
    let mut estimates = slider.estimates(SCOUTED_HOLES, meter)?;
    slider.search(&estimates, i32::MAX, Breadth::Narrow(SCOUT_WIDTH), meter)?;
    if slider.most_to_refute().is_none() {
        return Ok(());
    }
    if floor.all_holes().count() > SCOUTED_HOLES {
        estimates = slider.estimates(i32::MAX, meter)?;
    }
    slider.prove(&estimates, meter)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// There is no mate within the limit.
    Refuted,
    /// A higher limit would prove no more.
    Ended,
    Abandoned,
}

struct Slider<'a> {
    position: &'a Position,
    progress: &'a MateProgress,
    floor: &'a Floor<'a>,
    branches: Branches<'a>,
    /// The kings that may have a mate within the moves in question.
    kings: FxHashMap<Place, Branches<'a>>,
    /// A bound on the mates that the search does not see: by a king that stays, or that fetches an unknown hole.
    others: u32,
}

impl Slider<'_> {
    /// The most moves still in question, as far as the tables can count.
    fn limit(&self) -> Option<i32> {
        Some((*self.progress.open()?.end()).min(LONG as u32 / 2) as i32)
    }

    /// The most moves that a search could rule out, if that would be news.
    fn most_to_refute(&self) -> Option<i32> {
        let most = (self.limit()? as u32).min(self.others.checked_sub(1)?);
        (*self.progress.open()?.start() <= most).then_some(most as i32)
    }

    fn estimates(&self, most_holes: i32, meter: &mut Meter) -> Result<Estimates, Stop> {
        let (limit, all) = (self.limit().unwrap_or_default(), self.floor.all_holes());
        // The squares that are ever empty join the pool to the king and to a goal.
        let reaches = |pool: HoleSet, place: &Place| self.branches.length(pool, *place) - all.count() < limit;
        let possible = |pool: HoleSet| {
            pool.count() <= most_holes
                && self.kings.keys().any(|king| reaches(pool, king))
                && self.floor.goals.keys().any(|goal| reaches(pool, goal))
        };
        Estimates::new(self.floor, &self.branches, limit, possible, meter)
    }

    /// Offers the turns of one search, and if it is a full one, its lower bound.
    fn search(
        &self,
        estimates: &Estimates,
        limit: i32,
        breadth: Breadth,
        meter: &mut Meter,
    ) -> Result<Outcome, Stop> {
        let Some(limit) = self.limit().map(|most| most.min(limit)) else { return Ok(Outcome::Ended) };
        let terrain = Terrain { floor: self.floor, branches: &self.branches, kings: &self.kings, estimates };
        let mut search = Search::new(terrain, limit, breadth);
        let finished = search.run(&self.kings.keys().copied().sorted().collect_vec(), meter)?;
        if finished && matches!(breadth, Breadth::Full { .. }) {
            self.progress.require((search.lower_bound().max(0) as u32).min(self.others));
        }
        for (variant, ending) in (0..VARIANTS).cartesian_product(&search.endings) {
            if self.limit().is_some_and(|most| most >= search.moves()) {
                let turn = realise::turn(self.position, &search.graph, ending, variant, meter)?;
                turn.into_iter().for_each(|turn| self.progress.offer(turn));
            }
        }
        Ok(match finished {
            false => Outcome::Abandoned,
            true if search.lower_bound() > limit => Outcome::Refuted,
            true => Outcome::Ended,
        })
    }

    /// Raises the lower bound by full searches.
    fn prove(&self, estimates: &Estimates, meter: &mut Meter) -> Result<(), Stop> {
        let (mut stride, mut last_work, mut leapt) = (1, 0, false);
        while let Some((open, most)) = self.progress.open().zip(self.most_to_refute()) {
            let limit = (*open.start() as i32 + stride - 1).min(most);
            meter.budget().report(format_args!("bounds: sliding in {limit} moves"));
            let before = meter.work();
            if self.search(estimates, limit, Breadth::Full { until: u64::MAX }, meter)? != Outcome::Refuted {
                break;
            }
            let work = meter.work() - before;
            stride = match work {
                ..TRIFLING_WORK => stride + 1 + stride / 2,
                _ if work < last_work * GROWTH / 2 => stride * 2,
                _ if work > last_work * GROWTH * 2 => (stride / 2).max(1),
                _ => stride,
            };
            last_work = work;
            if work >= TRIFLING_WORK && !std::mem::replace(&mut leapt, true) && limit < most {
                if work >= HEAVY_WORK {
                    self.search(estimates, most, Breadth::Narrow(SECOND_WIDTH), meter)?;
                }
                let breadth = Breadth::Full { until: meter.work() + DIRECT_WORK };
                if self.search(estimates, most, breadth, meter)? != Outcome::Abandoned {
                    break;
                }
            }
        }
        Ok(())
    }
}
