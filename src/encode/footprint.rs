//! Implied counting constraints, for long turns on boards with few holes.
//!
//! The moves alone hide two facts from a solver. A turn of k moves vacates at most k squares. And the holes
//! around the line, at any time, all come from regions that vacated squares join to it. Stated as clauses, they
//! let the solver reason about where the turn goes without trying the orders of its moves.

use itertools::Itertools;

use super::builder::Builder;
use super::scope::Scope;
use super::step::{self, Frame, Move, Plane};
use crate::encode::cnf::{Lit, Model};
use crate::game::{Board, Cell, Square};

/// Shorter turns are easy without these constraints, and more holes make them too large to pay.
const FEWEST_MOVES: u32 = 6;
const MOST_HOLES: usize = 16;

pub(crate) struct Footprint {
    /// The square is empty at some time.
    touched: Plane,
    /// Touched squares join it to the pusher's square.
    linked: Plane,
    /// Unary counts of the pieces touched, and of the holes that are not linked.
    vacated: Vec<Lit>,
    unlinked: Vec<Lit>,
    /// The squares in the order in which their holes are counted.
    order: Vec<Cell>,
}

fn holes(scope: &Scope) -> Vec<Cell> {
    scope.cells.iter().copied().filter(|&cell| scope.position.is_hole(cell)).collect()
}

impl Footprint {
    pub(super) fn suits(scope: &Scope) -> bool {
        scope.moves >= FEWEST_MOVES && (1..=MOST_HOLES).contains(&holes(scope).len())
    }

    /// `stands` says from which square the king pushes.
    pub(super) fn new(builder: &mut Builder, scope: &Scope, stands: &Plane) -> Self {
        let (board, cells, holes) = (scope.board(), &scope.cells[..], holes(scope));
        let touched = Plane::on(board, cells, |cell| match holes.contains(&cell) {
            true => Lit::TRUE,
            false => builder.fresh(format_args!("touched {}", board.square(cell))),
        });
        let linked =
            Plane::on(board, cells, |cell| builder.fresh(format_args!("linked {}", board.square(cell))));
        for &cell in cells {
            builder.clause([!linked[cell], touched[cell]]);
            for cause in board.neighbours(cell).map(|next| linked[next]).chain([stands[cell]]) {
                builder.clause([!cause, !touched[cell], linked[cell]]);
            }
        }
        // The king that pushes has come over touched squares, or has never moved.
        let kings = scope.position.pushers().filter(|&king| touched[king] != Lit::FALSE).collect_vec();
        let origin = Plane::on(board, &kings, |x| builder.fresh(format_args!("origin {}", board.square(x))));
        builder.clause(scope.position.pushers().flat_map(|king| [origin[king], stands[king]]));
        kings.iter().for_each(|&king| builder.clause([!origin[king], linked[king]]));
        let passable = |cell| touched[cell] != Lit::FALSE;
        let route =
            step::path(builder, board, cells, &origin, stands, passable, format_args!("king's route"));
        cells.iter().for_each(|&cell| builder.clause([!route[cell], linked[cell]]));
        let mut unlinked = Vec::new();
        for &hole in &holes {
            unlinked = builder.add(&unlinked, &[!linked[hole]], holes.len(), format_args!("unlinked holes"));
            // Adjacent holes are linked together, so one route does for both.
            if !board.neighbours(hole).any(|next| next < hole && holes.contains(&next)) {
                let from = Plane::on(board, &[hole], |_| linked[hole]);
                let name = board.square(hole);
                let route =
                    step::path(builder, board, cells, &from, stands, passable, format_args!("route {name}"));
                cells.iter().for_each(|&cell| builder.clause([!route[cell], linked[cell]]));
            }
        }
        let mut pieces = cells.iter().copied().filter(|cell| !holes.contains(cell)).collect_vec();
        let vacated = count(builder, board, &touched, &mut pieces, scope.moves as usize + 1);
        let order = cells
            .iter()
            .copied()
            .sorted_by_key(|cell| std::cmp::Reverse(scope.crowned[cell.index()]))
            .collect();
        Self { touched, linked, vacated, unlinked, order }
    }

    /// `frame` is the position after the move.
    pub(super) fn add_move(&mut self, builder: &mut Builder, chosen: &Move, frame: &Frame) {
        let (total, step) = (self.unlinked.len(), chosen.step);
        let mut holes = self.unlinked.clone();
        for &cell in self.order.iter().filter(|&&cell| frame.own[cell] != Lit::TRUE) {
            builder.clause([frame.own[cell], self.touched[cell]]);
            let square = chosen.board.square(cell);
            let here = builder
                .and(&[self.linked[cell], !frame.own[cell]], format_args!("linked hole {step} {square}"));
            builder.clause([!here, !holes[total - 1]]);
            holes = builder.add(&holes, &[here], total, format_args!("holes {step} up to {square}"));
        }
    }

    /// Entry `i` is implied if more than `i` holes take no part in the turn.
    pub(crate) fn unlinked(&self) -> &[Lit] {
        &self.unlinked
    }

    /// The squares that are linked in a model.
    pub(crate) fn squares(&self, model: &Model) -> Vec<Cell> {
        self.order.iter().copied().filter(|&cell| model.holds(self.linked[cell])).sorted().collect()
    }

    pub(super) fn limit(&self, builder: &mut Builder, guard: Lit, moves: u32) {
        if let Some(&too_many) = self.vacated.get(moves as usize) {
            builder.clause([!guard, !too_many]);
        }
    }
}

/// Counts over halves of the board, so that each partial count is about one rectangle.
fn count(builder: &mut Builder, board: &Board, plane: &Plane, cells: &mut [Cell], most: usize) -> Vec<Lit> {
    if cells.len() < 2 {
        return plane.over(cells).collect();
    }
    let extent = |axis: fn(Square) -> u32| {
        let (low, high) =
            cells.iter().map(|&cell| axis(board.square(cell))).minmax().into_option().unwrap_or_default();
        (high - low, low.midpoint(high), axis)
    };
    let (across, up) = (extent(Square::column), extent(Square::row));
    let (_, middle, axis) = if across.0 > up.0 { across } else { up };
    cells.sort_by_key(|&cell| (axis(board.square(cell)), cell));
    let (first, last) = (board.square(cells[0]), board.square(cells[cells.len() - 1]));
    let (low, high) = cells.split_at_mut(cells.partition_point(|&cell| axis(board.square(cell)) <= middle));
    let (low, high) = (count(builder, board, plane, low, most), count(builder, board, plane, high, most));
    builder.add(&low, &high, most, format_args!("touched between {first} and {last}"))
}
