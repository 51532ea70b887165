//! The connected set of a [`Network`] as a directed multi-commodity flow.
//!
//! The program buys links, and minimises their cost. One unit of flow must go from the king to some goal, and one
//! unit of another commodity to each pool of holes that is counted. Flow may use only bought links, so these connect
//! the king to all of them.
//!
//! With a commodity for each pool, the linear relaxation nearly always has an integral optimum. With a single
//! commodity it does not. `encodings/flow.md` works through an example.

use itertools::Itertools;

use super::network::{Link, Network, NodeId};
use crate::encode::linear::{Assignment, Column, Domain, LinearSink, Relation, Term};
use crate::game::Turn;

/// Which sets a flow is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sets {
    /// Every set that a mate might have, so that the optimum is a lower bound.
    Necessary,
    /// Only the sets along the network's route, each of which gives a turn.
    Sufficient,
}

pub(crate) struct Flow<'a> {
    network: &'a Network<'a>,
    bought: Vec<Column>,
    roots: Vec<(NodeId, Column)>,
}

impl<'a> Flow<'a> {
    pub(crate) fn new(network: &'a Network<'a>, sets: Sets, sink: &mut dyn LinearSink) -> Self {
        let route = network.route.as_ref().filter(|_| sets == Sets::Sufficient);
        let needs = route.map_or_else(|| network.roots.clone(), |route| vec![(route.root, route.holes)]);
        let bought = network.links.iter().map(|x| sink.column(Domain::Binary, x.cost, format_args!("link")));
        let bought = bought.collect_vec();
        let roots = one_of(needs.iter().map(|need| need.0), "root", sink);
        let flow = Self { network, bought, roots };
        let goals = one_of(network.goals.iter().map(|goal| goal.0).unique(), "goal", sink);
        flow.add_commodity(&goals, sink);
        let most = needs.iter().map(|need| need.1).max().unwrap_or_default();
        // The need of the chosen king, less the holes of the counted pools, must be at most 0.
        let mut holes: Vec<Term> =
            needs.iter().zip(&flow.roots).map(|(x, root)| (x.1 as i32, root.1)).collect();
        for &(node, size) in &network.pools {
            let counted = sink.column(Domain::Binary, 0, format_args!("region"));
            holes.push((-(size.min(most) as i32), counted));
            flow.add_commodity(&[(node, counted)], sink);
        }
        sink.row(&holes, Relation::AtMost, 0);
        if let Some(route) = route {
            for (place, (link, &bought)) in network.links.iter().zip(&flow.bought).enumerate() {
                let on_route = route.links.contains(&place);
                if on_route || link.tail == route.root {
                    sink.row(&[(1, bought)], Relation::Equal, on_route.into());
                }
            }
        }
        flow
    }

    /// Sends a commodity from the chosen king to each of these nodes, in the amount of its column.
    fn add_commodity(&self, ends: &[(NodeId, Column)], sink: &mut dyn LinearSink) {
        let mut balances: Vec<Vec<Term>> = vec![Vec::new(); self.network.nodes.len()];
        ends.iter().for_each(|&(node, amount)| balances[node.0].push((-1, amount)));
        for (link, &bought) in self.network.links.iter().zip(&self.bought) {
            let flow = sink.column(Domain::Fraction, 0, format_args!("flow"));
            sink.row(&[(1, flow), (-1, bought)], Relation::AtMost, 0);
            balances[link.head.0].push((1, flow));
            balances[link.tail.0].push((-1, flow));
        }
        for &(node, chosen) in &self.roots {
            let supply = sink.column(Domain::Fraction, 0, format_args!("supply"));
            sink.row(&[(1, supply), (-1, chosen)], Relation::AtMost, 0);
            balances[node.0].push((1, supply));
        }
        balances.iter().filter(|x| !x.is_empty()).for_each(|terms| sink.row(terms, Relation::Equal, 0));
    }

    fn links<'b>(&'b self, solution: &'b Assignment) -> impl Iterator<Item = Link> + 'b {
        self.network.links.iter().zip(&self.bought).filter(|link| solution.is_set(*link.1)).map(|x| *x.0)
    }

    /// The pieces in a solution's set.
    pub(crate) fn pieces(&self, solution: &Assignment) -> u32 {
        1 + self.links(solution).map(|link| link.cost).sum::<u32>()
    }

    /// A mate that moves only those pieces, and each once, if there is one.
    pub(crate) fn turn(&self, solution: &Assignment) -> Option<Turn> {
        self.network.turn(self.links(solution))
    }
}

/// Chooses exactly one of the nodes. There must be at least one.
fn one_of(
    nodes: impl Iterator<Item = NodeId>,
    name: &str,
    sink: &mut dyn LinearSink,
) -> Vec<(NodeId, Column)> {
    let chosen =
        nodes.map(|node| (node, sink.column(Domain::Binary, 0, format_args!("{name}")))).collect_vec();
    sink.row(&chosen.iter().map(|choice| (1, choice.1)).collect_vec(), Relation::Equal, 1);
    chosen
}
