//! Finds out whether a player has any push that drops no piece.
//!
//! Nearly always a king can walk up to a piece that has a hole behind it, so that is tried first. Only if it
//! fails are the arrangements searched, and then only by moves that could change a king's square or the row
//! in front of it.

use itertools::{Itertools, iproduct};

use super::move_tree::{Focus, MoveTree};
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// Each king that tries to walk up to a piece takes passes over the whole board.
const MOST_WALKING_KINGS: usize = 64;

/// A turn that drops no piece. A player with neither that nor a mate is stuck, and has lost.
pub(in crate::direct::search) fn any_turn<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    move_limit: u32,
    meter: &mut Meter,
) -> Result<Option<BitTurn>, Stop> {
    meter.spend(3 * layout.unit_work)?;
    let first_push = |state: &State<B>, moves: &[BitMove]| {
        state
            .each_push(layout, |push, _| std::ops::ControlFlow::Break(BitTurn::new(moves, push)))
            .break_value()
    };
    let mut found =
        (move_limit > 0).then(|| nearest_push(layout, start)).flatten().or_else(|| first_push(start, &[]));
    if found.is_some() {
        return Ok(found);
    }
    let mut tree = MoveTree::new(layout, start, move_limit);
    while let Some((state, _)) = tree.advance() {
        // No push is possible in this arrangement. That stays so until a move changes a king or a row in
        // front of one.
        let mut rows = state.pushers();
        for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
            let row = layout.ray(king, direction).take_while_inclusive(|&bit| !state.holes.has(bit));
            meter.spend(row.inspect(|&bit| rows.insert(bit)).count() as u64 / 16)?;
        }
        tree.branch(&Focus::Changing(rows), meter, &mut |state, moves, _| {
            found = first_push(state, moves);
            Ok(found.is_some())
        })?;
    }
    Ok(found)
}

/// Looks for a push of a single piece into a hole, after at most one move, of the king that pushes. It takes
/// the shortest such move, because `trap.rs` has to try a blocker on each square of the path.
fn nearest_push<B: Bits>(layout: &Layout<B>, state: &State<B>) -> Option<BitTurn> {
    let unanchored = state.own.or(&state.foe).minus(&state.anchor);
    let mut best: Option<(u32, BitTurn)> = None;
    for from in state.pushers().iter().take(MOST_WALKING_KINGS) {
        let king = B::single(from);
        // For each direction, these are the squares with a piece in front and a hole behind that piece.
        let push_squares = Direction::ALL.map(|direction| {
            let back = -layout.offset(direction);
            state.holes.shifted(back).and(&unanchored).minus(&king).shifted(back)
        });
        let any = push_squares.iter().fold(B::default(), |any, squares| any.or(squares));
        let mut reach = king.clone();
        let room = state.holes.or(&king);
        for distance in 0..best.as_ref().map_or(u32::MAX, |best| best.0) {
            if let Some(to) = reach.and(&any).iter().next() {
                let direction = Direction::ALL[push_squares.iter().position(|squares| squares.has(to))?];
                let moves = [BitMove { from, to }];
                best = Some((
                    distance,
                    BitTurn::new(&moves[..usize::from(to != from)], Push { king: to, direction }),
                ));
                break;
            }
            let further = reach.around(layout.stride).and(&room);
            if std::mem::replace(&mut reach, further.clone()) == further {
                break;
            }
        }
    }
    best.map(|best| best.1)
}
