//! What the rest of a tree must cost, by dual ascent.
//!
//! Direct a tree away from its goal. It must enter every set of nodes that holds one of its terminals and no goal.
//! Each such *moat* takes a toll from all arcs into it, never more than they have left, so the tolls of the moats
//! that a tree enters are a lower bound on its cost. A moat around spare holes alone may be left out of the tree,
//! so its toll is shared among those holes, and the dearest that could be left out are taken off the sum.
//!
//! `docs/methods/proof-trees.md` shows that the tolls keep to the moat lemma of `docs/methods/evidence-trees.md`.

use itertools::Itertools;

use super::demand::FAR;
use super::network::{Network, NodeId};
use super::terminals::{Quota, Terminals};
use crate::runtime::{Meter, Stop};

/// Shares of a toll are counted in this many parts of a piece.
const PARTS: u64 = 1 << 12;

/// An arc, as its head and its place among that node's links.
type Arc = (NodeId, usize);

/// The nested moats around one terminal.
struct Rings {
    /// The terminals in each moat, and its toll. Moats with the same terminals are taken together.
    tolls: Vec<(Terminals, u32)>,
    total: u32,
    /// For each node, the tolls taken before it was inside.
    joined: Vec<u32>,
    /// The outermost moat.
    inside: Terminals,
    entries: Vec<Arc>,
    has_goal: bool,
}

pub(super) struct Moats {
    rings: Vec<Rings>,
    /// For each node, the cheapest way to it from a goal at what the arcs have left.
    slack: Vec<u32>,
}

/// The bound for one set of terminals that is already joined.
pub(super) struct Rest<'a> {
    pub(super) anywhere: u32,
    slack: &'a [u32],
    /// For each terminal of the set: the tolls of its moats that hold no other terminals, and who is inside them.
    own: Vec<(u32, &'a [u32])>,
}

impl Rest<'_> {
    /// The least cost of a tree that holds this node and the other terminals that it needs.
    pub(super) fn at(&self, node: NodeId) -> u32 {
        let own: u32 =
            self.own.iter().map(|(tolls, joined)| tolls.saturating_sub(joined[node.index()])).sum();
        self.anywhere + own + self.slack[node.index()]
    }
}

impl Moats {
    /// The best of several ascents, which differ in how much a hole that may be left out can be charged.
    pub(super) fn best(network: &Network, quota: &Quota, meter: &mut Meter) -> Result<Self, Stop> {
        let mut best = Self::new(network, quota, FAR, meter)?;
        let mut charge = best.rings.iter().skip(1).map(|rings| rings.total).max().unwrap_or_default();
        while quota.spare > 0 && charge > 1 {
            charge -= charge.div_ceil(8);
            let moats = Self::new(network, quota, charge, meter)?;
            if moats.rest(quota, Terminals::NONE).anywhere > best.rest(quota, Terminals::NONE).anywhere {
                best = moats;
            }
        }
        Ok(best)
    }

    fn new(network: &Network, quota: &Quota, charge: u32, meter: &mut Meter) -> Result<Self, Stop> {
        meter.spend((network.nodes.len() * quota.count() / 8) as u64)?;
        let costs = |node: &super::network::Node| {
            std::array::from_fn(|x| node.links.get(x).map_or(0, |link| link.1 + node.weight))
        };
        let mut left: Vec<[u32; 4]> = network.nodes.iter().map(costs).collect();
        let mut rings = (0..quota.count()).map(|terminal| Rings::new(network, quota, terminal)).collect_vec();
        let mut shares = vec![0; quota.count()];
        loop {
            rings.iter_mut().for_each(|rings| rings.grow(network, quota, &left));
            meter.spend(rings.iter().map(|rings| 1 + rings.entries.len() as u64 / 8).sum())?;
            let room = |rings: &Rings| match quota.optional(rings.inside) {
                _ if rings.has_goal || rings.entries.is_empty() => 0,
                None => FAR,
                Some(holes) => {
                    let dearest =
                        rings.inside.members().map(|member| shares[member]).max().unwrap_or_default();
                    ((u64::from(charge) * PARTS).saturating_sub(dearest) * u64::from(holes) / PARTS)
                        .min(FAR.into()) as u32
                }
            };
            let rooms = rings.iter().map(room).collect_vec();
            // A moat waits for the smaller ones inside it, which raise the sum at less expense.
            let waits = |terminal: usize| {
                rings[terminal].inside.members().any(|x| rooms[x] > 0 && !rings[x].inside.has(terminal))
            };
            let ready = (0..rings.len()).filter(|&terminal| rooms[terminal] > 0 && !waits(terminal));
            let Some(next) = ready.min_by_key(|&terminal| rings[terminal].entries.len()) else { break };
            let moat = &mut rings[next];
            let toll =
                moat.entries.iter().map(|&(head, link)| left[head.index()][link]).fold(rooms[next], u32::min);
            moat.entries.iter().for_each(|&(head, link)| left[head.index()][link] -= toll);
            moat.total += toll;
            match moat.tolls.last_mut().filter(|last| last.0 == moat.inside) {
                Some(last) => last.1 += toll,
                None => moat.tolls.push((moat.inside, toll)),
            }
            share(quota, moat.inside, toll, &mut shares);
        }
        Ok(Self { rings, slack: slack(network, &left) })
    }

    /// For each terminal and each node, the tolls of the moats that have the node inside; and the slack of each node.
    pub(super) fn into_depths_and_slack(self) -> (Vec<Vec<u32>>, Vec<u32>) {
        let depths = |rings: Rings| {
            rings.joined.into_iter().map(|before| rings.total.saturating_sub(before)).collect()
        };
        (self.rings.into_iter().map(depths).collect(), self.slack)
    }

    pub(super) fn rest(&self, quota: &Quota, set: Terminals) -> Rest<'_> {
        let mut sum = 0;
        let mut shares = vec![0; quota.count()];
        let mut own = Vec::new();
        for rings in &self.rings {
            let mut within = 0;
            for &(inside, toll) in &rings.tolls {
                match inside.without(set) {
                    Terminals::NONE => within += toll,
                    others => {
                        sum += u64::from(toll) * PARTS;
                        share(quota, others, toll, &mut shares);
                    }
                }
            }
            own.extend((within > 0).then_some((within, &rings.joined[..])));
        }
        let mut spare = quota.spare;
        for (share, terminal) in shares.into_iter().zip(0..).filter(|entry| entry.0 > 0).sorted().rev() {
            let holes = quota.holes_of(terminal).min(spare);
            (sum, spare) = (sum.saturating_sub(share * u64::from(holes)), spare - holes);
        }
        Rest { anywhere: sum.div_ceil(PARTS) as u32, slack: &self.slack, own }
    }
}

/// Adds a toll to the shares of each hole of these terminals, if a tree can leave them all out.
fn share(quota: &Quota, terminals: Terminals, toll: u32, shares: &mut [u64]) {
    if let Some(holes) = quota.optional(terminals) {
        terminals
            .members()
            .for_each(|member| shares[member] += (u64::from(toll) * PARTS).div_ceil(holes.into()));
    }
}

fn slack(network: &Network, left: &[[u32; 4]]) -> Vec<u32> {
    let mut labels = vec![FAR; network.nodes.len()];
    network.goals.iter().for_each(|goal| labels[goal.index()] = network.nodes[goal.index()].weight);
    let cost = |tail: NodeId, (head, _): (NodeId, u32)| {
        let place = network.nodes[head.index()].links.iter().position(|link| link.0 == tail);
        place.map_or(0, |place| left[head.index()][place])
    };
    network.relax(&mut labels, cost, |_, _| true);
    labels
}

impl Rings {
    fn new(network: &Network, quota: &Quota, terminal: usize) -> Self {
        let joined = vec![FAR; network.nodes.len()];
        let mut rings = Self {
            tolls: Vec::new(),
            total: 0,
            joined,
            inside: Terminals::NONE,
            entries: Vec::new(),
            has_goal: false,
        };
        rings.admit(network, quota, quota.node(terminal));
        rings
    }

    fn admit(&mut self, network: &Network, quota: &Quota, node: NodeId) {
        self.joined[node.index()] = self.total;
        self.inside = self.inside.with(quota.at(node));
        self.has_goal |= network.goals.binary_search(&node).is_ok();
        self.entries.extend((0..network.nodes[node.index()].links.len()).map(|link| (node, link)));
    }

    /// Takes in every node from which the terminal can be reached for nothing.
    fn grow(&mut self, network: &Network, quota: &Quota, left: &[[u32; 4]]) {
        let tail = |(head, link): Arc| network.nodes[head.index()].links[link].0;
        let mut index = 0;
        while let (Some(&(head, link)), false) = (self.entries.get(index), self.has_goal) {
            if left[head.index()][link] == 0 && self.joined[tail((head, link)).index()] == FAR {
                self.admit(network, quota, tail((head, link)));
            }
            index += 1;
        }
        self.entries.retain(|&arc| !self.has_goal && self.joined[tail(arc).index()] == FAR);
    }
}
