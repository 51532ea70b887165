//! The moat lemma: a lower bound on the rest of a tree, once one part of it is known.
//!
//! Each terminal gives every node a *depth*, which is 0 at the goals. The nodes of depth j or more form a *moat*. A
//! tree that leads from a goal to a node of a moat must enter that moat, and no link enters more moats than it costs.

use std::cmp::Reverse;

use itertools::Itertools;

use super::case::{Case, KING, Set};
use crate::certificate::records::{Records, ensure};
use crate::certificate::trees::MOST_COST;
use crate::runtime::{Halt, Meter};

/// A hole's share of the moats that it may be spared is counted in this many parts of a piece.
const PARTS: u64 = 4096;

pub(super) struct Moats<'a> {
    case: &'a Case,
    /// For each terminal, the depth of each node.
    depths: Vec<Vec<u32>>,
    /// For each terminal, all the terminals with their depths, deepest first.
    rankings: Vec<Vec<(u32, usize)>>,
    /// For each node, a lower bound on what a path to it from a goal costs beyond the moats that it enters.
    slack: Vec<u32>,
}

/// The bound on the rest of a tree, for the parts that hold one set of terminals.
pub(super) struct Rest<'a> {
    /// It holds wherever the part is joined to the rest.
    pub(super) anywhere: i64,
    slack: &'a [u32],
    /// For each terminal of the set: its depths, and the greatest of them at a terminal outside the set.
    inner: Vec<(&'a [u32], u32)>,
}

impl Rest<'_> {
    /// The bound if the part is joined to the rest at this node.
    pub(super) fn at(&self, node: usize) -> i64 {
        let entered = self.inner.iter().map(|(depths, outer)| i64::from(depths[node].saturating_sub(*outer)));
        self.anywhere + entered.sum::<i64>() + i64::from(self.slack[node])
    }
}

impl<'a> Moats<'a> {
    pub(super) fn read(case: &'a Case, records: &mut Records, meter: &mut Meter) -> Result<Self, Halt> {
        let mut depths = Vec::new();
        let mut rankings = Vec::new();
        for &(centre, _) in &case.terminals {
            let row = numbers(case, "depths", records)?;
            ensure!(case.goals.iter().all(|&goal| row[goal] == 0), "a goal must have depth 0");
            ensure!(row.iter().all(|&depth| depth <= row[centre]), "a node is deeper than the terminal");
            let ranking = case.terminals.iter().map(|&(node, _)| row[node]).zip(0..);
            rankings.push(ranking.sorted_by_key(|&(depth, _)| Reverse(depth)).collect());
            depths.push(row);
        }
        let slack = numbers(case, "slack", records)?;
        let starts_low = case.goals.iter().all(|&goal| slack[goal] <= case.nodes[goal].pieces);
        ensure!(starts_low, "the slack of a goal is above its cost");
        for (from, node) in case.nodes.iter().enumerate() {
            meter.spend(1 + depths.len() as u64 / 4)?;
            for &(to, pieces) in &node.links {
                let cost = u64::from(pieces - node.pieces + case.nodes[to].pieces);
                let entered: u64 =
                    depths.iter().map(|row| u64::from(row[to].saturating_sub(row[from]))).sum();
                ensure!(entered <= cost, "a link enters more moats than it costs");
                let rise = u64::from(slack[to].saturating_sub(slack[from]));
                ensure!(entered + rise <= cost, "the slack rises by more than a link has left");
            }
        }
        Ok(Self { case, depths, rankings, slack })
    }

    pub(super) fn rest(&self, set: Set) -> Rest<'_> {
        let mut moats = 0;
        let mut inner = Vec::new();
        let mut shares = vec![0; self.depths.len()];
        for (centre, ranking) in self.rankings.iter().enumerate() {
            let outside = ranking.iter().copied().filter(|&(_, terminal)| !set.has(terminal));
            let outer = outside.clone().next().map_or(0, |(depth, _)| depth);
            moats += u64::from(outer);
            if ranking[0].0 > outer {
                inner.push((&self.depths[centre][..], outer));
            }
            self.share_out(outside, &mut shares);
        }
        let anywhere = (moats * PARTS).saturating_sub(self.greatest_saving(&shares)).div_ceil(PARTS);
        Rest { anywhere: anywhere as i64, slack: &self.slack, inner }
    }

    /// Divides each moat whose pools could all be left out among the holes of those pools.
    fn share_out(&self, outside: impl Iterator<Item = (u32, usize)> + Clone, shares: &mut [u64]) {
        let next_depths = outside.clone().skip(1).map(|(depth, _)| depth).chain([0]);
        let mut holes = 0;
        for (place, ((depth, terminal), next_depth)) in outside.clone().zip(next_depths).enumerate() {
            holes += self.case.holes_of(terminal);
            if terminal == KING || holes > self.case.spare {
                break;
            }
            let share = (u64::from(depth - next_depth) * PARTS).div_ceil(holes.into());
            outside.clone().take(place + 1).for_each(|(_, pool)| shares[pool] += share);
        }
    }

    /// The sum of the greatest shares, over as many holes as may be left out.
    fn greatest_saving(&self, shares: &[u64]) -> u64 {
        let mut saving = 0;
        let mut spare = self.case.spare;
        for (share, pool) in shares.iter().copied().zip(0..).filter(|&(share, _)| share > 0).sorted().rev() {
            let holes = self.case.holes_of(pool).min(spare);
            saving += share * u64::from(holes);
            spare -= holes;
        }
        saving
    }
}

/// Reads a line with a number for each node.
fn numbers(case: &Case, keyword: &str, records: &mut Records) -> Result<Vec<u32>, Halt> {
    let mut fields = records.expect(keyword)?;
    let row: Vec<u32> = case.nodes.iter().map(|_| fields.next()).try_collect()?;
    ensure!(row.iter().all(|&number| number <= MOST_COST as u32), "a number is out of range");
    fields.finish().map(|()| row)
}
