//! Shortest rectilinear trees, by the Dijkstra-Steiner algorithm of Hougardy, Silvanus and Vygen.
//!
//! Some shortest tree lies on the Hanan grid, the horizontal and vertical lines through the points. Rooted at
//! the first point, each of its subtrees either extends a smaller one by a grid edge or joins two at a
//! crossing. The search builds subtrees in these two ways, in order of length plus a lower bound on the rest,
//! so the first whole tree to come up is a shortest one. This is A* search.
//!
//! ```text
//! + B +      A, B and C are the points, and the other crossings of their Hanan grid are marked +.
//! A + C      With A as the root, B and C are each extended to the crossing between A and C.
//! ```
//!
//! There they are joined, and the result is extended to A.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bounds::{Attachment, Bounds, Subset, spanning_length};
use super::{Point, PointSet, Segment, Tree};
use crate::runtime::{Budget, Error, Meter, Stop, limits};

/// A shortest rectilinear tree on the points.
///
/// The time grows exponentially with their number. Above 64 points the result is [`Stop::SolverGaveUp`].
pub fn shortest_tree(points: &PointSet, budget: &Budget) -> Result<Tree, Stop> {
    check_solvable(points).map_err(|_| Stop::SolverGaveUp)?;
    budget.check()?;
    match points.points() {
        [_] => Ok(Tree { segments: Vec::new(), length: 0 }),
        points => Search::new(points, budget).run(),
    }
}

/// Checks that [`shortest_tree`] takes this many points.
pub fn check_solvable(points: &PointSet) -> Result<(), Error> {
    let count = points.points().len();
    let limit = limits::TREE_POINTS;
    if count > limit {
        let cause = format!("there are {count} points, and the limit for finding a shortest tree is {limit}");
        return Err(Error::Limit(cause));
    }
    Ok(())
}

/// A tree on a subset of the points and on the crossing `end`.
#[derive(Clone, Copy)]
struct Subtree {
    end: usize,
    subset: Subset,
    length: u64,
    origin: Origin,
}

/// How a subtree was made from others, by their places in [`Search::subtrees`].
#[derive(Clone, Copy)]
enum Origin {
    Point,
    Extended(usize),
    Joined(usize, usize),
}

/// A crossing of the Hanan grid, with the subtrees that end there.
struct Crossing {
    point: Point,
    /// For each subset, the length of the shortest subtree so far.
    shortest: FxHashMap<Subset, u64>,
    /// The subtrees that have left the queue, and can be joined to later ones.
    expanded: Vec<(Subset, usize)>,
}

struct Search<'a> {
    points: &'a [Point],
    /// Row by row.
    grid: Vec<Crossing>,
    columns: usize,
    subtrees: Vec<Subtree>,
    bounds: FxHashMap<Subset, Bounds>,
    /// Twice the bound on a whole tree, the length so far, and the subtree.
    queue: BinaryHeap<(Reverse<u64>, u64, usize)>,
    /// An upper bound on a shortest tree: the length of a minimum spanning tree.
    ceiling: u64,
    meter: Meter<'a>,
}

impl<'a> Search<'a> {
    fn new(points: &'a [Point], budget: &'a Budget) -> Self {
        let lines = |axis: fn(&Point) -> i64| points.iter().map(axis).sorted().dedup().collect_vec();
        let xs = lines(|point| point.x);
        let ys = lines(|point| point.y);
        let crossing = |(&y, &x)| Crossing {
            point: Point { x, y },
            shortest: FxHashMap::default(),
            expanded: Vec::new(),
        };
        Self {
            points,
            grid: ys.iter().cartesian_product(&xs).map(crossing).collect(),
            columns: xs.len(),
            subtrees: Vec::new(),
            bounds: FxHashMap::default(),
            queue: BinaryHeap::new(),
            ceiling: spanning_length(points.iter().copied()),
            meter: Meter::new(budget),
        }
    }

    fn run(mut self) -> Result<Tree, Stop> {
        for end in 0..self.grid.len() {
            if let Some(place @ 1..) = self.points.iter().position(|&point| point == self.grid[end].point) {
                self.offer(
                    Subtree { end, subset: Subset::only(place), length: 0, origin: Origin::Point },
                    None,
                )?;
            }
        }
        while let Some((_, _, index)) = self.queue.pop() {
            self.meter.spend(4)?;
            let Subtree { end, subset, length, .. } = self.subtrees[index];
            let Crossing { point, ref shortest, .. } = self.grid[end];
            if point == self.points[0] && subset.size() + 1 == self.points.len() {
                return Ok(Tree { segments: self.segments(index), length });
            }
            let bounds = self.bounds.get_mut(&subset).expect("a queued subtree has bounds");
            if shortest[&subset] == length && bounds.allows(length) {
                bounds.learn_tree(point, length, self.points);
                self.extend(index)?;
                self.join(index)?;
            }
        }
        Err(Stop::SolverGaveUp)
    }

    fn extend(&mut self, index: usize) -> Result<(), Stop> {
        let Subtree { end: from, subset, length, .. } = self.subtrees[index];
        let beside = [
            (from % self.columns > 0).then(|| from - 1),
            ((from + 1) % self.columns > 0).then_some(from + 1),
            from.checked_sub(self.columns),
            Some(from + self.columns).filter(|&above| above < self.grid.len()),
        ];
        beside.into_iter().flatten().try_for_each(|end| {
            let length = length + self.grid[from].point.distance(self.grid[end].point);
            self.offer(Subtree { end, subset, length, origin: Origin::Extended(index) }, None)
        })
    }

    fn join(&mut self, index: usize) -> Result<(), Stop> {
        let Subtree { end, subset, length, .. } = self.subtrees[index];
        let own_attachment = self.bounds[&subset].attachment.map(|attachment| (subset, attachment));
        let mut expanded = std::mem::take(&mut self.grid[end].expanded);
        self.meter.spend(expanded.len() as u64 / 16)?;
        for &(others, partner) in expanded.iter().filter(|(others, _)| !others.meets(subset)) {
            let bounds = self.bounds[&others];
            let added = self.subtrees[partner].length;
            self.meter.spend(1)?;
            if bounds.allows(added) {
                let attachment = own_attachment
                    .zip(bounds.attachment)
                    .and_then(|(own, attachment)| Attachment::joined(own, (others, attachment)));
                let origin = Origin::Joined(index, partner);
                self.offer(
                    Subtree { end, subset: subset.union(others), length: length + added, origin },
                    attachment,
                )?;
            }
        }
        expanded.push((subset, index));
        self.grid[end].expanded = expanded;
        Ok(())
    }

    /// Queues a subtree, unless it is known to be no part of a shortest tree or no better than an earlier one.
    fn offer(&mut self, subtree: Subtree, attachment: Option<Attachment>) -> Result<(), Stop> {
        let Subtree { end, subset, length, .. } = subtree;
        let crossing = &mut self.grid[end];
        if attachment.is_some_and(|attachment| attachment.length < length) {
            return Ok(());
        }
        self.meter.spend(self.points.len() as u64)?;
        let bounds = self.bounds.entry(subset).or_insert_with(|| Bounds::new(subset, self.points));
        if let Some(attachment) = attachment {
            bounds.learn(attachment);
        }
        if bounds.allows(length) && crossing.shortest.get(&subset).is_none_or(|&known| length < known) {
            let twice_the_whole = 2 * length + bounds.twice_the_rest(crossing.point, self.points);
            if twice_the_whole <= 2 * self.ceiling {
                crossing.shortest.insert(subset, length);
                // Single points go first, so that a subtree which passes through one can take it up at once.
                let rank = if length == 0 { 0 } else { twice_the_whole };
                self.queue.push((Reverse(rank), length, self.subtrees.len()));
                self.subtrees.push(subtree);
            }
        }
        Ok(())
    }

    fn segments(&self, whole: usize) -> Vec<Segment> {
        let end = |index: usize| self.grid[self.subtrees[index].end].point;
        let mut segments = Vec::new();
        let mut parts = vec![whole];
        while let Some(index) = parts.pop() {
            match self.subtrees[index].origin {
                Origin::Point => {}
                Origin::Extended(part) => {
                    segments.push(Segment { from: end(index), to: end(part) });
                    parts.push(part);
                }
                Origin::Joined(first, second) => parts.extend([first, second]),
            }
        }
        segments
    }
}
