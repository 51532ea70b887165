//! Clauses that require a path of holes between the two ends of a move.
//!
//! There are two encodings. With few holes every path is short, so it is stated by *layers*: layer 0 is the start,
//! and each square of layer j is empty and is in or next to layer j − 1. The last layer is the end. With more holes,
//! the path is stated by its *edges*, whose number does not depend on its length.
//!
//! ```text
//!    the board    layers     edges
//! 2  O . o        0 1        → ↓        The king moves from a2 to c1.
//! 1  o . .          2 3        →
//!    a b c        a b c      a b c
//! ```

use std::fmt;

use smallvec::SmallVec;

use super::builder::Builder;
use super::frame::{Frame, Plane};
use crate::encode::cnf::Lit;
use crate::game::{Board, Cell, Direction};

/// Above this many holes, edges take fewer clauses than layers.
const MOST_LAYERS: usize = 5;

/// The start and the end of a move, each of which holds on at most one of the cells.
pub(super) struct Ends<'a> {
    pub(super) board: &'a Board,
    pub(super) cells: &'a [Cell],
    pub(super) from: &'a Plane,
    /// A square that cannot be the end cannot be crossed either.
    pub(super) to: &'a Plane,
}

impl Ends<'_> {
    /// Requires a path of empty squares from the start to the end, if the move is made. The cells must have at most
    /// `holes` holes in `frame`.
    pub(super) fn join(&self, builder: &mut Builder, frame: &Frame, holes: usize, name: fmt::Arguments<'_>) {
        let keep_empty = |builder: &mut Builder, plane: &Plane| {
            for &cell in self.cells {
                builder.clause([!plane[cell], !frame.own[cell]]);
                builder.clause([!plane[cell], !frame.foe[cell]]);
            }
        };
        if holes > MOST_LAYERS {
            let entered = self.by_edges(builder, name);
            return keep_empty(builder, &entered);
        }
        let mut inner = self.from.clone();
        for steps in 1..holes {
            let layer = Plane::on(self.board, self.cells, |cell| {
                let square = self.board.square(cell);
                builder.fresh_if(self.to[cell] != Lit::FALSE, format_args!("{name} {square} in {steps}"))
            });
            self.surround(builder, &inner, &layer, steps > 1);
            keep_empty(builder, &layer);
            inner = layer;
        }
        self.surround(builder, &inner, self.to, holes > 1);
        keep_empty(builder, self.to);
    }

    /// Requires each square of `outer` to be next to a square of `inner`. If it `may_stay`, being in `inner` is
    /// enough too.
    fn surround(&self, builder: &mut Builder, inner: &Plane, outer: &Plane, may_stay: bool) {
        for &cell in self.cells {
            let sources = self.board.neighbours(cell).chain(may_stay.then_some(cell));
            builder.clause(sources.map(|source| inner[source]).chain([!outer[cell]]));
        }
    }

    /// States the path by its edges, and returns the squares that it enters.
    ///
    /// No square is entered twice, and the start is never entered. So the path cannot loop, and must reach the end. A
    /// model may also have cycles apart from the path, which do no harm.
    fn by_edges(&self, builder: &mut Builder, name: fmt::Arguments<'_>) -> Plane {
        let &Self { board, cells, from, to } = self;
        let passable = |cell: Cell| to[cell] != Lit::FALSE;
        let edges = Direction::ALL.map(|direction| {
            Plane::on(board, cells, |cell| {
                let possible =
                    (passable(cell) || from[cell] != Lit::FALSE) && passable(board.beside(cell, direction));
                builder.fresh_if(possible, format_args!("{name} leaves {} {direction}", board.square(cell)))
            })
        });
        Plane::on(board, cells, |cell| {
            let outgoing = Direction::ALL.map(|side| edges[side.index()][cell]);
            let incoming =
                Direction::ALL.map(|side| edges[side.opposite().index()][board.beside(cell, side)]);
            let entered = builder.or(incoming, format_args!("{name} enters {}", board.square(cell)));
            builder.pairwise_exclusive(&incoming);
            builder.pairwise_exclusive(&outgoing);
            builder.clause([!from[cell], !entered]);
            builder.clause([!to[cell], entered]);
            for reached in [from[cell], entered] {
                let onwards: SmallVec<[Lit; 6]> = [!reached, to[cell]].into_iter().chain(outgoing).collect();
                builder.clause(onwards);
            }
            for (leaving, coming) in outgoing.into_iter().zip(incoming) {
                builder.clause([!leaving, from[cell], entered]);
                builder.clause([!leaving, !to[cell]]);
                builder.clause([!leaving, !coming]);
            }
            entered
        })
    }
}
