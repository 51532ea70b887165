//! Approaches: the runs of squares from which a king can push an enemy piece off.
//!
//! An *approach* starts behind an enemy piece at an open edge, and runs straight away from that edge, up to
//! the anchor or the boundary. A king on an approach mates exactly if there is no hole between it and the
//! edge.
//!
//! ```text
//! -######-
//! #O.ox.x-      The approach is e1, c1, b1 and a1, in that order. Its holes are e1 and b1.
//! -######-      A king on c1 needs e1 filled, and a king on a1 needs both.
//! ```
//!
//! Enemy pieces stay put during the moves of a turn. So the approaches do not change, and the enemy's own
//! squares can be left out of them.

use smallvec::SmallVec;

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::state::{Push, State};
use crate::game::Direction;

/// One approach.
pub(super) struct Approach {
    /// The direction of the push.
    pub(super) direction: Direction,
    /// The squares that hold no enemy piece, starting with the one nearest to the open edge.
    pub(super) squares: SmallVec<[Bit; 8]>,
}

impl Approach {
    pub(super) fn push_from(&self, king: Bit) -> Push {
        Push { king, direction: self.direction }
    }
}

/// All the approaches. Each is cut short where it has more holes than `moves` can fill, or more squares than
/// the mover has pieces.
pub(super) fn all<B: Bits>(layout: &Layout<B>, state: &State<B>, moves: u32) -> Vec<Approach> {
    let exposed = state.foe.and(&layout.rim).minus(&state.anchor);
    let pieces = if exposed.is_empty() { 0 } else { state.own.count() as usize };
    let mut approaches = Vec::new();
    for target in exposed.iter() {
        for direction in Direction::ALL.into_iter().filter(|side| layout.open[side.index()].has(target)) {
            let mut holes = 0;
            let ray = layout.ray(target, direction.opposite()).take_while(|&bit| !state.anchor.has(bit));
            let squares = ray.filter(|&bit| !state.foe.has(bit)).take(pieces).take_while(|&bit| {
                holes += u32::from(state.holes.has(bit));
                holes <= moves
            });
            approaches.push(Approach { direction, squares: squares.collect() });
        }
    }
    approaches.retain(|approach| !approach.squares.is_empty());
    approaches
}

/// A push that mates with no further move.
pub(super) fn ready<B: Bits>(approaches: &[Approach], state: &State<B>) -> Option<Push> {
    approaches.iter().find_map(|approach| {
        let mut filled = approach.squares.iter().take_while(|&&bit| state.own.has(bit));
        filled.find(|&&bit| state.kings.has(bit)).map(|&king| approach.push_from(king))
    })
}

/// The squares of all the mates that counting leaves possible within `moves`.
///
/// Each hole in front of the king takes a move, and so does the king unless it is already on its square.
/// `king_reach` must hold every square that a king might get to.
pub(super) fn viable<B: Bits>(approaches: &[Approach], state: &State<B>, king_reach: &B, moves: u32) -> B {
    let mut squares = B::default();
    for approach in approaches {
        let mut holes = 0;
        let mut length = 0;
        for (index, &bit) in approach.squares.iter().enumerate() {
            let has_king = state.kings.has(bit);
            if holes <= moves && (has_king || (holes < moves && king_reach.has(bit))) {
                length = index + 1;
            }
            holes += u32::from(state.holes.has(bit));
        }
        approach.squares[..length].iter().for_each(|&bit| squares.insert(bit));
    }
    squares
}
