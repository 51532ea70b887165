//! The bounds that prune the search for a shortest tree. Each belongs to a subset of the points, and holds for every
//! subtree on that subset, wherever it ends.
//!
//! **A lower bound on the rest of the tree,** which must join the subtree's end to the points outside the subset. It
//! is the greatest of three: half the perimeter of their bounding box, half of a lower bound on a tour through them,
//! and their number less one.
//!
//! **An upper bound on the subtree.** Removing the subtree from a whole tree leaves all the other points connected.
//! Any forest that joins each point of the subset to some point outside it, an *attachment*, makes a whole tree
//! again. So a subtree that is longer than some attachment is not part of a shortest tree.

use super::Point;
use crate::format::enclose;

/// A set of points, by their places in the point set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Subset(u64);

impl Subset {
    pub(super) fn only(place: usize) -> Self {
        Self(1 << place)
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn size(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The points that are not in the subset, with their places.
    fn outside(self, points: &[Point]) -> impl Iterator<Item = (usize, Point)> + '_ {
        points.iter().copied().enumerate().filter(move |&(place, _)| !self.meets(Self::only(place)))
    }
}

/// A forest that joins each point of a subset to one of the points `to`, which lie outside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attachment {
    pub(super) length: u64,
    to: Subset,
}

impl Attachment {
    /// An attachment for the union of two disjoint subsets, from one for each. There is none if each might be
    /// attached only to the other.
    pub(super) fn joined((a, first): (Subset, Self), (b, second): (Subset, Self)) -> Option<Self> {
        let to = Subset(first.to.union(second.to).0 & !a.union(b).0);
        (!first.to.meets(b) || !second.to.meets(a)).then(|| Self { length: first.length + second.length, to })
    }
}

/// The bounds for one subset. It never holds the first point, so some point is always outside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    subset: Subset,
    /// The length of a minimum spanning tree of the points outside.
    spanning: u64,
    /// The bounding box of the points outside.
    corners: (Point, Point),
    /// The shortest connection from a point inside the subset to one outside.
    gap: Attachment,
    /// The shortest attachment found so far.
    pub(super) attachment: Option<Attachment>,
}

impl Bounds {
    pub(super) fn new(subset: Subset, points: &[Point]) -> Self {
        let outside = || subset.outside(points).map(|(_, point)| point);
        let gaps = Subset(!subset.0).outside(points).map(|(_, point)| nearest(point, subset, points));
        Self {
            subset,
            spanning: spanning_length(outside()),
            corners: outside().fold((points[0], points[0]), enclose),
            gap: gaps.min_by_key(|gap| gap.length).expect("a subset has a point"),
            attachment: None,
        }
    }

    /// Twice a lower bound on the length of a tree on `end` and the points outside.
    pub(super) fn twice_the_rest(&self, end: Point, points: &[Point]) -> u64 {
        let mut closest = u64::MAX;
        let mut second = u64::MAX;
        let mut others = 0;
        for (_, point) in self.subset.outside(points) {
            second = second.min(closest.max(point.distance(end)));
            closest = closest.min(point.distance(end));
            others += u64::from(point != end);
        }
        let tour = self.spanning + closest + if second == u64::MAX { closest } else { second };
        let (low, high) = enclose(self.corners, end);
        tour.max(2 * low.distance(high).max(others))
    }

    /// Whether a tree of this length on the subset can be part of a shortest tree.
    pub(super) fn allows(&self, length: u64) -> bool {
        self.attachment.is_none_or(|attachment| length <= attachment.length)
    }

    pub(super) fn learn(&mut self, attachment: Attachment) {
        if self.allows(attachment.length) {
            self.attachment = Some(attachment);
        }
    }

    /// Learns two attachments from a tree of this length on the subset and `end`, by extending it to a point outside.
    pub(super) fn learn_tree(&mut self, end: Point, length: u64, points: &[Point]) {
        for link in [self.gap, nearest(end, self.subset, points)] {
            self.learn(Attachment { length: length + link.length, to: link.to });
        }
    }
}

/// The connection from a point to the nearest one outside a subset.
fn nearest(from: Point, subset: Subset, points: &[Point]) -> Attachment {
    let ways = subset
        .outside(points)
        .map(|(place, to)| Attachment { length: from.distance(to), to: Subset::only(place) });
    ways.min_by_key(|way| way.length).expect("the first point is outside every subset")
}

/// The length of a minimum spanning tree, by Prim's algorithm.
pub(super) fn spanning_length(points: impl Iterator<Item = Point>) -> u64 {
    let mut waiting: Vec<(u64, Point)> = points.map(|point| (u64::MAX, point)).collect();
    let mut next = waiting.pop().map(|(_, point)| (0, point));
    let mut length = 0;
    while let Some((link, joined)) = next {
        length += link;
        for (link, point) in &mut waiting {
            *link = (*link).min(point.distance(joined));
        }
        next =
            (0..waiting.len()).min_by_key(|&place| waiting[place].0).map(|place| waiting.swap_remove(place));
    }
    length
}
