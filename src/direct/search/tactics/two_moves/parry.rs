//! Works out which moves could parry a threat, so that the others need not be tried.
//!
//! If the opponent would mate as things stand, a safe turn must change a square that the mate uses, which is
//! its *support*. Either a move does that, or the push does.
//!
//! ```text
//! -#####-
//! #Y..xo-      Black threatens a3-c3,c3-d3, and the support is the top row.
//! #..o..#      White can move a piece to b3 or c3, or move the pawn on e3 away.
//! #O....#      Or the king can go to c1, which *aims* at the support: a push from there puts the pawn on c3.
//! -#####-
//! ```
//!
//! If it is the push, then the last move brought its king to a square that aims at the support, or filled the
//! one hole in its row, or else the push was possible already. A push that is possible already is tried at
//! once. If the opponent mates after it too, a move must change that second mate or the push itself.
//!
//! The proof is in `docs/methods/proof-two-moves.md#threats`.

use super::path::path;
use crate::direct::bits::Word;
use crate::direct::layout::Layout;
use crate::direct::state::{Push, State};
use crate::game::Direction;

/// The support of a mate that the opponent has with no move, or with one move of the king that pushes. Other
/// mates are overlooked. The anchor counts only if it is on a piece of the mover's, since the mover's push
/// takes it off the opponent.
#[inline]
pub(super) fn threatened<W: Word>(layout: &Layout<W>, state: &State<W>) -> Option<W> {
    let anchor = state.anchor & state.own;
    let exposed = state.own & layout.rim & !anchor;
    if exposed.is_empty() {
        return None;
    }
    let kings = state.kings & state.foe;
    // From each piece that could fall, walk back to the first square from which a king might push it.
    let rows = |direction: Direction| {
        let victims = exposed & layout.open[direction.index()];
        let stops = state.holes | kings | anchor;
        victims
            .bits()
            .map(move |victim| layout.ray_until(victim, direction.opposite(), &stops) | W::single(victim))
    };
    let mut mating_squares = W::default();
    for direction in Direction::ALL {
        for row in rows(direction) {
            if row.meets(&kings) {
                return Some(row);
            }
            mating_squares = mating_squares | row & state.holes;
        }
    }
    let walk = path(layout.stride, kings, mating_squares, state.holes)?;
    Direction::ALL
        .into_iter()
        .find_map(|direction| rows(direction).find(|row| row.meets(&walk)))
        .map(|row| row | walk)
}

/// The moves that could help against a threat.
#[derive(Clone, Copy)]
pub(super) struct Parries<W> {
    /// Any move from one of these squares may help.
    pub(super) sources: W,
    /// Otherwise, a last move by a pawn helps only if it ends on one of these.
    pub(super) pawn: W,
    /// The same for a last move by a king.
    pub(super) king: W,
    /// Of two moves, at least one must start on a source or end on one of these.
    pub(super) either: W,
}

impl<W: Word> Parries<W> {
    /// The parries of a threat against the mover. It is `None` if no threat is found, or if any move might
    /// help.
    #[inline]
    pub(super) fn find(layout: &Layout<W>, state: &State<W>) -> Option<Self> {
        threatened(layout, state).and_then(|support| Self::against(layout, state, support))
    }

    /// What the second move must do, if the first neither started on a source nor ended on a square of
    /// `either`.
    pub(super) fn after_idle_move(self) -> Self {
        Self { pawn: self.either, king: self.either, ..self }
    }

    /// The sets `sources`, `gaps`, `aiming` and `links` are those that the proof defines.
    fn against(layout: &Layout<W>, state: &State<W>, support: W) -> Option<Self> {
        let unanchored = (state.own | state.foe) & !state.anchor;
        let kings = state.pushers();
        let mut sources = support;
        let mut gaps = (support & kings).around(layout.stride);
        let mut aiming = W::default();
        let mut links = W::default();
        for direction in Direction::ALL {
            let back = |set: W| layout.back(&set, direction);
            let ahead = |set: W| layout.ahead(&set, direction);
            // These pieces could give way to a push, given that the moves may empty any square of the
            // mover's.
            let movable = (back(state.holes | state.own) & unanchored).spread(|&set| back(set) & unanchored);
            let before_holes = back(support & state.holes);
            let aims =
                back((support & movable | before_holes & unanchored).spread(|&set| back(set) & unanchored));
            // These kings may be able to push at the support from where they stand.
            for king in (kings & (aims | support & back(movable))).bits() {
                sources = sources | W::single(king) | layout.ray_until(king, direction, &state.holes);
                if let Some(next) = state.after_push(layout, Push { king, direction }) {
                    sources = sources | threatened(layout, &State { own: next.foe, foe: next.own, ..next })?;
                }
            }
            let fronts = ahead(kings.spread(|&set| ahead(set) & unanchored));
            gaps = gaps | fronts & (aims | before_holes);
            aiming = aiming | aims;
            links = links | before_holes;
        }
        let pawn = gaps | sources;
        Some(Self { sources, pawn, king: pawn | aiming, either: pawn | aiming | links })
    }
}
