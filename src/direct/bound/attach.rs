//! Prunes the Steiner table by an exchange argument.
//!
//! Take a part of a cheapest tree that joins a set of terminals to the rest. If those terminals could be
//! attached to the rest in some other way for less, then swapping the part for that way would give a cheaper
//! tree. So the cost of any such attachment is an upper limit on the set's *labels*, its entries in the table
//! of `subsets.rs`, and a label above it can be dropped.
//!
//! The rest of the tree is not known, but it must hold the king, and can leave out only so many holes. So
//! within a certain *radius* of each terminal it is sure to have a terminal to attach to. This is the
//! exchange lemma of `docs/methods/evidence-trees.md`, and `docs/methods/proof-trees.md` maps this file to
//! it.

use itertools::Itertools;

use super::demand::INFINITE;
use super::network::Network;
use super::terminals::{Quota, Terminals};
use crate::runtime::{Meter, Stop};

pub(super) struct Attachments<'a> {
    quota: &'a Quota,
    /// The number of holes that a tree must hold.
    needed: u32,
    /// The distance between each two terminals.
    distances: Vec<Vec<u32>>,
    /// For each terminal, the terminals by rising distance.
    neighbours: Vec<Vec<(u32, usize)>>,
}

impl<'a> Attachments<'a> {
    pub(super) fn new(network: &Network, quota: &'a Quota, meter: &mut Meter) -> Result<Self, Stop> {
        let mut distances: Vec<Vec<u32>> = Vec::new();
        for terminal in 0..quota.count() {
            meter.spend(network.nodes.len() as u64)?;
            let mut labels = vec![INFINITE; network.nodes.len()];
            labels[quota.node(terminal).index()] = 0;
            network.spread(&mut labels, |_, _| true);
            distances.push((0..quota.count()).map(|other| labels[quota.node(other).index()]).collect());
        }
        let neighbours =
            distances.iter().map(|from| from.iter().copied().zip(0..).sorted().collect()).collect();
        Ok(Self { quota, needed: network.holes, distances, neighbours })
    }

    /// The terminal's radius: a distance within which every tree has a terminal that is not in the set.
    fn radius(&self, terminal: usize, set: Terminals) -> u32 {
        let mut passed = 0;
        let mut outside = self.neighbours[terminal].iter().filter(|(_, other)| !set.has(*other));
        let sure = outside.find(|&&(_, other)| {
            passed += self.quota.holes_of(other);
            Terminals::KING.has(other) || passed > self.quota.spare
        });
        sure.map_or(INFINITE, |&(distance, _)| distance)
    }

    /// The least radius in the set. One path of that cost attaches any tree that holds the set.
    pub(super) fn least_radius(&self, set: Terminals) -> u32 {
        set.members().map(|terminal| self.radius(terminal, set)).fold(INFINITE, u32::min)
    }

    /// The cost of attaching the set by a minimum spanning forest, by Prim's algorithm. It is `None` if the
    /// set has enough holes even without one of its pools, since such a set is never needed.
    pub(super) fn limit(&self, set: Terminals) -> Option<u32> {
        let smallest = set.without(Terminals::KING).members().map(|pool| self.quota.holes_of(pool)).min();
        if smallest.is_some_and(|smallest| self.quota.holes(set) - smallest >= self.needed) {
            return None;
        }
        let mut unjoined = set.members().map(|terminal| (self.radius(terminal, set), terminal)).collect_vec();
        let mut total = 0u32;
        while let Some(next) = unjoined.iter().position_min() {
            let (cost, joined) = unjoined.swap_remove(next);
            total = (total + cost).min(INFINITE);
            unjoined
                .iter_mut()
                .for_each(|(cost, terminal)| *cost = self.distances[joined][*terminal].min(*cost));
        }
        Some(total)
    }
}
