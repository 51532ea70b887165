//! What it costs at most to attach a set of terminals to the rest of any tree. No part of a cheapest tree costs more.
//!
//! That is the exchange lemma of `docs/methods/evidence-trees.md`, and `docs/methods/proof-trees.md` maps this file to it.

use itertools::Itertools;

use super::demand::FAR;
use super::network::Network;
use super::terminals::{Quota, Terminals};
use crate::runtime::{Meter, Stop};

pub(super) struct Attachments<'a> {
    quota: &'a Quota,
    needed: u32,
    /// From each terminal to each.
    distances: Vec<Vec<u32>>,
    /// For each terminal, the terminals by rising distance.
    neighbours: Vec<Vec<(u32, usize)>>,
}

impl<'a> Attachments<'a> {
    pub(super) fn new(network: &Network, quota: &'a Quota, meter: &mut Meter) -> Result<Self, Stop> {
        let mut distances: Vec<Vec<u32>> = Vec::new();
        for terminal in 0..quota.count() {
            meter.spend(network.nodes.len() as u64)?;
            let mut labels = vec![FAR; network.nodes.len()];
            labels[quota.node(terminal).index()] = 0;
            network.spread(&mut labels, |_, _| true);
            distances.push((0..quota.count()).map(|other| labels[quota.node(other).index()]).collect());
        }
        let neighbours =
            distances.iter().map(|from| from.iter().copied().zip(0..).sorted().collect()).collect();
        Ok(Self { quota, needed: network.holes, distances, neighbours })
    }

    /// A distance within which every tree has a terminal outside the set.
    fn distance(&self, terminal: usize, set: Terminals) -> u32 {
        let mut passed = 0;
        let mut outside = self.neighbours[terminal].iter().filter(|(_, other)| !set.has(*other));
        let sure = outside.find(|&&(_, other)| {
            passed += self.quota.holes_of(other);
            Terminals::KING.has(other) || passed > self.quota.spare
        });
        sure.map_or(FAR, |&(distance, _)| distance)
    }

    /// The cost of attaching a tree that holds the set.
    pub(super) fn nearest(&self, set: Terminals) -> u32 {
        set.members().map(|terminal| self.distance(terminal, set)).fold(FAR, u32::min)
    }

    /// The cost of a spanning forest that attaches the set. `None` if it has a region that no tree with it needs.
    pub(super) fn limit(&self, set: Terminals) -> Option<u32> {
        let smallest = set.without(Terminals::KING).members().map(|region| self.quota.holes_of(region)).min();
        if smallest.is_some_and(|smallest| self.quota.holes(set) - smallest >= self.needed) {
            return None;
        }
        let mut loose = set.members().map(|terminal| (self.distance(terminal, set), terminal)).collect_vec();
        let mut total = 0u32;
        while let Some(next) = loose.iter().position_min() {
            let (cost, joined) = loose.swap_remove(next);
            total = (total + cost).min(FAR);
            loose
                .iter_mut()
                .for_each(|(cost, terminal)| *cost = self.distances[joined][*terminal].min(*cost));
        }
        Some(total)
    }
}
