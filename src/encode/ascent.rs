//! Splits the cost of a connected set into a part that every set pays, and the rest. Only the rest needs a counter.
//!
//! A *moat* is a set of nodes that holds a terminal and no king, so every connected set has a link into it. Take a
//! *width* off the cost of all those links, and add it to a constant, the *floor*. A set then costs the floor, the
//! reduced costs of its links, and each moat's width for every link into it but the first. That is an identity, whichever
//! moats are taken. Wong's dual ascent picks them so that the floor is nearly the optimum.
//!
//! `encodings/flow.md` works through an example.

use itertools::Itertools;

use super::network::{Network, NodeId};

pub(crate) struct Ascent {
    pub(super) floor: u32,
    /// For each link.
    pub(super) reduced_costs: Vec<u32>,
    pub(super) moats: Vec<Moat>,
}

pub(super) struct Moat {
    /// The indices of the links into it.
    pub(super) links: Vec<usize>,
    pub(super) width: u32,
}

impl Ascent {
    /// No moats, so that the whole cost is counted.
    pub(crate) fn none(network: &Network) -> Self {
        Self {
            floor: 0,
            reduced_costs: network.links.iter().map(|link| link.cost).collect(),
            moats: Vec::new(),
        }
    }

    pub(crate) fn new(network: &Network) -> Self {
        let mut ascent = Self::none(network);
        let mut incoming = vec![Vec::new(); network.nodes.len()];
        network.links.iter().enumerate().for_each(|(place, link)| incoming[link.head.0].push(place));
        let holes: u32 = network.pools.iter().map(|pool| pool.1).sum();
        let is_needed = |size: u32| network.roots.iter().all(|&(_, need)| holes - size < need);
        let pools = network.pools.iter().filter(|pool| is_needed(pool.1)).map(|pool| vec![pool.0]);
        let goals = network.goals.iter().map(|goal| goal.0).unique().collect_vec();
        let mut terminals = pools.chain([goals]).collect_vec();
        loop {
            let mut cuts = Vec::new();
            terminals.retain(|ends| {
                ascent.links_into_moat(network, &incoming, ends).map(|cut| cuts.push(cut)).is_some()
            });
            // The moat with the fewest links uses up the least of their costs.
            let Some(links) = cuts.into_iter().min_by_key(Vec::len) else { return ascent };
            let width = links.iter().map(|&place| ascent.reduced_costs[place]).min().unwrap_or_default();
            links.iter().for_each(|&place| ascent.reduced_costs[place] -= width);
            ascent.floor += width;
            ascent.moats.push(Moat { links, width });
        }
    }

    /// The moat of some ends is the nodes that lead to one of them at no reduced cost. It is `None` if that includes a
    /// king, or if no link leads in.
    fn links_into_moat(
        &self,
        network: &Network,
        incoming: &[Vec<usize>],
        ends: &[NodeId],
    ) -> Option<Vec<usize>> {
        let mut is_inside = vec![false; incoming.len()];
        ends.iter().for_each(|end| is_inside[end.0] = true);
        let mut unexplored = ends.to_vec();
        let mut links = Vec::new();
        while let Some(node) = unexplored.pop() {
            for &place in &incoming[node.0] {
                let tail = network.links[place].tail;
                if self.reduced_costs[place] > 0 {
                    links.push(place);
                } else if !std::mem::replace(&mut is_inside[tail.0], true) {
                    unexplored.push(tail);
                }
            }
        }
        links.retain(|&place| !is_inside[network.links[place].tail.0]);
        let has_king = network.roots.iter().any(|root| is_inside[root.0.0]);
        (!has_king && !links.is_empty()).then_some(links)
    }

    /// No set has fewer pieces than this, with the king.
    pub(crate) fn least_pieces(&self) -> u32 {
        self.floor + 1
    }
}
