//! Prunes the Steiner table with a lower bound on what the rest of a tree must cost. The method is Wong's
//! dual ascent.
//!
//! Direct a tree away from its goal. A *moat* is a set of nodes that holds a terminal and no goal, so the
//! tree must enter it. Each moat takes a *toll* from every arc that leads into it, and no arc pays more in
//! all than it costs. Then the tolls of the moats that a tree enters add up to at most its cost. The tolls
//! are the variables of the dual linear program.
//!
//! ```text
//! goal --- a --- b --- t      Suppose that a and b each hold a piece.
//!                (     )      The moat {b, t} takes a toll of 1, from the arc into b.
//!          (           )      The moat {a, b, t} takes 1, from the arc into a. So the tree costs at least 2.
//! ```
//!
//! Here a tree need not hold every terminal, but only enough holes. A moat with few enough holes in it may be
//! left out. So its toll is shared among those holes, and the largest shares that a tree could avoid are
//! taken off the sum.
//!
//! `docs/methods/proof-trees.md` shows that the tolls keep to the moat lemma of
//! `docs/methods/evidence-trees.md`.

use itertools::Itertools;

use super::demand::INFINITE;
use super::network::{Network, NodeId};
use super::terminals::{Quota, Terminals};
use crate::runtime::{Meter, Stop};

/// Shares of a toll are in fixed point, and this many make the cost of one piece.
const SHARE_SCALE: u64 = 1 << 12;

/// An arc, given as the node that it leads to and an index into that node's links.
type Arc = (NodeId, usize);

/// The nested moats around one terminal.
struct NestedMoats {
    /// The terminals in each moat, and its toll. Moats with the same terminals are taken together.
    tolls: Vec<(Terminals, u32)>,
    /// The sum of the tolls.
    total: u32,
    /// For each node, the sum of the tolls that were taken before it came inside, or [`INFINITE`] if it never
    /// did.
    joined: Vec<u32>,
    /// The terminals in the outermost moat.
    inside: Terminals,
    /// The arcs into the outermost moat.
    entries: Vec<Arc>,
    /// Whether the set has reached a goal, so that it is no moat and takes no more tolls.
    has_goal: bool,
}

/// The result of a dual ascent.
pub(super) struct Moats {
    rings: Vec<NestedMoats>,
    /// For each node, its distance from the goals in reduced costs, which are what the arcs have left after
    /// the tolls.
    slack: Vec<u32>,
}

/// A lower bound on the rest of a tree, once a part of it has joined one set of terminals.
pub(super) struct Rest<'a> {
    /// The bound that holds wherever that part is attached.
    pub(super) anywhere: u32,
    slack: &'a [u32],
    /// For each terminal of the set, the tolls of its moats that hold no terminal outside the set, with its
    /// `joined`. The rest must enter such a moat only if the part is attached inside it.
    own: Vec<(u32, &'a [u32])>,
}

impl Rest<'_> {
    /// The bound if the part is attached at this node.
    pub(super) fn at(&self, node: NodeId) -> u32 {
        let own: u32 =
            self.own.iter().map(|(tolls, joined)| tolls.saturating_sub(joined[node.index()])).sum();
        self.anywhere + own + self.slack[node.index()]
    }
}

impl Moats {
    /// Runs several ascents, and keeps the one with the highest bound. They differ in the *charge*, which is
    /// the greatest share that one hole may be given. A high share is wasted if that hole is then left out.
    pub(super) fn best(network: &Network, quota: &Quota, meter: &mut Meter) -> Result<Self, Stop> {
        let mut best = Self::new(network, quota, INFINITE, meter)?;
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
        let mut rings =
            (0..quota.count()).map(|terminal| NestedMoats::new(network, quota, terminal)).collect_vec();
        let mut shares = vec![0; quota.count()];
        loop {
            rings.iter_mut().for_each(|rings| rings.grow(network, quota, &left));
            meter.spend(rings.iter().map(|rings| 1 + rings.entries.len() as u64 / 8).sum())?;
            // This is the greatest toll that the charge lets a moat take.
            let room = |rings: &NestedMoats| match quota.optional(rings.inside) {
                _ if rings.has_goal || rings.entries.is_empty() => 0,
                None => INFINITE,
                Some(holes) => {
                    let dearest =
                        rings.inside.members().map(|member| shares[member]).max().unwrap_or_default();
                    ((u64::from(charge) * SHARE_SCALE).saturating_sub(dearest) * u64::from(holes)
                        / SHARE_SCALE)
                        .min(INFINITE.into()) as u32
                }
            };
            let rooms = rings.iter().map(room).collect_vec();
            // A moat waits for the smaller ones inside it, which raise the sum while taking from fewer arcs.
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

    /// The moats as a certificate gives them. For each terminal and each node, the *depth* is the sum of the
    /// tolls of that terminal's moats around the node.
    pub(super) fn into_depths_and_slack(self) -> (Vec<Vec<u32>>, Vec<u32>) {
        let depths = |rings: NestedMoats| {
            rings.joined.into_iter().map(|before| rings.total.saturating_sub(before)).collect()
        };
        (self.rings.into_iter().map(depths).collect(), self.slack)
    }

    /// The bound on the rest of a tree, if one part of it joins this set of terminals.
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
                        sum += u64::from(toll) * SHARE_SCALE;
                        share(quota, others, toll, &mut shares);
                    }
                }
            }
            own.extend((within > 0).then_some((within, &rings.joined[..])));
        }
        // A tree may leave out the spare holes, so take off the largest shares of that many.
        let mut spare = quota.spare;
        for (share, terminal) in shares.into_iter().zip(0..).filter(|entry| entry.0 > 0).sorted().rev() {
            let holes = quota.holes_of(terminal).min(spare);
            sum = sum.saturating_sub(share * u64::from(holes));
            spare -= holes;
        }
        Rest { anywhere: sum.div_ceil(SHARE_SCALE) as u32, slack: &self.slack, own }
    }
}

/// Divides a toll among the holes of these terminals, if a tree can leave them all out. Shares are rounded
/// up, which can only lower the bound.
fn share(quota: &Quota, terminals: Terminals, toll: u32, shares: &mut [u64]) {
    if let Some(holes) = quota.optional(terminals) {
        terminals
            .members()
            .for_each(|member| shares[member] += (u64::from(toll) * SHARE_SCALE).div_ceil(holes.into()));
    }
}

fn slack(network: &Network, left: &[[u32; 4]]) -> Vec<u32> {
    let mut labels = vec![INFINITE; network.nodes.len()];
    network.goals.iter().for_each(|goal| labels[goal.index()] = network.nodes[goal.index()].weight);
    let cost = |tail: NodeId, (head, _): (NodeId, u32)| {
        let place = network.nodes[head.index()].links.iter().position(|link| link.0 == tail);
        place.map_or(0, |place| left[head.index()][place])
    };
    network.dijkstra(&mut labels, cost, |_, _| true);
    labels
}

impl NestedMoats {
    fn new(network: &Network, quota: &Quota, terminal: usize) -> Self {
        let joined = vec![INFINITE; network.nodes.len()];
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

    /// Takes in every node from which the terminal can be reached over arcs that have nothing left.
    fn grow(&mut self, network: &Network, quota: &Quota, left: &[[u32; 4]]) {
        let tail = |(head, link): Arc| network.nodes[head.index()].links[link].0;
        let mut index = 0;
        while let (Some(&(head, link)), false) = (self.entries.get(index), self.has_goal) {
            if left[head.index()][link] == 0 && self.joined[tail((head, link)).index()] == INFINITE {
                self.admit(network, quota, tail((head, link)));
            }
            index += 1;
        }
        self.entries.retain(|&arc| !self.has_goal && self.joined[tail(arc).index()] == INFINITE);
    }
}
