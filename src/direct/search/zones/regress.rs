//! Regression: given a zone after a turn, finds a zone of positions from which that turn leads into it.
//!
//! Moves are easy: the squares that they cross are fixed. A push shifts each piece before the first hole one
//! square on, and *stops* there. So a square before the stop must meet the next square's condition, and a
//! square after it must meet its own. Where a square meets both, it does not matter on which side of the stop
//! it lies. Then the new zone need not say which hole is the first, but only that there is one, and this
//! frees a proof from most of a long row.
//!
//! ```text
//! index in the row            0     1     2     3
//! the zone after       hole   king  x     any   any
//! this position        O      x     .     o     .
//! the zone before      O      x     any   any   any      and a gap: square 1 or square 3 is a hole
//! ```
//!
//! The proof is in `docs/methods/proof-zones.md#taking-a-turn-back`.

use smallvec::SmallVec;

use super::zone::{Content, Squares, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, Push, State};

const PIECES: [Content; 2] = [Content::Own, Content::Foe];

/// What a proof needs of a push.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PushRole {
    /// The push shows that its player wins or holds out, so it must be possible throughout the zone.
    Succeeds,
    /// The push is one of those that all fail. It may be blocked in parts of the zone, which only leaves
    /// fewer turns.
    Fails,
}

pub(super) struct Regress<'a> {
    pub(super) layout: &'a Layout<Wide>,
    /// The squares that are worth counting on as holes in other positions. Any set is sound.
    pub(super) likely_holes: &'a Wide,
}

impl Regress<'_> {
    /// Changes a zone that holds `after` into one that holds `before`, and from which this push leads into
    /// the old zone. The push may stop anywhere from the index `first` to the index `last`.
    pub(super) fn through_push(
        &self,
        zone: &mut Zone,
        before: &State<Wide>,
        push: Push,
        after: &State<Wide>,
        role: PushRole,
    ) {
        debug_assert!(zone.contains(after));
        let ray: SmallVec<[Bit; 64]> = self.layout.ray(push.king, push.direction).collect();
        zone.untie(&Wide::from_bits(ray.iter().copied().chain([push.king])), after);
        zone.swap_sides();
        let hole = ray.iter().position(|&bit| before.holes.has(bit)).expect("the push is legal");
        let first = self.first_stop(zone, before, &ray, hole);
        // Further on, the pieces must be able to move up as well, if the push is to stop later.
        let passable = |index: usize| {
            let content = Content::at(before, ray[index]);
            let next = ray[index + 1];
            !before.kings.has(next) && (content == Content::Hole || !zone.bars(next, content))
        };
        let furthest = (hole..ray.len() - 1).find(|&index| !passable(index)).unwrap_or(ray.len() - 1);
        let railed =
            furthest == ray.len() - 1 && !self.layout.open[push.direction.index()].has(ray[furthest]);
        let may_stop = |index: usize| {
            index == hole
                || (self.likely_holes.has(ray[index])
                    && (index == first || !zone.bars(ray[index], Content::Hole)))
        };
        let stops: SmallVec<[usize; 8]> = (first..=furthest).filter(|&index| may_stop(index)).collect();
        // A failing push towards a rail needs no hole at all, since without one it is just illegal.
        let unbounded = role == PushRole::Fails && railed;
        let last = if unbounded { furthest } else { stops[stops.len() - 1] };

        // Each square up to `last` takes the next square's condition, and one after `first` also keeps its
        // own.
        zone.free(&[push.king]);
        for (index, &bit) in ray[..=last].iter().enumerate() {
            let keeps_own = index > first;
            for piece in PIECES {
                let barred = (index < last && zone.bars(ray[index + 1], piece))
                    || (keeps_own && zone.bars(bit, piece));
                zone.set_barred(bit, piece, barred);
            }
            if !keeps_own {
                zone.set_barred(bit, Content::Hole, index < first);
            }
        }
        match stops[..] {
            _ if unbounded => {}
            [only] => zone.fix([ray[only]], before),
            _ => zone.require_gap(stops.iter().map(|&index| ray[index]).collect::<Squares>()),
        }
        debug_assert!(zone.contains(before));
    }

    /// The earliest index at which the push could as well have stopped, leaving the squares after it as they
    /// were. It is never 0, since the square in front of the king must hold a piece.
    fn first_stop(&self, zone: &Zone, before: &State<Wide>, ray: &[Bit], hole: usize) -> usize {
        let mut first = hole;
        for index in (1..hole).rev() {
            let next = ray[index + 1];
            if before.kings.has(ray[index]) || zone.bars(next, Content::at(before, next)) {
                break;
            }
            if self.likely_holes.has(ray[index]) {
                first = index;
                if zone.bars(ray[index], Content::Hole) {
                    break;
                }
            }
        }
        first
    }

    /// Changes a zone that holds `after` into one that holds `before`, and from which these moves lead into
    /// the old zone.
    pub(super) fn through_moves(
        &self,
        zone: &mut Zone,
        before: &State<Wide>,
        moves: &[BitMove],
        after: &State<Wide>,
    ) {
        if !moves.is_empty() {
            let crossed = before.crossed(self.layout, moves);
            zone.untie(&crossed, after);
            zone.fix(crossed.iter(), before);
        }
        debug_assert!(zone.contains(before));
    }

    /// Adds conditions under which a push that is illegal stays illegal, and one that drops a piece still
    /// drops a piece of the same side.
    pub(super) fn keep_not_quiet(&self, zone: &mut Zone, state: &State<Wide>, push: Push) {
        let mut ray = self.layout.ray(push.king, push.direction).peekable();
        if let Some(hole) = ray.next_if(|&bit| state.holes.has(bit)) {
            return zone.fix([hole], state);
        }
        let row = Wide::from_bits(ray.take_while(|&bit| !state.anchor.has(bit)));
        debug_assert!(!row.meets(&state.holes));
        zone.bar(&row, Content::Hole);
        zone.fix(row.and(&self.layout.open[push.direction.index()]).iter(), state);
    }
}
