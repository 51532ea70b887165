//! The connected set of a [`Network`] as clauses.
//!
//! The set is a choice of links that forms an arborescence: one king is the root, and no node has two links into it.
//! To show that it is connected, it has a path from the root to a goal, and one to each pool of holes that it counts.
//! Two totalizers then limit the pieces on its links, and the holes that it does not count. The first counts only
//! from the floor of an [`Ascent`].
//!
//! `encodings/flow.md` lists the variables and works through an example.

use itertools::Itertools;

use super::ascent::Ascent;
use super::builder::Builder;
use super::cardinality::Totalizer;
use super::names::Choice;
use super::network::{Link, Network, NodeId};
use crate::encode::cnf::{Lit, Model, Sink};
use crate::game::Turn;

/// The totalizer of pieces grows with the nodes times the square of the moves above the floor. Above this, it costs more than it
/// saves.
const MOST_TOTALIZER_SIZE: u64 = 2_000_000;

pub(crate) struct SetCnf<'a> {
    network: &'a Network<'a>,
    /// For each link, whether the set has it.
    bought: Vec<Lit>,
    /// For each node, whether the king starts there.
    roots: Vec<Lit>,
    /// For each node, the indices of the links into it, and of those out of it.
    incoming: Vec<Vec<usize>>,
    outgoing: Vec<Vec<usize>>,
    /// The holes that the set does not count.
    missed: Totalizer,
    /// The number of holes in all pools.
    holes: u32,
    /// The pieces in the set besides the king, less the floor.
    pieces: Totalizer,
    floor: u32,
}

impl<'a> SetCnf<'a> {
    /// An upper bound on the variables, if the formula is small enough to be of use.
    pub(crate) fn size(network: &Network, ascent: &Ascent, moves: u32) -> Option<u64> {
        let nodes = (network.nodes.len() + ascent.moats.len()) as u64;
        let moves = u64::from(moves.saturating_sub(ascent.floor));
        let in_moats: u64 = ascent
            .moats
            .iter()
            .map(|moat| moat.links.len() as u64 * (moves / u64::from(moat.width) + 2))
            .sum();
        let links = network.links.len() as u64;
        let pools = network.pools.len() as u64;
        let holes: u64 = network.pools.iter().map(|pool| u64::from(pool.1)).sum();
        (nodes.saturating_mul(moves * moves).saturating_add(in_moats.saturating_mul(moves))
            <= MOST_TOTALIZER_SIZE)
            .then(|| links * (pools + 3) + (nodes + 1) * (moves + 8) + pools * (holes + 2) + in_moats)
    }

    /// Requires a set of at most this many pieces.
    pub(crate) fn new(network: &'a Network<'a>, ascent: &Ascent, moves: u32, sink: &mut dyn Sink) -> Self {
        let builder = &mut Builder::new(sink);
        let count = network.nodes.len();
        let square = |node: NodeId| network.position.board().square(network.nodes[node.0]);
        let mut incoming = vec![Vec::new(); count];
        let mut outgoing = vec![Vec::new(); count];
        let mut bought = Vec::new();
        // The king is a piece too, so the others must be fewer than the moves.
        let ceiling = moves.saturating_sub(ascent.floor);
        for (place, link) in network.links.iter().enumerate() {
            let (tail, head) = network.ends(link);
            bought.push(builder.choice(
                ascent.moats.is_empty() || ascent.reduced_costs[place] < ceiling,
                Choice::Link(tail, head),
            ));
            incoming[link.head.0].push(place);
            outgoing[link.tail.0].push(place);
        }
        let mut roots = vec![Lit::FALSE; count];
        for &(node, _) in &network.roots {
            roots[node.0] = builder.fresh(format_args!("root {}", square(node)));
        }
        let rooted = builder.at_most_one(roots.iter().copied(), format_args!("root"));
        builder.clause([rooted]);
        let costs = incoming.iter().enumerate().map(|(node, places)| {
            let terms =
                places.iter().map(|&place| (ascent.reduced_costs[place], bought[place])).collect_vec();
            builder.pairwise_exclusive(&terms.iter().map(|term| term.1).chain([roots[node]]).collect_vec());
            Totalizer::one_of(builder, &terms, format_args!("cost of {}", square(NodeId(node))))
        });
        let mut costs = costs.collect_vec();
        for moat in &ascent.moats {
            let name = format_args!("links into a moat");
            let links =
                moat.links.iter().map(|&place| Totalizer::one_of(builder, &[(1, bought[place])], name));
            let links = links.collect_vec();
            let count = Totalizer::sum(builder, &links, ceiling.div_ceil(moat.width) + 1, name);
            costs.push(count.beyond_the_first(moat.width));
        }
        let pieces = Totalizer::sum(builder, &costs, ceiling, format_args!("pieces"));
        builder.clause([!pieces.at_least(ceiling)]);
        let holes = network.pools.iter().map(|pool| pool.1).sum();
        let missed = Totalizer::default();
        let mut set =
            Self { network, bought, roots, incoming, outgoing, missed, holes, pieces, floor: ascent.floor };

        let goals = network.goals.iter().map(|goal| goal.0).unique();
        let goals = goals.map(|x| (x, builder.fresh(format_args!("goal {}", square(x))))).collect_vec();
        builder.clause(goals.iter().map(|goal| goal.1));
        set.add_path(builder, &goals, "the goal");
        let missed = network.pools.iter().map(|&(node, size)| {
            let counted = builder.fresh(format_args!("region {}", square(node)));
            set.add_path(builder, &[(node, counted)], &square(node).to_string());
            Totalizer::one_of(builder, &[(size, !counted)], format_args!("missed holes"))
        });
        let missed = missed.collect_vec();
        set.missed = Totalizer::sum(builder, &missed, holes, format_args!("missed holes"));
        for &(node, need) in &network.roots {
            builder.clause([!set.roots[node.0], set.has_holes(need)]);
        }
        set
    }

    /// Requires a path of bought links from the root to each end that is chosen.
    ///
    /// A node is left by at most one link, and an end by none. So the way back from an end cannot loop.
    fn add_path(&self, builder: &mut Builder, ends: &[(NodeId, Lit)], name: &str) {
        let used = self.network.links.iter().zip(&self.bought).map(|(link, &bought)| {
            let (tail, head) = self.network.ends(link);
            let used =
                builder.fresh_if(bought != Lit::FALSE, format_args!("path to {name} over {tail} {head}"));
            builder.clause([!used, bought]);
            used
        });
        let used = used.collect_vec();
        for (node, (incoming, outgoing)) in self.incoming.iter().zip(&self.outgoing).enumerate() {
            let ending = ends.iter().filter(|end| end.0 == NodeId(node)).map(|end| end.1);
            let onwards = outgoing.iter().map(|&place| used[place]).chain(ending).collect_vec();
            builder.pairwise_exclusive(&onwards);
            for literal in onwards {
                builder.clause(incoming.iter().map(|&place| used[place]).chain([self.roots[node], !literal]));
            }
        }
    }

    /// A literal that can hold only if the set has at least this many holes. The number must not be 0.
    fn has_holes(&self, holes: u32) -> Lit {
        !self.missed.at_least((self.holes + 1).saturating_sub(holes))
    }

    /// A literal that must hold if the set has more than this many pieces, counting the king.
    pub(crate) fn exceeds(&self, pieces: u32) -> Lit {
        self.pieces.at_least(pieces.saturating_sub(self.floor))
    }

    /// A literal that can hold only if the set gives a turn.
    pub(crate) fn walk(&self, sink: &mut dyn Sink) -> Lit {
        let Some(route) = &self.network.route else { return Lit::FALSE };
        let mut builder = Builder::new(sink);
        let square = |cell| self.network.position.board().square(cell);
        let walk = Choice::Walk(square(route.walk.king), square(route.walk.stand), route.walk.direction);
        let walk = builder.choice(true, walk);
        let unused = self.outgoing[route.root.0].iter().filter(|&&place| place != route.links[0]);
        let links = route.links.iter().map(|&x| self.bought[x]).chain(unused.map(|&x| !self.bought[x]));
        for literal in links.chain([self.roots[route.root.0], self.has_holes(route.holes)]) {
            builder.clause([!walk, literal]);
        }
        walk
    }

    fn links<'b>(&'b self, model: &'b Model) -> impl Iterator<Item = Link> + 'b {
        self.network.links.iter().zip(&self.bought).filter(|link| model.holds(*link.1)).map(|link| *link.0)
    }

    /// The pieces in a model's set.
    pub(crate) fn pieces(&self, model: &Model) -> u32 {
        1 + self.links(model).map(|link| link.cost).sum::<u32>()
    }

    /// A mate that moves only those pieces, and each once. There is one if [`Self::walk`] holds.
    pub(crate) fn turn(&self, model: &Model) -> Option<Turn> {
        self.network.turn(self.links(model))
    }
}
