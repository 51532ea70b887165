//! The board as the search sees it: open squares, the holes that may take part, and where a king mates.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::window::{Offset, RADIUS, Window};
use crate::direct::bound::Survey;
use crate::direct::classes::Stand;
use crate::game::{Board, Cell, Direction, Position, Square};

/// The margin of closed squares around the board, which keeps every window within the arrays.
const MARGIN: usize = RADIUS as usize + 1;

/// A square as an index into the arrays of a [`Floor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Place(u32);

impl Place {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Some of a floor's holes, each named by where it is at the start of the turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct HoleSet(u16);

impl HoleSet {
    pub(super) const NONE: Self = Self(0);

    pub(super) fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    pub(super) fn count(self) -> i32 {
        self.0.count_ones() as i32
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn singles(self) -> impl Iterator<Item = Self> {
        (0..u16::BITS).map(|hole| Self(1 << hole)).filter(move |single| single.0 & self.0 != 0)
    }

    /// The subsets other than the empty one, each after all its own.
    pub(super) fn subsets(self) -> impl Iterator<Item = Self> {
        let next = move |set: &Self| Some(Self(set.0.wrapping_sub(self.0) & self.0)).filter(|x| x.0 != 0);
        std::iter::successors(next(&Self::NONE), next)
    }

    /// Each way to cut the set in two, once.
    pub(super) fn splits(self) -> impl Iterator<Item = (Self, Self)> {
        Self(self.0 & self.0.wrapping_sub(1)).subsets().map(move |part| (part, self.without(part)))
    }
}

/// A way to mate from a square.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) direction: Direction,
    /// The holes between the square and the enemy piece.
    pub(super) gaps: HoleSet,
}

pub(super) struct Floor<'a> {
    board: &'a Board,
    /// The distance between a place and the one above it.
    pub(super) stride: usize,
    /// Whether each place is a square free of enemy pieces.
    pub(super) open: Vec<bool>,
    /// From each place, the fewest pieces on the rest of a way to a goal.
    pub(super) pieces_ahead: Vec<i16>,
    holes: Vec<Place>,
    pub(super) goals: FxHashMap<Place, Vec<Goal>>,
}

impl<'a> Floor<'a> {
    /// The length of the arrays for a board.
    pub(super) fn size(board: &Board) -> usize {
        (board.width() as usize + MARGIN) * (board.height() as usize + 2 * MARGIN) + MARGIN
    }

    /// Holes that are not listed count as pieces.
    pub(super) fn new(position: &'a Position, holes: &[Cell], survey: &Survey) -> Self {
        let (board, enemy) = (position.board(), position.mover().other());
        let (stride, open) = (board.width() as usize + MARGIN, vec![false; Self::size(board)]);
        let mut floor = Self {
            board,
            stride,
            pieces_ahead: vec![0; open.len()],
            open,
            holes: Vec::new(),
            goals: FxHashMap::default(),
        };
        for cell in board.cells() {
            let place = floor.place(cell);
            floor.open[place.index()] = !position.holds(cell, enemy);
            let pieces = survey.to_stand[cell.index()].saturating_sub(1).min(i16::MAX as u32);
            floor.pieces_ahead[place.index()] = pieces as i16;
        }
        floor.holes = holes.iter().map(|&hole| floor.place(hole)).collect();
        for &Stand { cell, direction, .. } in &survey.stands {
            let ahead = board.ray(cell, direction).filter_map(|cell| holes.iter().position(|&x| x == cell));
            let gaps = HoleSet(ahead.map(|hole| 1 << hole).sum());
            floor.goals.entry(floor.place(cell)).or_default().push(Goal { direction, gaps });
        }
        floor
    }

    pub(super) fn place(&self, cell: Cell) -> Place {
        let square = self.board.square(cell);
        Place(((square.row() as usize + MARGIN) * self.stride + square.column() as usize + MARGIN) as u32)
    }

    /// The square of a place on the board.
    pub(super) fn square(&self, place: Place) -> Square {
        let index = place.index() - MARGIN * self.stride - MARGIN;
        Square::new((index % self.stride) as u32, (index / self.stride) as u32)
    }

    pub(super) fn cell(&self, place: Place) -> Cell {
        self.board.cell_in_box(self.square(place))
    }

    /// The places of each row of the board's bounding box.
    pub(super) fn rows(&self) -> Vec<std::ops::Range<usize>> {
        let starts = (0..self.board.height() as usize).map(|row| (row + MARGIN) * self.stride + MARGIN);
        starts.map(|start| start..start + self.board.width() as usize).collect_vec()
    }

    /// The places from the first row to the last.
    pub(super) fn span(&self) -> std::ops::Range<usize> {
        MARGIN * self.stride..self.open.len() - MARGIN * self.stride
    }

    pub(super) fn at(&self, from: Place, offset: Offset) -> Place {
        Place(from.0.wrapping_add_signed(i32::from(offset.up) * self.stride as i32 + i32::from(offset.right)))
    }

    pub(super) fn neighbours(&self, place: Place) -> impl Iterator<Item = Place> + '_ {
        let all = Direction::ALL.into_iter().map(move |direction| self.at(place, Offset::step(direction)));
        all.filter(|next| self.open[next.index()])
    }

    /// The open squares around a king.
    pub(super) fn window(&self, king: Place) -> Window {
        let all = Window::from_rows(|up| {
            let left = self.at(king, Offset { right: -RADIUS as i8, up: up as i8 }).index();
            self.open[left..=left + 2 * RADIUS as usize]
                .iter()
                .rfold(0, |row, &open| row << 1 | u16::from(open))
        });
        all - Window::single(Offset::CENTRE)
    }

    pub(super) fn all_holes(&self) -> HoleSet {
        HoleSet::first(self.holes.len())
    }

    pub(super) fn holes(&self, set: HoleSet) -> impl Iterator<Item = Place> + '_ {
        set.singles().map(|single| self.holes[single.0.trailing_zeros() as usize])
    }

    /// The best mate from a square for a king that has fetched these holes, and the moves that it still takes: one
    /// for each other hole in front of the king.
    pub(super) fn finish(&self, king: Place, pool: HoleSet) -> Option<(i32, Direction)> {
        self.goals.get(&king)?.iter().map(|goal| (goal.gaps.without(pool).count(), goal.direction)).min()
    }
}
