//! A set of squares: some of the window around a king, and those of one rectangle that lie outside it.

use super::field::{Point, RADIUS};
use crate::certificate::records::{ensure, rejected};
use crate::game::Square;
use crate::runtime::Halt;

const SIDE: usize = 2 * RADIUS as usize + 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Patch {
    king: Point,
    rows: [u16; SIDE],
    /// The bottom-left and top-right squares of the rectangle.
    pub(super) far: Option<[Point; 2]>,
}

impl Patch {
    pub(super) fn empty(king: Point) -> Self {
        Self { king, rows: [0; SIDE], far: None }
    }

    pub(super) fn read(king: Point, text: &str) -> Result<Self, Halt> {
        let mut patch = Self::empty(king);
        let mut parts = text.split(':');
        let rows = parts.next().unwrap_or_default();
        ensure!(
            rows.ends_with('.') && rows.matches('.').count() <= SIDE,
            "expected up to {SIDE} rows, at `{text}`"
        );
        for (row, digits) in
            patch.rows.iter_mut().zip(rows.split('.')).filter(|(_, digits)| !digits.is_empty())
        {
            *row = u16::from_str_radix(digits, 16).unwrap_or(u16::MAX);
            ensure!(*row >> SIDE == 0, "expected a row of {SIDE} bits, at `{digits}`");
        }
        let corner = |name: &str| name.parse::<Square>().map(Point::from).map_err(rejected);
        match parts.take(3).map(corner).collect::<Result<Vec<_>, _>>()?[..] {
            [] => {}
            [low, high] if (0..=high.0).contains(&low.0) && (0..=high.1).contains(&low.1) => {
                patch.far = Some([low, high])
            }
            _ => return Err(rejected("expected the bottom-left and top-right squares of a rectangle")),
        }
        Ok(patch)
    }

    /// The row and the bit of a square of the window.
    fn bit(&self, point: Point) -> Option<(usize, u16)> {
        let Point(column, row) = point + Point(RADIUS - self.king.0, RADIUS - self.king.1);
        (point.rings_from(self.king) <= RADIUS).then(|| (row as usize, 1 << column))
    }

    pub(super) fn has(&self, point: Point) -> bool {
        self.bit(point).map_or_else(|| self.meets_far([point; 2]), |(row, bit)| self.rows[row] & bit != 0)
    }

    pub(super) fn meets_far(&self, [from, to]: [Point; 2]) -> bool {
        self.far
            .is_some_and(|[low, high]| low.0 <= to.0 && from.0 <= high.0 && low.1 <= to.1 && from.1 <= high.1)
    }

    /// The squares in the window.
    pub(super) fn near(&self) -> impl Iterator<Item = Point> {
        (-RADIUS..).zip(self.rows).flat_map(move |(y, row)| {
            let rests = std::iter::successors(Some(row), |rest| Some(rest & rest.checked_sub(1)?));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| self.king + Point(rest.trailing_zeros() as i32 - RADIUS, y))
        })
    }

    pub(super) fn insert(&mut self, point: Point) {
        match self.bit(point) {
            Some((row, bit)) => self.rows[row] |= bit,
            None => self.widen(point),
        }
    }

    fn widen(&mut self, Point(x, y): Point) {
        let [low, high] = self.far.unwrap_or([Point(x, y); 2]);
        self.far = Some([Point(low.0.min(x), low.1.min(y)), Point(high.0.max(x), high.1.max(y))]);
    }

    /// Adds a patch around the same king.
    pub(super) fn add(&mut self, other: &Self) {
        self.rows.iter_mut().zip(other.rows).for_each(|(row, more)| *row |= more);
        other.far.into_iter().flatten().for_each(|corner| self.widen(corner));
    }

    /// Whether it includes a patch around the same king.
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.rows.iter().zip(other.rows).all(|(row, less)| less & !row == 0)
            && other.far.into_iter().flatten().all(|corner| self.meets_far([corner; 2]))
    }

    /// The same squares around another king, or at least those that are `wanted`.
    pub(super) fn around(&self, king: Point, wanted: impl Fn(Point) -> bool) -> Self {
        let mut patch = Self { far: self.far, ..Self::empty(king) };
        let from_afar = self.far.iter().flat_map(|_| king.window()).filter(|&point| self.has(point));
        self.near().chain(from_afar).filter(|&point| wanted(point)).for_each(|point| patch.insert(point));
        patch
    }
}
