//! Trees of horizontal and vertical segments, and their check.

use rustc_hash::FxHashMap;

use super::{Point, PointSet};
use crate::runtime::Error;

/// A horizontal or vertical edge of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    /// One end.
    pub from: Point,
    /// The other end.
    pub to: Point,
}

/// A rectilinear tree. Its segments meet only at their ends, and each of its points is such an end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub(super) segments: Vec<Segment>,
    pub(super) length: u64,
}

impl Tree {
    /// The segments; none for a single point.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The total length.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Checks that this is a rectilinear tree, that it holds all the points and that it has its stated length.
    pub(crate) fn check(&self, points: &PointSet) -> Result<(), Error> {
        let reject = |fault: String| Err(Error::Rejected(format!("the tree {fault}")));
        let mut unreached: FxHashMap<Point, Vec<Point>> = FxHashMap::default();
        unreached.insert(points.first(), Vec::new());
        for &Segment { from, to } in &self.segments {
            if (from.x == to.x) == (from.y == to.y) {
                return reject(format!("joins {from} to {to}, which is no horizontal or vertical segment"));
            }
            unreached.entry(from).or_default().push(to);
            unreached.entry(to).or_default().push(from);
        }
        if let Some(point) = points.points().iter().find(|point| !unreached.contains_key(point)) {
            return reject(format!("misses {point}"));
        }
        let ends = unreached.len();
        let mut frontier = vec![points.first()];
        while let Some(point) = frontier.pop() {
            frontier.extend(unreached.remove(&point).unwrap_or_default());
        }
        if let Some(point) = unreached.keys().min() {
            return reject(format!("does not join {point} to {}", points.first()));
        }
        if self.segments.len() >= ends {
            return reject("has a cycle".into());
        }
        let length: u64 = self.segments.iter().map(|segment| segment.from.distance(segment.to)).sum();
        if length != self.length {
            return reject(format!("has length {length}, not the stated {}", self.length));
        }
        Ok(())
    }
}
