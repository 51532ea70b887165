//! The exchange lemma: an upper bound on a part of a cheapest tree.
//!
//! If the terminals of a part could be attached to the rest of the tree for less than the part costs, the tree would
//! not be a cheapest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::case::{Case, KING, NO_COST, Set};
use crate::runtime::{Meter, Stop};

pub(super) struct Attachments<'a> {
    case: &'a Case,
    /// From each terminal to each.
    distances: Vec<Vec<i32>>,
    /// For each terminal, all the terminals with their distances, nearest first.
    rankings: Vec<Vec<(i32, usize)>>,
}

impl<'a> Attachments<'a> {
    pub(super) fn new(case: &'a Case, meter: &mut Meter) -> Result<Self, Stop> {
        let mut distances: Vec<Vec<i32>> = Vec::new();
        for &(start, _) in &case.terminals {
            let mut costs = vec![NO_COST; case.nodes.len()];
            let mut heap = BinaryHeap::from([Reverse((0, start))]);
            while let Some(Reverse((cost, node))) = heap.pop() {
                meter.spend(2)?;
                if cost < costs[node] {
                    costs[node] = cost;
                    heap.extend(
                        case.nodes[node]
                            .links
                            .iter()
                            .map(|&(next, pieces)| Reverse((cost + pieces as i32, next))),
                    );
                }
            }
            distances.push(case.terminals.iter().map(|&(node, _)| costs[node]).collect());
        }
        let rankings = distances.iter().map(|row| row.iter().copied().zip(0..).sorted().collect()).collect();
        Ok(Self { case, distances, rankings })
    }

    /// The least distance from a terminal within which every tree has a terminal outside the set.
    fn radius(&self, terminal: usize, set: Set) -> i32 {
        let mut holes = 0;
        for &(distance, other) in self.rankings[terminal].iter().filter(|&&(_, other)| !set.has(other)) {
            holes += self.case.holes_of(other);
            if other == KING || holes > self.case.spare {
                return distance;
            }
        }
        NO_COST
    }

    /// What it costs at most to attach a tree that holds the set.
    pub(super) fn least_radius(&self, set: Set) -> i32 {
        set.members().map(|terminal| self.radius(terminal, set)).fold(NO_COST, i32::min)
    }

    /// What it costs at most to attach the terminals one by one, to the rest or to each other. This is Prim's algorithm.
    pub(super) fn forest(&self, set: Set) -> i32 {
        let mut loose = set.members().map(|terminal| (self.radius(terminal, set), terminal)).collect_vec();
        let mut total = 0;
        while let Some(nearest) = loose.iter().position_min() {
            let (cost, attached) = loose.swap_remove(nearest);
            total = NO_COST.min(total + cost);
            loose
                .iter_mut()
                .for_each(|(cost, terminal)| *cost = self.distances[attached][*terminal].min(*cost));
        }
        total
    }
}
