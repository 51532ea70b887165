//! Which last moves could parry a threat.
//!
//! If the opponent would mate as things stand, a safe turn must change a square that the mate uses. With one
//! move left, either that move does so, or the push does. In the second case the push is possible already, or
//! the move brings its king, or fills the one gap in its row.

use super::path::path;
use crate::direct::bits::Word;
use crate::direct::layout::Layout;
use crate::direct::state::State;
use crate::game::Direction;

/// The squares of a mate that the opponent has with at most one move, of the king that pushes. The anchor stays
/// only if it is on a piece of the mover's.
#[inline]
pub(super) fn threatened<W: Word>(layout: &Layout<W>, state: &State<W>) -> Option<W> {
    let anchor = state.anchor & state.own;
    let exposed = state.own & layout.rim & !anchor;
    if exposed.is_empty() {
        return None;
    }
    let kings = state.kings & state.foe;
    let rows = |direction: Direction| {
        let (victims, stops) = (exposed & layout.open[direction.index()], state.holes | kings | anchor);
        victims
            .bits()
            .map(move |victim| layout.ray_until(victim, direction.opposite(), &stops) | W::single(victim))
    };
    let mut stands = W::default();
    for direction in Direction::ALL {
        for row in rows(direction) {
            if row.meets(&kings) {
                return Some(row);
            }
            stands = stands | row & state.holes;
        }
    }
    let walk = path(layout.stride, kings, stands, state.holes)?;
    Direction::ALL
        .into_iter()
        .find_map(|direction| rows(direction).find(|row| row.meets(&walk)))
        .map(|row| row | walk)
}

/// Where the last move must end, unless it starts on the threat's squares.
#[derive(Clone, Copy)]
pub(super) struct Parries<W> {
    pub(super) pawn: W,
    pub(super) king: W,
}

impl<W: Word> Parries<W> {
    #[inline]
    pub(super) fn anywhere(layout: &Layout<W>) -> Self {
        Self { pawn: layout.squares, king: layout.squares }
    }

    #[inline]
    pub(super) fn new(layout: &Layout<W>, state: &State<W>, support: W) -> Self {
        let (loose, kings) = ((state.own | state.foe) & !state.anchor, state.pushers());
        let mut gaps = (support | (support & kings).around(layout.stride)) & state.holes;
        let mut stands = W::default();
        for direction in Direction::ALL {
            let back = |set: W| layout.back(&set, direction);
            // The move may empty any square of the mover's.
            let movable = (back(state.holes | state.own) & loose).spread(|&set| back(set) & loose);
            let last = support & movable | back(support & state.holes) & loose;
            let from = back(last.spread(|&set| back(set) & loose));
            if kings.meets(&(from | support & back(movable))) {
                return Self::anywhere(layout);
            }
            let ahead = |set: W| layout.ahead(&set, direction);
            let fronts = ahead(kings.spread(|&set| ahead(set) & loose));
            gaps = gaps | fronts & (from | back(support & state.holes));
            stands = stands | from;
        }
        Self { pawn: gaps, king: gaps | stands }
    }
}
