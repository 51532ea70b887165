//! The *field*: the board as the bound sees it. It has the free squares, the holes that are followed, and the
//! stands.
//!
//! Its arrays have a margin of closed squares all round, so that a window can be read at any square without a
//! test.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::holes::HoleSet;
use super::window::{Offset, RADIUS, Window};
use crate::certificate::candidates::MateCandidates;
use crate::game::{Area, Board, Cell, Direction, Square};

/// The margin of closed squares around the board, which keeps every window within the arrays.
const MARGIN: usize = RADIUS as usize + 1;

/// A square as an index into the arrays of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Place(u32);

impl Place {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A way to mate from a stand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    /// The number of holes between the stand and the enemy piece at the start of the turn.
    gaps: i32,
    /// Those gaps that are among the holes which the search follows.
    listed_gaps: HoleSet,
}

pub(super) struct Field<'a> {
    pub(super) board: &'a Board,
    /// The distance between a place and the one above it.
    pub(super) stride: usize,
    /// Whether each place is a square free of enemy pieces.
    pub(super) open: Vec<bool>,
    /// The same, with a bit for each place.
    open_bits: Vec<u16>,
    /// The holes that the search follows, in the order of their bits in a [`HoleSet`].
    holes: Vec<Place>,
    /// The stands, each with a goal for every direction in which it can mate.
    pub(super) goals: FxHashMap<Place, Vec<Goal>>,
}

impl<'a> Field<'a> {
    /// The length of the arrays for a board.
    pub(super) fn size(board: &Board) -> usize {
        (board.width() as usize + MARGIN) * (board.height() as usize + 2 * MARGIN) + MARGIN
    }

    /// The field of a position, in which only these holes are ever fetched.
    pub(super) fn new(candidates: &MateCandidates<'a>, holes: &[Cell]) -> Self {
        let grid = &candidates.grid;
        let board = candidates.grid.board;
        let open = vec![false; Self::size(board)];
        let open_bits = vec![0; Self::size(board) / 16 + 2];
        let stride = board.width() as usize + MARGIN;
        let mut field =
            Self { board, stride, open, open_bits, holes: Vec::new(), goals: FxHashMap::default() };
        for cell in board.cells().filter(|&cell| grid.is_free(cell)) {
            let index = field.place(cell).index();
            field.open[index] = true;
            field.open_bits[index / 16] |= 1 << (index % 16);
        }
        field.holes = holes.iter().map(|&hole| field.place(hole)).collect();
        for approach in &candidates.approaches {
            let mut goal = Goal { gaps: 0, listed_gaps: HoleSet::NONE };
            for &cell in approach.iter().filter(|&&cell| grid.is_free(cell)) {
                field.goals.entry(field.place(cell)).or_default().push(goal);
                goal.gaps += i32::from(grid.is_hole(cell));
                goal.listed_gaps.0 |= holes.iter().position(|&hole| hole == cell).map_or(0, |bit| 1 << bit);
            }
        }
        field
    }

    pub(super) fn place(&self, cell: Cell) -> Place {
        let square = self.board.square(cell);
        Place(((square.row() as usize + MARGIN) * self.stride + square.column() as usize + MARGIN) as u32)
    }

    /// The square of a place on the board.
    pub(super) fn square(&self, place: Place) -> Square {
        let index = place.0 - (MARGIN * self.stride + MARGIN) as u32;
        let stride = self.stride as u32;
        Square::new(index % stride, index / stride)
    }

    pub(super) fn cell(&self, place: Place) -> Cell {
        self.board.cell_in_box(self.square(place))
    }

    /// The squares at most so many rows and columns from a place.
    pub(super) fn area_around(&self, place: Place, radius: u32) -> Area {
        let square = self.square(place);
        Area { low: square, high: square }.grown(radius)
    }

    /// The places of each row of the board's bounding box.
    pub(super) fn rows(&self) -> Vec<Range<usize>> {
        let starts = (0..self.board.height() as usize).map(|row| (row + MARGIN) * self.stride + MARGIN);
        starts.map(|start| start..start + self.board.width() as usize).collect()
    }

    /// The places from the first row to the last.
    pub(super) fn span(&self) -> Range<usize> {
        MARGIN * self.stride..self.open.len() - MARGIN * self.stride
    }

    pub(super) fn at(&self, from: Place, offset: Offset) -> Place {
        Place(from.0.wrapping_add_signed(i32::from(offset.up) * self.stride as i32 + i32::from(offset.right)))
    }

    /// Where a place lies in the window around another, if it does.
    pub(super) fn offset(&self, centre: Place, place: Place) -> Option<Offset> {
        let from = self.square(centre);
        let to = self.square(place);
        let way =
            |from: u32, to: u32| (from.abs_diff(to) <= RADIUS as u32).then(|| to.wrapping_sub(from) as i8);
        Some(Offset { right: way(from.column(), to.column())?, up: way(from.row(), to.row())? })
    }

    pub(super) fn neighbours(&self, place: Place) -> impl Iterator<Item = Place> + '_ {
        let all = Direction::ALL.into_iter().map(move |direction| self.at(place, Offset::step(direction)));
        all.filter(|next| self.open[next.index()])
    }

    /// The free squares around a king, without its own.
    pub(super) fn window(&self, king: Place) -> Window {
        let all = Window::from_rows(|up| {
            let left = self.at(king, Offset { right: -RADIUS as i8, up: up as i8 }).index();
            let [low, high] = [0, 1].map(|word| u32::from(self.open_bits[left / 16 + word]));
            ((low | high << 16) >> (left % 16)) as u16
        });
        all - Window::single(Offset::CENTRE)
    }

    pub(super) fn all_holes(&self) -> HoleSet {
        HoleSet::first(self.holes.len())
    }

    pub(super) fn holes(&self, set: HoleSet) -> impl Iterator<Item = Place> + '_ {
        set.singles().map(|single| self.holes[single.0.trailing_zeros() as usize])
    }

    /// A lower bound on the moves of pawns that a mate from this square still takes: one for each gap that is
    /// not in the stock. It is `None` if the square is not a stand.
    pub(super) fn finish(&self, king: Place, stock: HoleSet) -> Option<i32> {
        let moves = |goal: &Goal| goal.gaps - HoleSet(goal.listed_gaps.0 & stock.0).count();
        self.goals.get(&king)?.iter().map(moves).min()
    }
}
