//! Takes a zone back through a turn: to positions from which that turn leads into the zone.
//!
//! A push moves each piece up to the first hole one square on. So a square before that hole must suit the next
//! square's condition, and a square after it must suit its own. Where a square suits both, it does not matter
//! which hole is the first, only that there is one. That is what frees a proof from most of a long row.
//!
//! The proof is in `docs/methods/proof-zones.md#taking-a-turn-back`.

use smallvec::SmallVec;

use super::zone::{Content, Squares, Zone};
use crate::direct::bits::{Bit, Bits, Wide};
use crate::direct::layout::Layout;
use crate::direct::state::{Push, Slide, State};

const PIECES: [Content; 2] = [Content::Own, Content::Foe];

/// Whose push it is, in a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pusher {
    /// The push must be possible throughout the zone.
    Prevails,
    /// It may be blocked in parts of the zone, which only leaves the player fewer turns.
    Fails,
}

pub(super) struct Regress<'a> {
    pub(super) layout: &'a Layout<Wide>,
    /// The squares that are worth counting on as holes in other positions. Any set is sound.
    pub(super) likely_holes: &'a Wide,
}

impl Regress<'_> {
    /// From a zone around `after` to one around `before`.
    pub(super) fn push(
        &self,
        zone: &mut Zone,
        before: &State<Wide>,
        push: Push,
        after: &State<Wide>,
        pusher: Pusher,
    ) {
        debug_assert!(zone.contains(after));
        let ray: SmallVec<[Bit; 64]> = self.layout.ray(push.king, push.direction).collect();
        zone.untie(&Wide::from_bits(ray.iter().copied().chain([push.king])), after);
        zone.turn_round();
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
        let unbounded = pusher == Pusher::Fails && railed;
        let last = if unbounded { furthest } else { stops[stops.len() - 1] };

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

    /// The earliest place at which the push could as well have stopped, leaving the squares after it as they
    /// were. It is never the first square, which must hold a piece.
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

    /// From a zone around `after` to one around `before`, from which these moves lead there.
    pub(super) fn moves(&self, zone: &mut Zone, before: &State<Wide>, slides: &[Slide], after: &State<Wide>) {
        if !slides.is_empty() {
            let crossed = before.crossed(self.layout, slides);
            zone.untie(&crossed, after);
            zone.fix(crossed.iter(), before);
        }
        debug_assert!(zone.contains(before));
    }

    /// Requires that a push which keeps no piece on the board stays blocked, or drops a piece of the same side.
    pub(super) fn no_push(&self, zone: &mut Zone, state: &State<Wide>, push: Push) {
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
