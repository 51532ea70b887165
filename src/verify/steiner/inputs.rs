//! Point sets to check: all small ones, random ones, and simpler ones.

use itertools::Itertools;
use rand::{Rng, RngExt};

use crate::reduce::steiner::{Point, PointSet};
use crate::runtime::{Error, Shard, limits};
use crate::verify::Sweep;
use crate::verify::sweep::{check_range, choose, draws};

/// The point sets of a sweep.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    points: u32,
    grid: u32,
}

impl Size {
    pub(crate) const WIDEST_GRID: u32 = 5000;

    /// Up to this many points, from 1 to 64, on a square grid with 1 to 5,000 lines each way.
    pub fn new(points: u32, grid: u32) -> Result<Self, Error> {
        check_range("points", points, 1..=limits::TREE_POINTS as u32)?;
        check_range("lines of the grid", grid, 1..=Self::WIDEST_GRID)?;
        Ok(Self { points, grid })
    }

    /// Every set, unless there are too many.
    pub fn every(self) -> Result<impl Iterator<Item = PointSet>, Error> {
        Ok(self.all(Shard::default())?.cases.map(|case| case.input))
    }

    /// Random sets without end, which the seed decides.
    pub fn draws(self, seed: u64) -> impl Iterator<Item = PointSet> {
        draws(seed, move |rng| self.random(rng))
    }

    pub(in crate::verify) fn crossings(self) -> usize {
        (self.grid as usize).pow(2)
    }

    fn set(self, crossings: impl IntoIterator<Item = usize>) -> PointSet {
        let grid = i64::from(self.grid);
        let points = crossings.into_iter().map(|place| (place as i64 % grid, place as i64 / grid));
        PointSet::new(points).expect("there are some points, and the grid is small")
    }

    pub(crate) fn all(self, shard: Shard) -> Result<Sweep<PointSet>, Error> {
        let (count, sets) = self.listing();
        Sweep::all(count, sets, shard)
    }

    /// The number of all the sets, and those sets.
    pub(in crate::verify) fn listing(self) -> (u64, impl Iterator<Item = PointSet> + Send) {
        let ways = (1..=self.points).map(|count| choose(self.crossings() as u64, count.into()));
        let sets =
            (1..=self.points).flat_map(move |count| (0..self.crossings()).combinations(count as usize));
        (ways.fold(0, u64::saturating_add), sets.map(move |set| self.set(set)))
    }

    pub(crate) fn random(self, rng: &mut impl Rng) -> PointSet {
        Self { points: rng.random_range(self.points.min(2)..=self.points), ..self }.largest(rng)
    }

    /// A random set with as many points as are allowed, and fit.
    pub(in crate::verify) fn largest(self, rng: &mut impl Rng) -> PointSet {
        self.set(rand::seq::index::sample(rng, self.crossings(), self.crossings().min(self.points as usize)))
    }
}

/// The set without one point, with the gap between two of its columns or rows narrowed, or moved to the origin.
pub(in crate::verify) fn simpler(set: &PointSet) -> Vec<PointSet> {
    let points = set.points();
    let mut lists: Vec<Vec<Point>> = points.iter().copied().combinations(points.len() - 1).collect();
    let axes: [fn(&mut Point) -> &mut i64; 2] = [|point| &mut point.x, |point| &mut point.y];
    for axis in axes {
        let lines = points.iter().map(|&(mut point)| *axis(&mut point)).sorted().dedup().collect_vec();
        // Each step moves all points from one line onwards back by some distance: half the gap before that line, or 1.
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
