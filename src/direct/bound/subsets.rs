//! Finds the cheapest tree of a network, by the dynamic programming of Dreyfus and Wagner over sets of
//! terminals.
//!
//! The *label* of a set at a node is the cost of the cheapest tree that joins the set to the node, without
//! the node's own weight. Such a tree either forks at the node into two smaller sets, or reaches it by a path
//! from a fork. So a set's labels are the sums of those of two smaller sets, lowered by Dijkstra's algorithm.
//!
//! There are exponentially many sets, but most labels can be dropped. A label goes if the set could be
//! attached to the rest of any tree for less ([`Attachments`]), or if no tree within the cutoff can grow from
//! it ([`Moats`]). A set with no label is never looked at again. The cutoff starts at the moats' lower bound,
//! and rises until a tree is found.
//!
//! The proof that nothing is lost is in `docs/methods/evidence-trees.md#the-pruned-table-lemma`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::attach::Attachments;
use super::demand::INFINITE;
use super::moats::Moats;
use super::network::{Network, NodeId, Tree};
use super::solved::{Row, SolvedCase, Tables};
use super::terminals::{Quota, Terminals};
use crate::runtime::{Meter, Stop};

impl Row {
    /// Lowers each entry of `merged` to the sum of the two rows' labels, and returns how many entries it
    /// looked at.
    fn add_into(&self, other: &Self, merged: &mut [u32]) -> usize {
        let start = self.start.max(other.start);
        let tail = |row: &'_ Self| (start - row.start).min(row.labels.len());
        let sums = self.labels[tail(self)..].iter().zip(&other.labels[tail(other)..]);
        let length = sums.len();
        // The minimum is taken as signed, because every set of vector instructions has that one.
        merged[start..]
            .iter_mut()
            .zip(sums)
            .for_each(|(x, (a, b))| *x = (*x as i32).min((a + b) as i32) as u32);
        length
    }
}

struct Table<'a> {
    network: &'a Network<'a>,
    quota: &'a Quota,
    attachments: Attachments<'a>,
    moats: Moats,
    /// The rows that kept a label. The list at index n has the sets of n + 1 terminals, in order.
    levels: Vec<Vec<Row>>,
}

/// Returns the cheapest tree, if it costs at most the network's cutoff, and the evidence that none is
/// cheaper.
pub(super) fn cheapest_tree(
    network: &Network,
    meter: &mut Meter,
) -> Result<(Option<Tree>, SolvedCase), Stop> {
    let solved = |least, tables| SolvedCase {
        king: network.cell(network.king),
        holes: network.holes,
        goals: network.goal_cells.clone(),
        reach: network.cutoff(),
        least,
        tables,
    };
    let Some(quota) = &Quota::new(network) else { return Ok((None, solved(network.cutoff() + 1, None))) };
    let attachments = Attachments::new(network, quota, meter)?;
    let moats = Moats::best(network, quota, meter)?;
    // The costs in the table leave out the king, and so are one less than the network's.
    let moat_bound = moats.rest(quota, Terminals::NONE).anywhere;
    let mut table = Table { network, quota, attachments, moats, levels: Vec::new() };
    let tree = table.deepen(moat_bound, network.cutoff().saturating_sub(1), meter)?;
    let least = tree.as_ref().map_or(network.cutoff() + 1, |tree| network.cost(tree));
    let (depths, slack) = table.moats.into_depths_and_slack();
    let rows = table.levels.into_iter().flatten().filter(|_| moat_bound + 1 < least).collect();
    let terminals = (0..quota.count()).map(|terminal| network.cell(quota.node(terminal))).collect();
    Ok((tree, solved(least, Some(Tables { terminals, depths, slack, moat_bound, rows }))))
}

/// A set of terminals, the upper limit on its labels, and the pairs of rows that it may be put together from.
type Candidate<'a> = (Terminals, u32, Vec<(&'a Row, &'a Row)>);

impl Table<'_> {
    /// Fills the table for one cutoff after another, from `least` to `most`, until it has a tree.
    fn deepen(&mut self, least: u32, most: u32, meter: &mut Meter) -> Result<Option<Tree>, Stop> {
        let mut cutoff = least;
        while cutoff <= most {
            let terminals = self.quota.count();
            meter.budget().report(format_args!("bounds: trees of {cutoff} pieces on {terminals} terminals"));
            if let Some((set, goal)) = self.fill(cutoff, meter)? {
                let mut tree = Tree::default();
                self.trace(set, goal, &mut tree);
                return Ok(Some(tree));
            }
            cutoff = (cutoff + 1 + (cutoff - least) / 4).min(most.max(cutoff + 1));
        }
        Ok(None)
    }

    /// Fills the table for one cutoff, and returns the terminals and the goal of the cheapest tree within it.
    fn fill(&mut self, mut cutoff: u32, meter: &mut Meter) -> Result<Option<(Terminals, NodeId)>, Stop> {
        let network = self.network;
        let mut best = None;
        let mut merged = vec![INFINITE; network.nodes.len()];
        self.levels.clear();
        for size in 1..=self.quota.count() {
            let mut level = Vec::new();
            for (set, limit, pairs) in self.candidates(size, cutoff, meter)? {
                merged.fill(INFINITE);
                if let Ok(terminal) = set.members().exactly_one() {
                    merged[self.quota.node(terminal).index()] = 0;
                }
                for (a, b) in pairs {
                    meter.spend(1 + a.add_into(b, &mut merged) as u64 / 32)?;
                }
                meter.spend(merged.len() as u64 / 16)?;
                let Some(row) = self.row(set, &mut merged, limit, cutoff) else { continue };
                meter.spend(row.labels.len() as u64 / 4)?;
                let ends = network
                    .goals
                    .iter()
                    .map(|&goal| (row.label(goal) + network.nodes[goal.index()].weight, goal));
                if set.meets(Terminals::KING)
                    && self.quota.holes(set) >= network.holes
                    && let Some((cost, goal)) = ends.min().filter(|&(cost, _)| cost <= cutoff)
                {
                    best = Some((set, goal));
                    cutoff = cost;
                }
                level.push(row);
            }
            self.levels.push(level);
        }
        Ok(best)
    }

    /// The sets of one size that may keep a label.
    fn candidates(&self, size: usize, cutoff: u32, meter: &mut Meter) -> Result<Vec<Candidate<'_>>, Stop> {
        let mut sets: FxHashMap<Terminals, Option<Candidate>> = FxHashMap::default();
        let entry = |set| {
            let room = cutoff.checked_sub(self.moats.rest(self.quota, set).anywhere)?;
            Some((set, self.attachments.limit(set)?.min(room), Vec::new()))
        };
        if size == 1 {
            sets.extend((0..self.quota.count()).map(Terminals::single).map(|set| (set, entry(set))));
        }
        for smaller in 1..=size / 2 {
            let larger = &self.levels[size - smaller - 1];
            let larger_sets = larger.iter().map(|row| row.set).collect_vec();
            for (index, a) in self.levels[smaller - 1].iter().enumerate() {
                let skip = if 2 * smaller == size { index } else { 0 };
                let known = sets.len();
                for (b, _) in larger.iter().zip(&larger_sets).skip(skip).filter(|(_, set)| !set.meets(a.set))
                {
                    if a.start >= b.start + b.labels.len() || b.start >= a.start + a.labels.len() {
                        continue;
                    }
                    let set = a.set.with(b.set);
                    if let Some((_, limit, pairs)) = sets.entry(set).or_insert_with(|| entry(set))
                        && a.least + b.least <= *limit
                    {
                        pairs.push((a, b));
                    }
                }
                meter.spend((larger.len() / 8 + (sets.len() - known) * self.quota.count()) as u64)?;
            }
        }
        Ok(sets
            .into_values()
            .flatten()
            .filter(|x| size == 1 || !x.2.is_empty())
            .sorted_by_key(|x| x.0)
            .collect())
    }

    /// Completes a set's row from its labels at the forks. It is `None` if every label is dropped.
    fn row(&self, set: Terminals, labels: &mut [u32], limit: u32, cutoff: u32) -> Option<Row> {
        // Any label gives a tree that holds the set, and one more path attaches that tree. No label need be
        // dearer than that.
        let tree = labels.iter().zip(&self.network.nodes).map(|(label, node)| label + node.weight).min()?;
        let limit = limit.min(tree + self.attachments.least_radius(set));
        let rest = self.moats.rest(self.quota, set);
        self.network.spread(labels, |node, label| label <= limit && label + rest.at(node) <= cutoff);
        let start = labels.iter().position(|&label| label < INFINITE)?;
        let labels = labels[start..=labels.iter().rposition(|&label| label < INFINITE)?].to_vec();
        Some(Row { set, start, least: *labels.iter().min()?, labels })
    }

    fn find(&self, set: Terminals) -> Option<&Row> {
        let level = self.levels.get(set.count().checked_sub(1)?)?;
        level.binary_search_by_key(&set, |row| row.set).ok().map(|index| &level[index])
    }

    /// Adds to `tree` the links that a label stands for. It follows a path back to a fork or the terminal,
    /// and recurses at a fork.
    fn trace(&self, set: Terminals, end: NodeId, tree: &mut Tree) {
        let row = self.find(set).expect("only labels that were kept are traced");
        let parts = self.levels.iter().flatten().filter(|part| part.set.without(set) == Terminals::NONE);
        let pairs = parts.filter_map(|a| Some((a, self.find(set.without(a.set))?))).collect_vec();
        let mut towards_end = FxHashMap::from_iter([(end, end)]);
        let mut stack = vec![end];
        while let Some(node) = stack.pop() {
            let pair = pairs.iter().find(|(a, b)| a.label(node) + b.label(node) == row.label(node));
            if pair.is_some() || self.quota.at(node) == set {
                let path = std::iter::successors(Some(node), |&at| (at != end).then(|| towards_end[&at]));
                tree.links.extend(path.tuple_windows::<(_, _)>());
                return pair
                    .into_iter()
                    .flat_map(|(a, b)| [a.set, b.set])
                    .for_each(|x| self.trace(x, node, tree));
            }
            for &(before, between) in &self.network.nodes[node.index()].links {
                let through = row.label(before) + self.network.nodes[before.index()].weight + between;
                if through == row.label(node) && !towards_end.contains_key(&before) {
                    towards_end.insert(before, node);
                    stack.push(before);
                }
            }
        }
        unreachable!("every label comes from a meeting or a terminal");
    }
}
