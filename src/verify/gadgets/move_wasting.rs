//! The move-wasting lemma, under the full rules.
//!
//! The gadget is joined to three rows of pawns. In a fourth row the white king has room to push, and White
//! has holes to be tempted by.

use itertools::Itertools;

use super::turns::{arrangements, can_mate};
use super::walk::{PAWN, entering};
use super::{Checked, Doubt, Tally, require};
use crate::game::{Area, Colour, Position, Setup, Square, Tile};
use crate::reduce::q3sat::Gadgets;

pub(super) fn check(gadgets: &Gadgets, width: u32, tally: &mut Tally<'_>) -> Checked {
    let mut setup = Setup::new(width + gadgets.move_wasting.width(0), 4, Tile::Off);
    for place in setup.places().filter(|place| place.column() < width) {
        setup.set(place, if place.row() < 3 { PAWN } else { Tile::Empty });
    }
    let gadget = gadgets.move_wasting.stamp(&mut setup, Square::new(width, 0), 0);
    let start = entering(setup, Square::new(0, 3), Square::new(1, 3))?;
    let mut position = start.clone();
    for _ in 0..2 {
        position = blacks_only_turn(&whites_only_turn(&position, gadget, tally)?, tally)?;
    }
    require(gadget.squares().all(|square| position.tile(square) == start.tile(square)), || {
        format!("two rounds do not restore the gadget:\n{position}")
    })
}

/// The result of the one turn that does not lose at once, which must spend both moves in the gadget.
fn whites_only_turn(start: &Position, gadget: Area, tally: &mut Tally<'_>) -> Checked<Position> {
    let mut safe = Vec::new();
    for (arranged, moves) in arrangements(start, |_, _| true, tally)? {
        for (_, played) in arranged.legal_pushes() {
            require(played.winner() != Some(Colour::White), || format!("White wins from here:\n{start}"))?;
            if played.fallen.is_none() && !can_mate(&played.position, tally)? {
                let mut outside = start.board().squares().filter(|&square| !gadget.contains(square));
                let wasted = moves == 2 && outside.all(|square| arranged.tile(square) == start.tile(square));
                require(wasted, || format!("White survives with a move to spare:\n{}", played.position))?;
                safe.push(played.position);
            }
        }
    }
    only(safe, Colour::White, start)
}

/// The result of the one turn that Black has, which must leave both moves free.
fn blacks_only_turn(start: &Position, tally: &mut Tally<'_>) -> Checked<Position> {
    require(!start.legal_pushes().is_empty(), || format!("Black cannot push without moving:\n{start}"))?;
    let arranged = arrangements(start, |_, _| true, tally)?;
    let pushes = arranged.iter().flat_map(|(position, _)| position.legal_pushes());
    let results = pushes.filter(|(_, played)| played.fallen.is_none()).map(|(_, played)| played.position);
    only(results.unique().collect(), Colour::Black, start)
}

fn only(results: Vec<Position>, mover: Colour, start: &Position) -> Checked<Position> {
    let count = results.len();
    let fault =
        |_| Doubt::Refuted(format!("{mover} has {count} turns that do not lose at once, not one:\n{start}"));
    results.into_iter().exactly_one().map_err(fault)
}
