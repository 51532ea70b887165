//! The lemmas of the bridge, the clause and the reward, each in a sea of pawns.

use super::turns::can_mate;
use super::walk::{Black, PAWN, Walk, entering};
use super::{Checked, Tally, require};
use crate::game::{Area, Setup, Square, Tile};
use crate::reduce::q3sat::Gadgets;

pub(super) fn check_bridge(gadgets: &Gadgets, m: u32, tally: &mut Tally<'_>) -> Checked {
    let low = Square::new(1, 2);
    let mut setup = Setup::new(gadgets.bridge.width(m) + 3, gadgets.bridge.height(m) + 2, PAWN);
    let bridge = gadgets.bridge.stamp(&mut setup, low, m);
    let walk = walk_to_the_right(setup, bridge, Square::new(low.column(), low.row() - 1), low, tally)?;
    for state in walk.states.iter().filter(|state| !state.is_end) {
        let count = state.pushes.len();
        require(count == 1, || format!("the king has {count} pushes, not one:\n{}", state.position))?;
    }
    require(walk.ends().count() == 1, || "the king never comes out".into())
}

pub(super) fn check_clause(gadgets: &Gadgets, holes: u32, tally: &mut Tally<'_>) -> Checked {
    let low = Square::new(2, 8);
    let mut setup = Setup::new(gadgets.clause.width(0) + 4, low.row() + gadgets.clause.height(0) + 1, PAWN);
    let clause = gadgets.clause.stamp(&mut setup, low, 0);
    for row in [1, 2, 6].into_iter().take(holes as usize) {
        setup.set(Square::new(low.column() + 1, row), Tile::Empty);
    }
    let [king, pawn] = [1, 2].map(|column| Square::new(column, clause.high.row()));
    let exits = walk_to_the_right(setup, clause, king, pawn, tally)?.ends().count();
    require(exits == usize::from(holes > 0), || {
        format!("the king has {exits} ways through with {holes} holes")
    })
}

pub(super) fn check_reward(gadgets: &Gadgets, m: u32, tally: &mut Tally<'_>) -> Checked {
    let low = Square::new(2, 1);
    let mut setup = Setup::new(gadgets.reward.width(m) + 3, gadgets.reward.height(m) + 1, PAWN);
    let reward = gadgets.reward.stamp(&mut setup, low, m);
    let [king, pawn] = [1, 2].map(|column| Square::new(column, reward.high.row() - m - 1));
    let start = entering(setup, king, pawn)?;
    let walk = Walk::explore(&start, Black::Moves, tally, |position, _, tally| can_mate(position, tally))?;
    require(walk.forced(|_| true)[0], || format!("White cannot force the win:\n{start}"))
}

/// The walk through a gadget that the king leaves along the second row from the top, behind a pawn.
fn walk_to_the_right(
    mut setup: Setup,
    gadget: Area,
    king: Square,
    pawn: Square,
    tally: &mut Tally<'_>,
) -> Checked<Walk> {
    let exit = Square::new(gadget.high.column(), gadget.high.row() - 1);
    let ahead = Square::new(exit.column() + 1, exit.row());
    setup.set(ahead, Tile::Empty);
    let start = entering(setup, king, pawn)?;
    let walk = Walk::through(gadget, exit, &start, tally)?;
    for end in walk.ends() {
        require(end.position.tile(ahead) == PAWN, || {
            format!("no pawn precedes the king:\n{}", end.position)
        })?;
    }
    Ok(walk)
}
