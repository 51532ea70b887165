//! The lemmas of the core, which is the existential gadget once the king is in, and of the universal gadget.
//!
//! The gadget lies in a sea of pawns. The only holes outside it are one above its exit, and those that the
//! layout leaves in its two rows.

use itertools::Itertools;

use super::walk::{Black, PAWN, Walk, entering};
use super::{Checked, Doubt, Tally, require};
use crate::game::{Area, Colour, Piece, Position, Setup, Square, Tile};
use crate::reduce::q3sat::{Gadgets, Quantifier, row_holes};

pub(super) fn check_core(gadgets: &Gadgets, p: u32, tally: &mut Tally<'_>) -> Checked {
    let rig = Rig::new(gadgets, Quantifier::Exists, p)?;
    let values = rig.exits(&rig.start, tally)?;
    require(values == [false, true], || format!("the exits set the values {values:?}, not one each"))
}

pub(super) fn check_universal(gadgets: &Gadgets, p: u32, tally: &mut Tally<'_>) -> Checked {
    let rig = Rig::new(gadgets, Quantifier::Forall, p)?;
    let walk = Walk::explore(&rig.start, Black::Moves, tally, |_, king, _| Ok(king == rig.exit))?;
    let [(_, choices)] = &walk.states[0].pushes[..] else {
        return Err(Doubt::Refuted("the king's push into the gadget is not forced".into()));
    };
    let exits = choices.iter().map(|&choice| rig.exits(&walk.states[choice].position, tally));
    let exits: Vec<Vec<bool>> = exits.try_collect()?;
    for value in [false, true] {
        require(exits.contains(&vec![value]), || format!("Black cannot force the value {value}"))?;
    }
    let leaves = walk.forced(|end| rig.value(&end.position).is_ok())[0];
    require(leaves, || "Black can keep White from leaving with a value".into())
}

struct Rig {
    start: Position,
    gadget: Area,
    /// The king's last square in the gadget.
    exit: Square,
    /// The holes of the lower row and of the upper row.
    holes: [Vec<Square>; 2],
}

impl Rig {
    fn new(gadgets: &Gadgets, quantifier: Quantifier, p: u32) -> Checked<Self> {
        let (picture, low) = (gadgets.variable(quantifier), Square::new(1, 2));
        let choice = low.column() + picture.width(p);
        let first_hole = choice + gadgets.choice.width(0) + 1;
        let mut setup = Setup::new(first_hole + p + 2, low.row() + picture.height(p) + 2, PAWN);
        let gadget = picture.stamp(&mut setup, low, p);
        if quantifier == Quantifier::Forall {
            gadgets.choice.stamp(&mut setup, Square::new(choice, low.row() - 1), 0);
        }
        let counts = row_holes(quantifier, p);
        let holes = [0, 1].map(|up| {
            (0..counts[up]).map(|right| Square::new(first_hole + right, low.row() + up as u32)).collect_vec()
        });
        let exit = Square::new(gadget.high.column() - 1, gadget.high.row());
        for &hole in holes.iter().flatten().chain([&Square::new(exit.column(), exit.row() + 1)]) {
            setup.set(hole, Tile::Empty);
        }
        let start = entering(setup, Square::new(low.column(), low.row() - 1), low)?;
        Ok(Self { start, gadget, exit, holes })
    }

    /// The values, in order, of all the exits that White can reach while Black waits.
    fn exits(&self, from: &Position, tally: &mut Tally<'_>) -> Checked<Vec<bool>> {
        let walk = Walk::through(self.gadget, self.exit, from, tally)?;
        let mut values: Vec<bool> = walk.ends().map(|end| self.value(&end.position)).try_collect()?;
        values.sort_unstable();
        Ok(values)
    }

    /// The value that the king has set when it stands at the exit, if all is as the next gadget needs it.
    fn value(&self, end: &Position) -> Checked<bool> {
        let check = |holds, fault: &str| require(holds, || format!("the king leaves, but {fault}:\n{end}"));
        let ahead = Square::new(self.exit.column(), self.exit.row() + 1);
        check(end.tile(ahead) == PAWN, "no white pawn precedes it")?;
        let mut last_column =
            self.gadget.squares().filter(|square| square.column() == self.gadget.high.column());
        check(last_column.all(|square| end.tile(square) == PAWN), "the last column is not full")?;
        let board = end.board();
        let mut black = board.cells().filter(|&cell| end.at(cell) == Some(Piece::pawn(Colour::Black)));
        check(
            !black.any(|pawn| board.neighbours(pawn).any(|cell| end.is_hole(cell))),
            "a black pawn is free",
        )?;

        let all = |row: usize, tile| self.holes[row].iter().all(|&hole| end.tile(hole) == tile);
        let value = all(0, PAWN) && all(1, Tile::Empty);
        check(
            value || all(0, Tile::Empty) && all(1, PAWN),
            "it has not filled one row and spared the other",
        )?;
        Ok(value)
    }
}
