//! Lists the stages that can follow a stage, on the way to a mate within a limit.
//!
//! It does so in two steps, so that the search can put off the costly one. First it chooses the set of holes
//! to fetch, and drops the set if the estimate shows that it is too late. Then it tries each path and each
//! amount that the round may pay.

use super::branches::Branches;
use super::estimate::Estimates;
use super::field::{Field, Place};
use super::holes::HoleSet;
use super::paths::{self, Path};
use super::round::{Grouping, Round};
use super::stage::{Ceilings, Stage};
use crate::runtime::{Meter, Stop};

/// The tables from which the rounds of one king are worked out.
pub(super) struct Successors<'a> {
    pub(super) field: &'a Field<'a>,
    pub(super) start: Stage,
    /// The trees of all rounds but the first. They may cross the king, which only makes them shorter.
    branches: &'a Branches<'a>,
    /// The trees of the first round. They keep off the king, as there is no link to pay for the way round it.
    first_branches: Branches<'a>,
    estimates: &'a Estimates,
}

/// A set of holes that the next round may fetch. It may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fetch {
    pub(super) fetched: HoleSet,
    /// A lower bound on the moves up to the end of that round.
    pub(super) moves: i32,
    /// A lower bound on the moves of a whole mate that has that round.
    pub(super) bound: i32,
    /// The paths that the king may then take. There are none if the stock outgrows [`paths::LONGEST`].
    pub(super) paths: &'static [Path],
    pub(super) grouping: Grouping,
}

impl<'a> Successors<'a> {
    pub(super) fn new(
        field: &'a Field,
        branches: &'a Branches,
        estimates: &'a Estimates,
        king: Place,
    ) -> Self {
        Self {
            field,
            start: Stage::start(king),
            branches,
            first_branches: Branches::new(field, Some(king)),
            estimates,
        }
    }

    /// A lower bound on the moves of a whole mate that passes through this stage.
    pub(super) fn bound(&self, stage: &Stage) -> i32 {
        stage.moves + self.estimates.of(stage.stock).map_or(0, |estimate| estimate.moves(stage.king).max(0))
    }

    pub(super) fn branches(&self, stage: &Stage) -> &Branches<'a> {
        if stage.stock == HoleSet::NONE { &self.first_branches } else { self.branches }
    }

    pub(super) fn round<'s>(&'s self, stage: &'s Stage, fetched: HoleSet) -> Round<'s> {
        Round::new(self.field, self.branches(stage), stage, fetched)
    }

    /// A lower bound on the moves of a mate in which the king stays where it is now. It is `None` if that is
    /// not a stand.
    pub(super) fn finish(&self, stage: &Stage) -> Option<i32> {
        self.field.finish(stage.king, stage.stock).map(|gaps| stage.moves + gaps)
    }

    /// The bounds for a round that fetches these holes after a stage. It is `None` if no mate within the
    /// limit has such a round.
    pub(super) fn fetch(&self, stage: &Stage, fetched: HoleSet, limit: i32) -> Option<Fetch> {
        let stock = stage.stock.with(fetched);
        let rest = self.estimates.of(stock)?.moves(stage.king);
        let tree = if fetched == HoleSet::NONE { 0 } else { self.branches.length(fetched, stage.king) };
        let paid = stage.moves + (tree - stock.count()).max(0);
        let paths = || if stock.count() <= paths::LONGEST { paths::up_to(stock.count()) } else { &[] };
        (paid + rest <= limit).then(|| Fetch {
            fetched,
            moves: paid + 1,
            bound: paid + rest,
            paths: paths(),
            grouping: Grouping::Together,
        })
    }

    /// Calls `reach` with each stage that this fetch leads to, except those that a ceiling or the estimate
    /// rules out. `reach` must lower the ceiling of the stage's path, since that is what ends the loop over
    /// higher and higher payments.
    pub(super) fn follow(
        &self,
        stage: &Stage,
        fetch: Fetch,
        limit: i32,
        ceilings: &mut Ceilings,
        meter: &mut Meter,
        mut reach: impl FnMut(&mut Ceilings, &'static Path, Stage),
    ) -> Result<(), Stop> {
        let stock = stage.stock.with(fetch.fetched);
        let Some(estimate) = self.estimates.of(stock) else { return Ok(()) };
        let mut round = self.round(stage, fetch.fetched);
        let far_holes = round.far_holes();
        meter.spend(20 + fetch.paths.len() as u64 / 4)?;
        for path in fetch.paths {
            let end = self.field.at(stage.king, path.end);
            let in_time = limit - estimate.moves(end).max(0);
            let most_moves = |ceilings: &Ceilings| (ceilings.get(end, stock, path) - 1).min(in_time);
            if in_time < fetch.moves || most_moves(ceilings) < fetch.moves || !round.allows(path) {
                continue;
            }
            let most_paid = |ceilings: &Ceilings| most_moves(ceilings) - stage.moves - 1 + far_holes;
            meter.spend(3u64.pow(fetch.fetched.count() as u32) / 2)?;
            let Some(price) = round.price(path, most_paid(ceilings)) else { continue };
            let mut extra = 0;
            while price.paid + extra <= most_paid(ceilings) && (extra == 0 || round.has_choice(path)) {
                for layouts in round.groups(path, fetch.grouping) {
                    meter.spend(10 << fetch.fetched.count())?;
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
