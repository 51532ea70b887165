//! The rounds that may follow a stage, on the way to a mate within a limit.

use super::branches::Branches;
use super::estimate::Estimates;
use super::floor::{Floor, Place};
use super::holes::HoleSet;
use super::paths::{self, Path};
use super::round::{Grouping, Round};
use super::stage::{Ceilings, Stage};
use crate::runtime::{Meter, Stop};

/// The tables for one king.
pub(super) struct Journey<'a> {
    pub(super) floor: &'a Floor<'a>,
    pub(super) start: Stage,
    /// These trees may cross the king, which only makes them shorter.
    branches: &'a Branches<'a>,
    /// The trees of the first round. They keep off the king, as there is no link to pay for the way round it.
    first_branches: Branches<'a>,
    estimates: &'a Estimates,
}

/// A set of holes that the next round may fetch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errand {
    pub(super) fetched: HoleSet,
    /// At least the moves so far, after that round.
    pub(super) moves: i32,
    /// At least the moves of a mate this way.
    pub(super) bound: i32,
    /// The paths that the king may then take. There are none if the pool outgrows [`paths::LONGEST`].
    pub(super) paths: &'static [Path],
    pub(super) grouping: Grouping,
}

impl<'a> Journey<'a> {
    pub(super) fn new(
        floor: &'a Floor,
        branches: &'a Branches,
        estimates: &'a Estimates,
        king: Place,
    ) -> Self {
        Self {
            floor,
            start: Stage::start(king),
            branches,
            first_branches: Branches::new(floor, Some(king)),
            estimates,
        }
    }

    /// At least the moves of a mate by way of a stage.
    pub(super) fn bound(&self, stage: &Stage) -> i32 {
        stage.moves + self.estimates.of(stage.pool).map_or(0, |estimate| estimate.moves(stage.king).max(0))
    }

    pub(super) fn branches(&self, stage: &Stage) -> &Branches<'a> {
        if stage.pool == HoleSet::NONE { &self.first_branches } else { self.branches }
    }

    pub(super) fn round<'s>(&'s self, stage: &'s Stage, fetched: HoleSet) -> Round<'s> {
        Round::new(self.floor, self.branches(stage), stage, fetched)
    }

    /// The fewest moves of a mate in which the king moves no more.
    pub(super) fn finish(&self, stage: &Stage) -> Option<i32> {
        self.floor.finish(stage.king, stage.pool).map(|gaps| stage.moves + gaps)
    }

    /// The round after a stage that fetches these holes, or none, if it may lead to a mate within the limit.
    pub(super) fn errand(&self, stage: &Stage, fetched: HoleSet, limit: i32) -> Option<Errand> {
        let pool = stage.pool.with(fetched);
        let rest = self.estimates.of(pool)?.moves(stage.king);
        let tree = if fetched == HoleSet::NONE { 0 } else { self.branches.length(fetched, stage.king) };
        let paid = stage.moves + (tree - pool.count()).max(0);
        let paths = || if pool.count() <= paths::LONGEST { paths::up_to(pool.count()) } else { &[] };
        (paid + rest <= limit).then(|| Errand {
            fetched,
            moves: paid + 1,
            bound: paid + rest,
            paths: paths(),
            grouping: Grouping::Together,
        })
    }

    /// Shows `reach` each stage that an errand leads to, but for those that a ceiling or the estimate makes needless.
    /// It must bring the path's ceiling down to that stage's.
    pub(super) fn follow(
        &self,
        stage: &Stage,
        errand: Errand,
        limit: i32,
        ceilings: &mut Ceilings,
        meter: &mut Meter,
        mut reach: impl FnMut(&mut Ceilings, &'static Path, Stage),
    ) -> Result<(), Stop> {
        let pool = stage.pool.with(errand.fetched);
        let Some(estimate) = self.estimates.of(pool) else { return Ok(()) };
        let mut round = self.round(stage, errand.fetched);
        let far_holes = round.far_holes();
        meter.spend(20 + errand.paths.len() as u64 / 4)?;
        for path in errand.paths {
            let end = self.floor.at(stage.king, path.end);
            let in_time = limit - estimate.moves(end).max(0);
            let most_moves = |ceilings: &Ceilings| (ceilings.get(end, pool, path) - 1).min(in_time);
            if in_time < errand.moves || most_moves(ceilings) < errand.moves || !round.allows(path) {
                continue;
            }
            let most_paid = |ceilings: &Ceilings| most_moves(ceilings) - stage.moves - 1 + far_holes;
            meter.spend(3u64.pow(errand.fetched.count() as u32) / 2)?;
            let Some(price) = round.price(path, most_paid(ceilings)) else { continue };
            let mut extra = 0;
            while price.paid + extra <= most_paid(ceilings) && (extra == 0 || round.has_choice(path)) {
                for layouts in round.groups(path, errand.grouping) {
                    meter.spend(10 << errand.fetched.count())?;
                    let after = round.outcome(path, &price, extra, layouts);
                    if let Some(after) = after.filter(|after| after.moves <= most_moves(ceilings)) {
                        reach(ceilings, path, after);
                    }
                }
                extra += 1;
            }
        }
        Ok(())
    }
}
