//! Points with whole coordinates.

use std::fmt;

use crate::runtime::{Error, limits};

/// A point of the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    /// Grows to the right.
    pub x: i64,
    /// Grows upwards.
    pub y: i64,
}

impl Point {
    pub(crate) fn distance(self, other: Self) -> u64 {
        self.x.abs_diff(other.x) + self.y.abs_diff(other.y)
    }
}

impl From<(i64, i64)> for Point {
    fn from((x, y): (i64, i64)) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// One or more distinct points.
///
/// It parses from any point format that holds one problem with whole coordinates, and displays as `x y` lines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PointSet {
    points: Vec<Point>,
}

impl PointSet {
    /// The set of these points, in which a repeated point counts once. It fails without points, or above
    /// the limits on their number and coordinates.
    pub fn new(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self, Error> {
        let mut points: Vec<Point> = points.into_iter().map(Into::into).collect();
        points.sort_unstable_by_key(|point| (point.y, point.x));
        points.dedup();
        let too_far =
            |point: &&Point| point.x.unsigned_abs().max(point.y.unsigned_abs()) > limits::COORDINATE;
        if let Some(point) = points.iter().find(too_far) {
            let limit = limits::COORDINATE;
            return Err(Error::Limit(format!("{point} has a coordinate beyond the limit of {limit}")));
        }
        match points.len() {
            0 => Err(Error::Usage("a point set needs at least one point".into())),
            1..=limits::POINTS => Ok(Self { points }),
            count => {
                Err(Error::Limit(format!("there are {count} points, and the limit is {}", limits::POINTS)))
            }
        }
    }

    /// The points, row by row from the bottom left.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The leftmost of the lowest points.
    pub(crate) fn first(&self) -> Point {
        self.points[0]
    }

    /// The bottom-left and top-right corners of the bounding box.
    pub(crate) fn corners(&self) -> (Point, Point) {
        self.points.iter().fold((self.first(), self.first()), |corners, &point| enclose(corners, point))
    }
}

/// The corners of a box, widened to hold a point.
pub(crate) fn enclose((low, high): (Point, Point), Point { x, y }: Point) -> (Point, Point) {
    (Point { x: low.x.min(x), y: low.y.min(y) }, Point { x: high.x.max(x), y: high.y.max(y) })
}
