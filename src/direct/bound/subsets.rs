//! The cheapest tree of a network, by dynamic programming over sets of terminals.
//!
//! A label is the cost of joining a set of terminals to a node, without that node. A set's labels come from
//! two smaller sets meeting at a node, and then from shortest paths. A label is dropped if the set could be
//! attached to the rest of any tree for less, or if no tree within the cutoff can grow from it. Most sets
//! lose all their labels, which is what takes this past a dozen terminals.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::demand::FAR;
use super::network::{Network, NodeId, Tree};
use crate::Stop;
use crate::budget::Meter;

/// A set of terminals. The king is the lowest bit, and the regions follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Terminals(u64);

impl Terminals {
    fn has(self, terminal: usize) -> bool {
        self.0 >> terminal & 1 != 0
    }
}

/// The labels of one set, from the first node that has one to the last.
struct Row {
    set: Terminals,
    start: usize,
    labels: Vec<u32>,
    least: u32,
}

impl Row {
    fn label(&self, node: NodeId) -> u32 {
        self.labels.get(node.index().wrapping_sub(self.start)).copied().unwrap_or(FAR)
    }

    /// Lowers `merged` to the sum of the two rows.
    fn add_into(&self, other: &Self, merged: &mut [u32]) -> usize {
        let start = self.start.max(other.start);
        let tail = |row: &'_ Self| (start - row.start).min(row.labels.len());
        let sums = self.labels[tail(self)..].iter().zip(&other.labels[tail(other)..]);
        let length = sums.len();
        // Signed, because that is the minimum that every vector unit has.
        merged[start..]
            .iter_mut()
            .zip(sums)
            .for_each(|(x, (a, b))| *x = (*x as i32).min((a + b) as i32) as u32);
        length
    }
}

struct Table<'a> {
    network: &'a Network<'a>,
    /// Each terminal's node and holes.
    terminals: Vec<(NodeId, u32)>,
    /// From each terminal to each node.
    distances: Vec<Vec<u32>>,
    /// For each terminal, the terminals by rising distance.
    nearest: Vec<Vec<(u32, usize)>>,
    /// From each node to a goal, counting both.
    to_goal: Vec<u32>,
    /// The holes that a tree may leave out.
    spare: u32,
    /// The rows that kept a label, by the size of their sets from 1.
    levels: Vec<Vec<Row>>,
}

/// The cheapest tree, if it costs at most the network's cutoff.
pub(crate) fn cheapest_tree(network: &Network, meter: &mut Meter) -> Result<Option<Tree>, Stop> {
    let Some(mut table) = Table::new(network, meter)? else { return Ok(None) };
    // The best complete set, with its goal and cost. Costs in this file leave out the king.
    let mut best = None;
    let mut cutoff = network.cutoff().saturating_sub(1);
    for size in 1..=table.terminals.len() {
        meter.budget().report(format_args!("bounds: sets of {size} of {} terminals", table.terminals.len()));
        let mut level = Vec::new();
        let mut merged = vec![FAR; network.nodes.len()];
        for (set, (limit, pairs)) in table.candidates(size, cutoff, meter)? {
            merged.fill(FAR);
            if size == 1 {
                merged[table.terminals[set.0.ilog2() as usize].0.index()] = 0;
            }
            for (a, b) in pairs {
                meter.spend(1 + a.add_into(b, &mut merged) as u64 / 32)?;
            }
            let Some(row) = table.row(set, &mut merged, limit, cutoff) else { continue };
            meter.spend(row.labels.len() as u64)?;
            let ends = network
                .goals
                .iter()
                .map(|&goal| (row.label(goal) + network.nodes[goal.index()].weight, goal));
            if set.has(0)
                && table.holes(set) >= network.holes
                && let Some((cost, goal)) = ends.min().filter(|&(cost, _)| cost <= cutoff)
            {
                (best, cutoff) = (Some((set, goal)), cost);
            }
            level.push(row);
        }
        table.levels.push(level);
    }
    let mut tree = Tree::default();
    Ok(best.map(|(set, goal)| {
        table.trace(set, goal, &mut tree);
        tree
    }))
}

type Candidates<'a> = Vec<(Terminals, (u32, Vec<(&'a Row, &'a Row)>))>;

impl<'a> Table<'a> {
    fn new(network: &'a Network<'a>, meter: &mut Meter) -> Result<Option<Self>, Stop> {
        let terminals = [(network.king, 0)].into_iter().chain(network.regions.iter().copied()).collect_vec();
        let total: u32 = terminals.iter().map(|terminal| terminal.1).sum();
        let Some(spare) = total.checked_sub(network.holes) else { return Ok(None) };
        let mut distances = Vec::new();
        for &(node, _) in &terminals {
            meter.spend(network.nodes.len() as u64)?;
            distances.push(network.distances([node]));
        }
        let by_distance =
            |from: &Vec<u32>| terminals.iter().map(|x| from[x.0.index()]).zip(0..).sorted().collect();
        let nearest = distances.iter().map(by_distance).collect();
        let to_goal = network.distances(network.goals.iter().copied());
        let to_goal =
            to_goal.iter().zip(&network.nodes).map(|(distance, node)| distance + node.weight).collect();
        Ok(Some(Self { network, terminals, distances, nearest, to_goal, spare, levels: Vec::new() }))
    }

    fn members(&self, set: Terminals) -> impl Iterator<Item = usize> + use<> {
        (0..self.terminals.len()).filter(move |&terminal| set.has(terminal))
    }

    fn holes(&self, set: Terminals) -> u32 {
        self.members(set).map(|terminal| self.terminals[terminal].1).sum()
    }

    /// A distance within which every tree has a terminal outside the set.
    fn attachment(&self, terminal: usize, set: Terminals) -> u32 {
        let mut passed = 0;
        let mut outside = self.nearest[terminal].iter().filter(|(_, other)| !set.has(*other));
        let sure = outside.find(|&&(_, other)| {
            passed += self.terminals[other].1;
            other == 0 || passed > self.spare
        });
        sure.map_or(FAR, |&(distance, _)| distance)
    }

    /// The most that a label of the set can be in a cheapest tree: the cost of a spanning forest that attaches
    /// it to the rest. `None` if the set has a region that no tree with it needs.
    fn limit(&self, set: Terminals) -> Option<u32> {
        let smallest = self.members(set).skip(usize::from(set.has(0))).map(|x| self.terminals[x].1).min();
        if smallest.is_some_and(|smallest| self.holes(set) - smallest >= self.network.holes) {
            return None;
        }
        let mut loose =
            self.members(set).map(|terminal| (self.attachment(terminal, set), terminal)).collect_vec();
        let mut total = 0u32;
        while let Some(next) = loose.iter().position_min() {
            let (cost, joined) = loose.swap_remove(next);
            total = (total + cost).min(FAR);
            for (cost, terminal) in &mut loose {
                *cost = self.distances[joined][self.terminals[*terminal].0.index()].min(*cost);
            }
        }
        Some(total)
    }

    /// The sets of one size that may keep a label, each with its limit and the pairs that it may come from.
    fn candidates(&self, size: usize, cutoff: u32, meter: &mut Meter) -> Result<Candidates<'_>, Stop> {
        let mut sets: FxHashMap<Terminals, Option<(u32, Vec<_>)>> = FxHashMap::default();
        let entry = |set| self.limit(set).map(|limit| (limit.min(cutoff), Vec::new()));
        if size == 1 {
            sets.extend((0..self.terminals.len()).map(|x| Terminals(1 << x)).map(|set| (set, entry(set))));
        }
        for smaller in 1..=size / 2 {
            let larger = &self.levels[size - smaller - 1];
            let larger_sets = larger.iter().map(|row| row.set.0).collect_vec();
            for (index, a) in self.levels[smaller - 1].iter().enumerate() {
                let skip = if 2 * smaller == size { index } else { 0 };
                meter.spend(larger.len() as u64 / 8)?;
                for (b, _) in
                    larger.iter().zip(&larger_sets).skip(skip).filter(|(_, set)| *set & a.set.0 == 0)
                {
                    if a.start >= b.start + b.labels.len() || b.start >= a.start + a.labels.len() {
                        continue;
                    }
                    let set = Terminals(a.set.0 | b.set.0);
                    if let Some((limit, pairs)) = sets.entry(set).or_insert_with(|| entry(set))
                        && a.least + b.least <= *limit
                    {
                        pairs.push((a, b));
                    }
                }
            }
        }
        let sets = sets.into_iter().filter_map(|(set, entry)| Some((set, entry?)));
        Ok(sets
            .filter(|(_, (_, pairs))| size == 1 || !pairs.is_empty())
            .sorted_by_key(|entry| entry.0)
            .collect())
    }

    fn row(&self, set: Terminals, labels: &mut [u32], mut limit: u32, cutoff: u32) -> Option<Row> {
        // Any label gives a tree on the set, and one path more attaches that tree.
        let attachment = self.members(set).map(|terminal| self.attachment(terminal, set)).min()?;
        let tree = labels.iter().zip(&self.network.nodes).map(|(label, node)| label + node.weight).min()?;
        limit = limit.min(tree + attachment);
        self.network.relax(labels, |node, label| {
            let to_king = if set.has(0) { 0 } else { self.distances[0][node.index()] };
            label <= limit && label + self.to_goal[node.index()].max(to_king) <= cutoff
        });
        let start = labels.iter().position(|&label| label < FAR)?;
        let labels = labels[start..=labels.iter().rposition(|&label| label < FAR)?].to_vec();
        Some(Row { set, start, least: *labels.iter().min()?, labels })
    }

    fn find(&self, set: Terminals) -> Option<&Row> {
        let level = self.levels.get(set.0.count_ones().checked_sub(1)? as usize)?;
        level.binary_search_by_key(&set, |row| row.set).ok().map(|index| &level[index])
    }

    /// Adds the links behind a label: a path back to where two sets met or the terminal is, and so on.
    fn trace(&self, set: Terminals, end: NodeId, tree: &mut Tree) {
        let row = self.find(set).expect("only labels that were kept are traced");
        let parts = self.levels.iter().flatten().filter(|part| part.set.0 & !set.0 == 0);
        let pairs = parts.filter_map(|a| Some((a, self.find(Terminals(set.0 ^ a.set.0))?))).collect_vec();
        let mut towards_end = FxHashMap::from_iter([(end, end)]);
        let mut stack = vec![end];
        while let Some(node) = stack.pop() {
            let pair = pairs.iter().find(|(a, b)| a.label(node) + b.label(node) == row.label(node));
            if pair.is_some() || (set.0.is_power_of_two() && self.terminals[set.0.ilog2() as usize].0 == node)
            {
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
