//! Confirms that the listed stages are closed: every round leads from a stage to a listed stage, or else to one from
//! which no mate fits within the limit on moves.

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::estimate::Estimate;
use super::field::{Field, Point};
use super::round::{Branches, Round};
use super::stage::{LONGEST, Stage};
use super::trees::{Trees, subsets};
use crate::certificate::records::ensure;
use crate::game::Square;
use crate::runtime::{Halt, Meter};

/// The paths from (0, 0) that never run beside themselves, the shorter ones first.
static PATHS: LazyLock<Vec<Vec<Point>>> = LazyLock::new(|| {
    let longer = |path: &Vec<Point>| {
        let walk = [&[Point(0, 0)], &path[..]].concat();
        let is_clear = |next: &Point| walk[..path.len()].iter().all(|earlier| !earlier.touches(*next));
        walk[path.len()]
            .neighbours()
            .into_iter()
            .filter(is_clear)
            .map(|next| [&path[..], &[next]].concat())
            .collect_vec()
    };
    let by_length =
        std::iter::successors(Some(vec![Vec::new()]), |paths| Some(paths.iter().flat_map(longer).collect()));
    by_length.skip(1).take(LONGEST).flatten().collect()
});

fn paths_up_to(steps: usize) -> &'static [Vec<Point>] {
    &PATHS[..PATHS.partition_point(|path| path.len() <= steps)]
}

/// The stages with one square of the king and one stock.
#[derive(Default)]
pub(super) struct StageGroup {
    pub(super) stages: Vec<Stage>,
    /// The ceiling of each path that leads here, in the order of [`PATHS`].
    ceilings: Vec<i32>,
}

impl StageGroup {
    pub(super) fn add(&mut self, stage: Stage) {
        let paths = paths_up_to(stage.stock.count_ones() as usize);
        self.ceilings.resize(paths.len(), i32::MAX);
        for (path, ceiling) in
            paths.iter().zip(&mut self.ceilings).filter(|(path, _)| path.len() == stage.steps())
        {
            let origin = stage.king + Point(-path[path.len() - 1].0, -path[path.len() - 1].1);
            if stage.trail.has(origin)
                && path[..path.len() - 1].iter().all(|&step| stage.trail.has(origin + step))
            {
                *ceiling = stage.ceiling().min(*ceiling);
            }
        }
        self.stages.push(stage);
    }
}

pub(super) struct Closure<'a> {
    pub(super) field: &'a Field,
    pub(super) trees: &'a Trees<'a>,
    pub(super) estimate: Estimate,
    pub(super) all_holes: usize,
    pub(super) limit: i32,
    pub(super) stages: FxHashMap<(Point, usize), StageGroup>,
}

pub(super) fn name(Point(x, y): Point) -> Square {
    Square::new(x as u32, y as u32)
}

impl Closure<'_> {
    /// The most moves with which a path's outcome is not excused.
    fn most_moves(&self, end: Point, stock: usize, path: usize) -> Option<i32> {
        let by_estimate = self.limit - self.estimate.moves(self.field, stock, end)?.max(0);
        Some(
            self.stages
                .get(&(end, stock))
                .map_or(by_estimate, |alike| by_estimate.min(alike.ceilings[path] - 1)),
        )
    }

    /// Confirms the rounds from one stage, whose branches are these trees.
    pub(super) fn confirm(
        &self,
        stage: &Stage,
        trees: &Trees,
        branches: &mut Branches,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        for fetched in subsets(self.all_holes - stage.stock).chain([0]) {
            meter.spend(1)?;
            let stock = stage.stock + fetched;
            let square = name(stage.king);
            let Some(rest) = self.estimate.moves(self.field, stock, stage.king) else { continue };
            let size = stock.count_ones() as usize;
            let tree = if fetched == 0 { 0 } else { self.trees.steps(fetched, stage.king) };
            let least = stage.moves + (tree - size as i32).max(0);
            if least + rest > self.limit {
                continue;
            }
            ensure!(size <= LONGEST, "the king on {square} might gather too many holes");
            // Each spare hole out of sight may save a move on a branch.
            let far_holes =
                stage.patches.iter().filter(|patch| fetched != 0 && patch.far.is_some()).count() as i32;
            let mut paths = Vec::new();
            let mut bounds = FxHashMap::default();
            for (index, steps) in paths_up_to(size).iter().enumerate() {
                let path = steps.iter().map(|&step| stage.king + step);
                let most = self
                    .most_moves(stage.king + steps[steps.len() - 1], stock, index)
                    .filter(|&most| most > least);
                if let Some(most) = most.filter(|_| path.clone().all(|point| self.field.is_free(point))) {
                    bounds.insert(path.clone().collect_vec(), most);
                    paths.push((path.collect_vec(), most - stage.moves - 1 + far_holes));
                }
            }
            Round { field: self.field, trees, before: stage, fetched, branches }.outcomes(
                &paths,
                meter,
                |path, after| {
                    let mut alike =
                        self.stages.get(&(after.king, stock)).into_iter().flat_map(|alike| &alike.stages);
                    let is_included = after.moves > bounds[path]
                        || alike.any(|known| known.steps() == path.len() && known.includes(&after));
                    ensure!(
                        is_included,
                        "no stage has the king on {} after {} moves, by a round from {square}",
                        name(after.king),
                        after.moves
                    );
                    Ok(())
                },
            )?;
        }
        Ok(())
    }
}
