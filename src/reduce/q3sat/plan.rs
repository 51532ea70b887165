//! Where each gadget goes: the way into one lies just beyond the way out of the one before.
//!
//! ```text
//!                bridge  clause
//!                |             clause
//!                |                   reward
//!       variable  choice  connection         overflow
//! variable        choice  connection         overflow
//! king
//! three rows of pawns                                 move-wasting
//! ```

use super::{Formula, Gadgets};
use crate::gadget::{Drawing, Role};
use crate::game::{Area, Direction, Square};
use crate::runtime::{Error, limits};

/// A drawing with the place on the board of its bottom-left corner, which need not be on the board itself.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub(super) drawing: Drawing<'a>,
    corner: (i64, i64),
}

impl Placed<'_> {
    /// Where a square of the drawing lies on the board. [`Plan::new`] has checked that every one of them is on it.
    pub(super) fn place(self, square: Square) -> Square {
        let (column, row) = (i64::from(square.column()), i64::from(square.row()));
        Square::new((self.corner.0 + column) as u32, (self.corner.1 + row) as u32)
    }

    pub(super) fn door(self, name: &str) -> Square {
        self.place(self.drawing.door(name))
    }

    /// The area of the drawing, or of its left part.
    pub(super) fn area(self) -> Area {
        let Area { low, high } = self.drawing.parts()[0];
        Area { low: self.place(low), high: self.place(high) }
    }

    /// The same rows, with the drawing's right part from this column on.
    pub(super) fn with_right_part_at(self, column: u32) -> Option<(Self, Area)> {
        let part = *self.drawing.parts().get(1)?;
        Some((
            Self { corner: (i64::from(column) - i64::from(part.low.column()), self.corner.1), ..self },
            part,
        ))
    }
}

/// The place of every gadget that the king passes through.
pub(super) struct Plan<'a> {
    /// In the order of the formula's prefix.
    pub(super) variables: Vec<Placed<'a>>,
    pub(super) bridge: Placed<'a>,
    /// The formula's clauses, and then the padding.
    pub(super) clauses: Vec<Placed<'a>>,
    pub(super) reward: Placed<'a>,
    /// The columns and rows that these need.
    pub(super) width: u32,
    pub(super) height: u32,
}

impl<'a> Plan<'a> {
    /// Places the gadgets for a normalised formula, and `clauses` clause gadgets, from the white king on.
    pub(super) fn new(
        gadgets: &'a Gadgets,
        formula: &Formula,
        clauses: u32,
        king: Square,
    ) -> Result<Self, Error> {
        let mut next = king.neighbour(Direction::Up).unwrap_or(king);
        let mut size = (0, 0);
        let mut place = |drawing: Drawing<'a>, exit: Option<Direction>| {
            let offset =
                |axis: fn(Square) -> u32| i64::from(axis(next)) - i64::from(axis(drawing.door("in")));
            let placed = Placed { drawing, corner: (offset(Square::column), offset(Square::row)) };
            if placed.corner.0 < 0 || placed.corner.1 < 0 {
                return Err(Error::Usage("a gadget would lie beyond the left or bottom of the board".into()));
            }
            let columns = drawing.parts().first().map_or(0, |part| part.high.column()) + 1;
            size.0 = size.0.max(placed.corner.0 as u64 + u64::from(columns));
            size.1 = size.1.max(placed.corner.1 as u64 + u64::from(drawing.height()));
            limits::check_board(size.0, size.1)?;
            next = exit.and_then(|side| placed.door("out").neighbour(side)).unwrap_or(next);
            Ok(placed)
        };
        let p = formula.stretch();
        let variables =
            formula.prefix.iter().map(|entry| place(gadgets.variable(entry.0).at(p), Some(Direction::Up)));
        let variables = variables.collect::<Result<_, _>>()?;
        let bridge = place(gadgets.passage(Role::Bridge).at(clauses), Some(Direction::Right))?;
        let placed = (0..clauses).map(|_| place(gadgets.passage(Role::Clause).at(1), Some(Direction::Right)));
        let placed = placed.collect::<Result<_, _>>()?;
        let reward = place(gadgets.passage(Role::Reward).at(clauses), None)?;
        Ok(Self { variables, bridge, clauses: placed, reward, width: size.0 as u32, height: size.1 as u32 })
    }
}
