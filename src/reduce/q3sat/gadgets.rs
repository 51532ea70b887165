//! The gadgets. They are rebuilt from the paper's prose, and may differ from its figures.
//!
//! The white king enters each one behind a white pawn, and leaves it behind another.

use super::{Picture, Quantifier};
use crate::game::{MoveLimit, Position};
use crate::runtime::Error;

macro_rules! wasting {
    ($($name:literal)*) => { [$(include_str!(concat!("../../../instances/gadgets/wasting/", $name, ".pf"))),*] };
}

/// The move-wasting gadgets from three moves up.
const WASTING: [&str; 12] = wasting!("03" "04" "05" "06" "07" "08" "09" "10" "11" "12" "13" "14");

/// The pictures that the reduction stamps, and that the gadget lemmas are checked on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gadgets {
    /// For more than two moves: their number, and the gadget that wastes them.
    pub(super) wasting: Option<(u32, Position)>,
    /// Stretched by p. The king comes up the first column, walks the lowest row for true or the next for
    /// false, and leaves up the second-last column.
    pub(crate) existential: Picture,
    /// The same core, after one more column in which the king waits for Black's choice.
    pub(crate) universal: Picture,
    /// The universal gadget's right part, one row lower. Black leaves the pawn up for true, or moves it down
    /// for false. The row for the other value is then one hole short.
    pub(crate) choice: Picture,
    /// Stretched by the number of clauses. The king comes up the first column and leaves along the second row.
    pub(crate) bridge: Picture,
    /// The king comes along the top row, pushes down into a hole far below the middle column, and leaves
    /// along the second row.
    pub(crate) clause: Picture,
    /// Stretched by the number of clauses. Once the king is in, one move clears its way to the last column,
    /// where it pushes the black pawn off the top.
    pub(crate) reward: Picture,
    /// The black king threatens a pawn on every turn, and White needs both moves to save it.
    pub(crate) move_wasting: Picture,
}

impl Default for Gadgets {
    fn default() -> Self {
        Self {
            wasting: None,
            existential: Picture::new(
                "o~...o
                 o~..oo
                 .~oo..
                 .~o.oo
                 .~oooo",
            ),
            universal: Picture::new(
                "oo~...o
                 oo~..oo
                 o.~oo..
                 .o~o.oo
                 .o~oooo",
            ),
            choice: Picture::new(
                "oooo
                 oxoo
                 o.o.
                 oooo",
            ),
            bridge: Picture::new(
                ".ooooo
                 .o....
                 ..oooo*
                 ..oooo
                 ..oooo",
            ),
            clause: Picture::new(
                "...
                 .oo
                 .o.
                 .o.",
            ),
            reward: Picture::new(
                "##^
                 oox
                 ooo*
                 ..o
                 .o.
                 .oo",
            ),
            move_wasting: Picture::new(
                "##^^#
                 ##.o#
                 oo.Yo
                 ##vv#",
            ),
        }
    }
}

impl Gadgets {
    /// The gadgets for a game with this many moves a turn.
    pub fn for_moves(moves: MoveLimit) -> Result<Self, Error> {
        if moves == MoveLimit::STANDARD {
            return Ok(Self::default());
        }
        let file = moves.cap().checked_sub(3).and_then(|place| WASTING.get(place as usize));
        let missing = || Error::Usage(format!("no gadget is known that wastes {moves} moves a turn"));
        let drawing = file.ok_or_else(missing)?.splitn(3, '\n').last().unwrap_or_default();
        Ok(Self { wasting: Some((moves.cap(), drawing.parse()?)), ..Self::default() })
    }

    /// The gadget that the king walks through for a variable.
    pub(crate) fn variable(&self, quantifier: Quantifier) -> &Picture {
        match quantifier {
            Quantifier::Exists => &self.existential,
            Quantifier::Forall => &self.universal,
        }
    }
}

/// The holes that a variable's lower and upper rows must have outside its gadget.
pub(crate) fn row_holes(quantifier: Quantifier, p: u32) -> [u32; 2] {
    match quantifier {
        Quantifier::Exists => [p + 1, p],
        Quantifier::Forall => [p, p - 1],
    }
}
