//! The lines along which a mate can be pushed. Enemy pieces stay put during moves, so the lines do too.

use smallvec::SmallVec;

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::state::{Push, State};
use crate::game::Direction;

/// The squares behind an enemy piece at an open edge, nearest first, less the enemy's own.
///
/// A king on one of them mates if the mover's pieces fill all before it.
pub(super) struct Line {
    pub(super) direction: Direction,
    pub(super) squares: SmallVec<[Bit; 8]>,
}

impl Line {
    pub(super) fn push_from(&self, king: Bit) -> Push {
        Push { king, direction: self.direction }
    }
}

/// The lines, each cut where it has more holes than `moves` can fill or more squares than there are pieces.
pub(super) fn lines<B: Bits>(layout: &Layout<B>, state: &State<B>, moves: u32) -> Vec<Line> {
    let exposed = state.foe.and(&layout.rim).minus(&state.anchor);
    let pieces = if exposed.is_empty() { 0 } else { state.own.count() as usize };
    let mut lines = Vec::new();
    for target in exposed.iter() {
        for direction in Direction::ALL.into_iter().filter(|side| layout.open[side.index()].has(target)) {
            let mut holes = 0;
            let ray = layout.ray(target, direction.opposite()).take_while(|&bit| !state.anchor.has(bit));
            let squares = ray.filter(|&bit| !state.foe.has(bit)).take(pieces).take_while(|&bit| {
                holes += u32::from(state.holes.has(bit));
                holes <= moves
            });
            lines.push(Line { direction, squares: squares.collect() });
        }
    }
    lines.retain(|line| !line.squares.is_empty());
    lines
}

/// A push that mates with no further move.
pub(super) fn ready<B: Bits>(lines: &[Line], state: &State<B>) -> Option<Push> {
    lines.iter().find_map(|line| {
        let mut filled = line.squares.iter().take_while(|&&bit| state.own.has(bit));
        filled.find(|&&bit| state.kings.has(bit)).map(|&king| line.push_from(king))
    })
}

/// The squares of the mates that simple counting leaves possible within `moves`.
///
/// Each hole of the line takes a move, and so does the king unless it stands ready; `king_reach` holds every
/// square that a king might get to.
pub(super) fn viable<B: Bits>(lines: &[Line], state: &State<B>, king_reach: &B, moves: u32) -> B {
    let mut squares = B::default();
    for line in lines {
        let mut holes = 0;
        let mut length = 0;
        for (index, &bit) in line.squares.iter().enumerate() {
            let standing = state.kings.has(bit);
            if holes <= moves && (standing || (holes < moves && king_reach.has(bit))) {
                length = index + 1;
            }
            holes += u32::from(state.holes.has(bit));
        }
        line.squares[..length].iter().for_each(|&bit| squares.insert(bit));
    }
    squares
}
