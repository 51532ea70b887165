//! The lower bound's Steiner problem as a directed multi-commodity flow.
//!
//! Arcs are bought. One unit flows from the king to some goal, and one to each region that is counted, each
//! over bought arcs only. The relaxation is nearly always integral, which a single commodity's is not.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::direct::bound::{Network, NodeId, Tree};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Relation, Term};

pub(crate) struct Flow {
    arcs: Vec<(NodeId, NodeId, Column)>,
}

impl Flow {
    /// The number of flow variables that the network would need.
    pub(crate) fn size(network: &Network) -> usize {
        network.nodes.iter().map(|node| node.links.len()).sum::<usize>() * (network.regions.len() + 1)
    }

    /// The network has a goal and a region.
    pub(crate) fn new(network: &Network, sink: &mut dyn LinearSink) -> Self {
        let mut arcs = Vec::new();
        for (tail, node) in network.ids().zip(&network.nodes) {
            for &(head, between) in node.links.iter().filter(|link| link.0 != network.king) {
                let cost = between + network.nodes[head.index()].weight;
                arcs.push((tail, head, sink.column(Domain::Binary, cost, format_args!("arc"))));
            }
        }
        let flow = Self { arcs };
        let ends = network
            .goals
            .iter()
            .map(|&goal| (goal, sink.column(Domain::Binary, 0, format_args!("goal"))))
            .collect_vec();
        sink.row(&ends.iter().map(|end| (1, end.1)).collect_vec(), Relation::Equal, 1);
        flow.add_commodity(network, &ends, sink);
        let mut holes: Vec<Term> = Vec::new();
        for &(node, size) in &network.regions {
            let counted = sink.column(Domain::Binary, 0, format_args!("region"));
            holes.push((-(size.min(network.holes) as i32), counted));
            flow.add_commodity(network, &[(node, counted)], sink);
        }
        sink.row(&holes, Relation::AtMost, -(network.holes as i32));
        flow
    }

    fn add_commodity(&self, network: &Network, ends: &[(NodeId, Column)], sink: &mut dyn LinearSink) {
        let mut balances: Vec<Vec<Term>> = vec![Vec::new(); network.nodes.len()];
        ends.iter().for_each(|&(node, amount)| balances[node.index()].push((-1, amount)));
        for &(tail, head, bought) in &self.arcs {
            let flow = sink.column(Domain::Fraction, 0, format_args!("flow"));
            sink.row(&[(1, flow), (-1, bought)], Relation::AtMost, 0);
            balances[head.index()].push((1, flow));
            balances[tail.index()].push((-1, flow));
        }
        balances[network.king.index()].clear();
        balances
            .iter()
            .filter(|terms| !terms.is_empty())
            .for_each(|terms| sink.row(terms, Relation::Equal, 0));
    }

    /// The bought arcs that the king reaches, if they really hold a goal and enough holes.
    pub(crate) fn tree(&self, network: &Network, solution: &Assignment) -> Option<Tree> {
        let bought =
            self.arcs.iter().filter(|arc| solution.is_set(arc.2)).map(|arc| (arc.0, arc.1)).into_group_map();
        let (mut tree, mut reached, mut stack) =
            (Tree::default(), FxHashSet::from_iter([network.king]), vec![network.king]);
        while let Some(tail) = stack.pop() {
            for &head in bought.get(&tail).into_iter().flatten().filter(|&&head| reached.insert(head)) {
                tree.links.push((tail, head));
                stack.push(head);
            }
        }
        let holes: u32 =
            network.regions.iter().filter(|region| reached.contains(&region.0)).map(|region| region.1).sum();
        (holes >= network.holes && network.goals.iter().any(|goal| reached.contains(goal))).then_some(tree)
    }
}
