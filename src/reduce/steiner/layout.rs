//! The board for a point set. With two points it is:
//!
//! ```text
//! oooo.oo   the plaza: white pawns, with a hole at each point
//! o.ooooo
//! xoxxxxx   the gate, under the first point
//! YooOxxx   the alley: one white pawn for each point, then the white king
//! xxxxxxx   the only open edge is below the gate's column
//! ```

use super::{Point, PointSet, Segment, Tree};
use crate::format::{Instance, Mark, Scale, Source};
use crate::game::{Colour, Direction, MoveLimit, Piece, Setup, Square, Tile};
use crate::runtime::{Error, limits};

const ALLEY_ROW: u32 = 1;
const GATE_ROW: u32 = 2;
/// Where the bottom-left corner of the points' bounding box goes.
const CORNER: Square = Square::new(1, 3);

/// The moves that a winning turn needs beyond the length of its tree.
pub(crate) const EXTRA_MOVES: u64 = 3;

/// The board of a point set, on which White mates in `length` + 3 moves exactly if a tree of `length` exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SteinerBoard {
    instance: Instance,
    pub(super) plan: Plan,
}

/// Builds the board that asks whether the points have a tree of at most this length.
pub fn board(points: &PointSet, length: u64) -> Result<SteinerBoard, Error> {
    let (width, height) = check_size(points)?;
    let plan = Plan { points: points.clone(), corners: points.corners() };
    let gate = plan.gate();
    let king = plan.king();
    let mut setup = Setup::new(width, height, Tile::Piece(Piece::pawn(Colour::White)));
    for square in setup.places().take_while(|square| square.row() <= GATE_ROW) {
        setup.set(square, Tile::Piece(Piece::pawn(Colour::Black)));
    }
    for square in plan.alley().chain([gate]) {
        setup.set(square, Tile::Piece(Piece::pawn(Colour::White)));
    }
    for square in points.points().iter().filter_map(|&point| plan.square(point)) {
        setup.set(square, Tile::Empty);
    }
    setup.set(king, Tile::Piece(Piece::king(Colour::White)));
    setup.set(Square::new(gate.column() - 1, ALLEY_ROW), Tile::Anchored(Colour::Black));
    setup.open(plan.target(), Direction::Down);

    let mut instance = Instance::from(setup.build().expect("the board has squares and one anchor"));
    instance.moves = Some(MoveLimit::AtMost(length.saturating_add(EXTRA_MOVES)));
    instance.comments = vec![
        format!("White can mate exactly if the holes have a rectilinear tree of length at most {length}"),
        format!("{CORNER} is the point {}", plan.corners.0),
    ];
    Ok(SteinerBoard { instance, plan })
}

/// The width and height of the points' board, if they are within the limit.
pub(crate) fn check_size(points: &PointSet) -> Result<(u32, u32), Error> {
    let (low, high) = points.corners();
    let width = u64::from(CORNER.column()) + high.x.abs_diff(low.x) + 1 + points.points().len() as u64;
    limits::check_board(width, u64::from(CORNER.row()) + high.y.abs_diff(low.y) + 1)
}

/// Fails if the board of these points would be too large. The error names the file that they were read from, and its
/// [remedy](Error::remedy) is a scale that would do, given the one at which they were read.
pub fn check_size_at(points: &PointSet, scale: Scale, file_name: &str) -> Result<(), Error> {
    check_size(points).map(drop).map_err(|cause| {
        let (low, high) = points.corners();
        let span = high.x.abs_diff(low.x).max(high.y.abs_diff(low.y));
        let remedy = scale.narrowed(span as f64, points.points().len());
        Source::new(file_name, "").error(cause).with_remedy(remedy).into()
    })
}

impl SteinerBoard {
    /// The position, with its limit on moves.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The same board, whose pictures show this tree. Segments that leave the board are left out.
    pub fn with_tree(mut self, tree: &Tree) -> Self {
        let mark = |&Segment { from, to }| {
            Some(Mark::Segment { from: self.plan.square(from)?, to: self.plan.square(to)? })
        };
        self.instance.marks = tree.segments().iter().filter_map(mark).collect();
        self
    }
}

/// Where the parts of the board are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub(super) points: PointSet,
    corners: (Point, Point),
}

impl Plan {
    /// The square of the plaza for a point of the plane, if it has one.
    pub(super) fn square(&self, point: Point) -> Option<Square> {
        let (low, high) = self.corners;
        let columns = low.x - i64::from(CORNER.column())..=high.x + self.points.points().len() as i64;
        (columns.contains(&point.x) && (low.y..=high.y).contains(&point.y))
            .then(|| Square::new((point.x - columns.start()) as u32, (point.y - low.y) as u32 + CORNER.row()))
    }

    /// The point of the plane for a square, unless that lies below the plaza.
    pub(super) fn point(&self, square: Square) -> Option<Point> {
        let low = self.corners.0;
        let up = square.row().checked_sub(CORNER.row())?;
        Some(Point {
            x: low.x + i64::from(square.column()) - i64::from(CORNER.column()),
            y: low.y + i64::from(up),
        })
    }

    /// The square between the plaza and the alley.
    pub(super) fn gate(&self) -> Square {
        Square::new(CORNER.column() + (self.points.first().x - self.corners.0.x) as u32, GATE_ROW)
    }

    /// The alley's squares, from the gate to the king.
    pub(super) fn alley(&self) -> impl DoubleEndedIterator<Item = Square> + use<> {
        (self.gate().column()..self.king().column()).map(|column| Square::new(column, ALLEY_ROW))
    }

    pub(super) fn king(&self) -> Square {
        Square::new(self.gate().column() + self.points.points().len() as u32, ALLEY_ROW)
    }

    /// The black pawn at the open edge.
    pub(super) fn target(&self) -> Square {
        Square::new(self.gate().column(), 0)
    }
}
