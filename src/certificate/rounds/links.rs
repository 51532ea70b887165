//! All links of a round up to some cost, as a graph of their squares.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::field::{Field, Point, RADIUS};
use super::patch::Patch;
use super::stage::Stage;
use super::trees::{Trees, subsets};
use crate::runtime::{Meter, Stop};

/// A link so far.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tip {
    /// Its last square, or `None` while it is out of the window.
    at: Option<Point>,
    has_been_out: bool,
    /// The holes whose branches have joined it.
    pub(super) fetched: usize,
    /// The spare holes that it has found on its way.
    pub(super) used: usize,
}

pub(super) struct Node {
    pub(super) tip: Tip,
    /// The least, in pawns on the link and steps of its branches.
    pub(super) cost: i32,
    /// Each node that leads here, at what cost, and with which holes on a new branch.
    sources: Vec<(usize, i32, usize)>,
}

pub(super) struct Links {
    pub(super) nodes: Vec<Node>,
    /// The nodes whose last square this is.
    by_square: FxHashMap<Point, Vec<usize>>,
}

impl Links {
    /// The links that begin beside a patch, keep off the king and the trail, may fetch some holes, and cost at most `most`.
    pub(super) fn new(
        field: &Field,
        trees: &Trees,
        stage: &Stage,
        start: &Patch,
        holes: usize,
        most: i32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let is_open = |point| {
            field.is_free(point)
                && point != stage.king
                && !stage.trail.has(point)
                && point.rings_from(stage.king) <= RADIUS
        };
        let is_rim = |point: &Point| point.rings_from(stage.king) == RADIUS;
        let first = start.near().map(Some).chain(start.far.map(|_| None));
        let first = first.map(|at| Tip { at, has_been_out: at.is_none(), fetched: 0, used: 0 });
        let mut nodes: Vec<Node> = first.map(|tip| Node { tip, cost: 0, sources: Vec::new() }).collect();
        let mut known: FxHashMap<Tip, usize> = nodes.iter().map(|node| node.tip).zip(0..).collect();
        let mut waiting: BinaryHeap<_> = (0..nodes.len()).map(|index| Reverse((0, index))).collect();
        let mut by_square = FxHashMap::<Point, Vec<usize>>::default();
        let mut steps = Vec::new();
        while let Some(Reverse((cost, index))) = waiting.pop() {
            let tip = nodes[index].tip;
            if cost > nodes[index].cost {
                continue;
            }
            meter.spend(4)?;
            let rim = tip.at.is_none().then(|| stage.king.window().filter(is_rim)).into_iter().flatten();
            for next in
                tip.at.into_iter().flat_map(Point::neighbours).chain(rim).filter(|&next| is_open(next))
            {
                steps.push((Tip { at: Some(next), ..tip }, 1, 0));
                steps.extend(
                    stage.use_spare(tip.used, next).map(|used| (Tip { at: Some(next), used, ..tip }, 0, 0)),
                );
            }
            if tip.at.as_ref().is_some_and(is_rim) && !tip.has_been_out {
                steps.push((Tip { at: None, has_been_out: true, ..tip }, 0, 0));
            }
            if let Some(root) = tip.at.filter(|&at| is_open(at)) {
                by_square.entry(root).or_default().push(index);
                let branch = |set| (Tip { fetched: tip.fetched + set, ..tip }, trees.steps(set, root), set);
                steps.extend(subsets(holes - tip.fetched).map(branch));
            }
            for (next, more, set) in steps.drain(..).filter(|step| cost + step.1 <= most) {
                let target = *known.entry(next).or_insert(nodes.len());
                if target == nodes.len() {
                    nodes.push(Node { tip: next, cost: i32::MAX, sources: Vec::new() });
                }
                nodes[target].sources.push((index, more, set));
                if cost + more < nodes[target].cost {
                    nodes[target].cost = cost + more;
                    waiting.push(Reverse((cost + more, target)));
                }
            }
        }
        Ok(Self { nodes, by_square })
    }

    pub(super) fn ending_on(&self, point: Point) -> &[usize] {
        self.by_square.get(&point).map_or(&[], Vec::as_slice)
    }

    /// Follows the links back from some nodes, each with what it may cost. `visit` sees each of their squares, and for a
    /// square at which a branch may join, its holes and the steps that it may have.
    pub(super) fn trace(&self, mut open: Vec<(usize, i32)>, mut visit: impl FnMut(Point, usize, i32)) {
        let mut most_costs = FxHashMap::default();
        while let Some((index, most)) = open.pop() {
            let node = &self.nodes[index];
            let before = most_costs.entry(index).or_insert(-1);
            if *before >= most {
                continue;
            }
            *before = most;
            for &(source, cost, holes) in
                node.sources.iter().filter(|step| self.nodes[step.0].cost + step.1 <= most)
            {
                node.tip.at.inspect(|&at| visit(at, holes, most - self.nodes[source].cost));
                open.push((source, most - cost));
            }
        }
    }
}
