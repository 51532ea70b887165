//! Which last moves could parry a threat.
//!
//! If the opponent would mate as things stand, a safe turn must change a square that the mate uses. With one
//! move left, either that move does so, or the push does. In the second case the push is possible already, or
//! the move brings its king, or fills the one gap in its row. A push that is possible already is tried at once:
//! if the opponent mates after it too, the move must change that mate or the push.
//!
//! The proof is in `docs/methods/proof-two-moves.md#threats`.

use super::path::path;
use crate::direct::bits::Word;
use crate::direct::layout::Layout;
use crate::direct::state::{Push, State};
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
        let victims = exposed & layout.open[direction.index()];
        let stops = state.holes | kings | anchor;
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

/// The moves that could help against a threat.
#[derive(Clone, Copy)]
pub(super) struct Parries<W> {
    /// Any move from one of these squares.
    pub(super) sources: W,
    /// As the last move, a pawn's or a king's to one of these.
    pub(super) pawn: W,
    pub(super) king: W,
    /// Of two moves, one starts on a source or ends here.
    pub(super) either: W,
}

impl<W: Word> Parries<W> {
    /// `None` if no threat is found, or if any move might help.
    #[inline]
    pub(super) fn find(layout: &Layout<W>, state: &State<W>) -> Option<Self> {
        threatened(layout, state).and_then(|support| Self::against(layout, state, support))
    }

    /// The same parries, after a first move that is none of them.
    pub(super) fn after_idle_move(self) -> Self {
        Self { pawn: self.either, king: self.either, ..self }
    }

    fn against(layout: &Layout<W>, state: &State<W>, support: W) -> Option<Self> {
        let loose = (state.own | state.foe) & !state.anchor;
        let kings = state.pushers();
        let mut sources = support;
        let mut gaps = (support & kings).around(layout.stride);
        let mut stands = W::default();
        let mut links = W::default();
        for direction in Direction::ALL {
            let back = |set: W| layout.back(&set, direction);
            let ahead = |set: W| layout.ahead(&set, direction);
            // The moves may empty any square of the mover's.
            let movable = (back(state.holes | state.own) & loose).spread(|&set| back(set) & loose);
            let before_holes = back(support & state.holes);
            let from = back((support & movable | before_holes & loose).spread(|&set| back(set) & loose));
            for king in (kings & (from | support & back(movable))).bits() {
                sources = sources | W::single(king) | layout.ray_until(king, direction, &state.holes);
                if let Some(next) = state.after_push(layout, Push { king, direction }) {
                    sources = sources | threatened(layout, &State { own: next.foe, foe: next.own, ..next })?;
                }
            }
            let fronts = ahead(kings.spread(|&set| ahead(set) & loose));
            gaps = gaps | fronts & (from | before_holes);
            (stands, links) = (stands | from, links | before_holes);
        }
        let pawn = gaps | sources;
        Some(Self { sources, pawn, king: pawn | stands, either: pawn | stands | links })
    }
}
