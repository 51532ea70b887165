//! Point sets to check: all small ones, random ones, and simpler ones.

use itertools::Itertools;
use rand::{Rng, RngExt};

use crate::reduce::steiner::{Point, PointSet};
use crate::runtime::{Error, Shard};
use crate::verify::Sweep;
use crate::verify::sweep::choose;

/// Up to this many points, on a square grid with this many lines each way. Neither is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) points: u32,
    pub(crate) grid: u32,
}

impl Size {
    fn crossings(self) -> usize {
        (self.grid as usize).pow(2)
    }

    fn set(self, crossings: impl IntoIterator<Item = usize>) -> PointSet {
        let grid = i64::from(self.grid);
        let points = crossings.into_iter().map(|place| (place as i64 % grid, place as i64 / grid));
        PointSet::new(points).expect("there are some points, and the grid is small")
    }

    pub(crate) fn all(self, shard: Shard) -> Result<Sweep<PointSet>, Error> {
        let ways = (1..=self.points).map(|count| choose(self.crossings() as u64, count.into()));
        let sets =
            (1..=self.points).flat_map(move |count| (0..self.crossings()).combinations(count as usize));
        Sweep::all(ways.fold(0, u64::saturating_add), sets.map(move |set| self.set(set)), shard)
    }

    pub(crate) fn random(self, rng: &mut impl Rng) -> PointSet {
        let count = rng.random_range(self.points.min(2)..=self.points) as usize;
        self.set(rand::seq::index::sample(rng, self.crossings(), count.min(self.crossings())))
    }
}

/// The set without one point, with the gap between two of its columns or rows narrowed, or moved to the origin.
pub(in crate::verify) fn simpler(set: &PointSet) -> Vec<PointSet> {
    let points = set.points();
    let mut lists: Vec<Vec<Point>> = points.iter().copied().combinations(points.len() - 1).collect();
    let axes: [fn(&mut Point) -> &mut i64; 2] = [|point| &mut point.x, |point| &mut point.y];
    for axis in axes {
        let lines = points.iter().map(|&(mut point)| *axis(&mut point)).sorted().dedup().collect_vec();
        let gaps = lines.iter().tuple_windows().map(|(low, &high)| (high, (high - low + 1) / 2));
        let narrowed = gaps.flat_map(|(from, half)| [(from, half), (from, 1)]).dedup();
        for (from, by) in narrowed.chain([(lines[0], lines[0])]).filter(|&(_, by)| by != 0) {
            let mut moved = points.to_vec();
            moved.iter_mut().map(axis).filter(|line| **line >= from).for_each(|line| *line -= by);
            lists.push(moved);
        }
    }
    lists.into_iter().flat_map(PointSet::new).collect()
}
