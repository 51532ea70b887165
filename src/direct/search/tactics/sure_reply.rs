//! A proof that the opponent has a reply whatever the mover does, for boards with too many turns to list.
//!
//! Find a reply by one of the opponent's kings, as if the mover had passed. To spoil it, the turn must fill a hole that it
//! uses, lift a piece that it pushes, or put the anchor in its row. Assume each of those changes in turn, and find another
//! reply. A turn can make only a few changes, so every case soon becomes impossible, unless the replies run out first.
//!
//! ```text
//! 2  O . . . .      Only the ends of row 1 are open. Black threatens to push off the pawn on a1. A turn of one move
//! 1  o . X . o      can spoil that, but then the same mate works on the right. So no turn is safe.
//!    a b c d e
//! ```
//!
//! The proof is in `docs/methods/proof-sure-replies.md`.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use crate::direct::bits::{Bit, Bits};
use crate::direct::layout::Layout;
use crate::direct::search::game::Game;
use crate::direct::search::tuning::{SURE_REPLY_KINGS, SURE_REPLY_WORK};
use crate::direct::state::State;
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Mate,
    /// A mate, or a push that drops no piece.
    Any,
}

/// A way in which the position after the turn differs from that before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    /// A hole now has a piece.
    Filled(Bit),
    /// A square of the mover's is now empty.
    Lifted(Bit),
    Anchored(Bit),
}

/// Returns `true` only if the opponent has such a reply after each turn that drops no piece.
pub(super) fn is_sure<B: Bits>(
    game: &Game<B>,
    start: &State<B>,
    reply: Reply,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let layout = &game.layout;
    meter.spend(8 * layout.unit_work)?;
    let unanchored = start.own.or(&start.foe).minus(&start.anchor);
    'kings: for origin in start.kings.and(&start.foe).iter().take(SURE_REPLY_KINGS) {
        let mut search = Search {
            layout,
            start,
            move_limit: game.move_limit,
            reply,
            origin,
            king: origin,
            pieces: start.own.count() as usize,
            king_touches_piece: Direction::ALL
                .iter()
                .any(|&side| layout.ahead(&start.pushers(), side).meets(&unanchored)),
            assumed: Vec::new(),
            refuted: Vec::new(),
            give_up_at: meter.work() + SURE_REPLY_WORK,
        };
        let shifts = Direction::ALL.into_iter().filter(|_| !start.anchor.has(origin));
        let shifted = shifts.filter_map(|side| {
            layout.ray(origin, side.opposite()).next().and(layout.ray(origin, side).next())
        });
        for king in [origin].into_iter().chain(shifted) {
            search.king = king;
            search.assumed = start.holes.has(king).then_some(Change::Filled(king)).into_iter().collect();
            if search.may_spoil_all(meter)? {
                continue 'kings;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

struct Search<'a, B> {
    layout: &'a Layout<B>,
    start: &'a State<B>,
    move_limit: u32,
    reply: Reply,
    /// The square of the king that replies, before the turn and after it.
    origin: Bit,
    king: Bit,
    /// The number of the mover's pieces.
    pieces: usize,
    /// Whether a king of the mover's starts next to a piece without the anchor.
    king_touches_piece: bool,
    /// The changes that make up the present case, and those that earlier cases have covered.
    assumed: Vec<Change>,
    refuted: Vec<Change>,
    give_up_at: u64,
}

impl<B: Bits> Search<'_, B> {
    /// Whether a turn with the assumed changes might leave no reply.
    fn may_spoil_all(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        if !self.is_possible() {
            return Ok(false);
        }
        let Some(spoilers) = self.spoilers_of_nearest_reply(meter)? else { return Ok(true) };
        let earlier = self.refuted.len();
        for change in spoilers {
            if !self.refuted.contains(&change) {
                self.assumed.push(change);
                if meter.work() > self.give_up_at || self.may_spoil_all(meter)? {
                    return Ok(true);
                }
                self.refuted.extend(self.assumed.pop());
            }
        }
        self.refuted.truncate(earlier);
        Ok(false)
    }

    fn is_empty(&self, bit: Bit) -> bool {
        bit == self.king
            || match self.start.holes.has(bit) {
                true => !self.assumed.contains(&Change::Filled(bit)),
                false => self.assumed.contains(&Change::Lifted(bit)),
            }
    }

    fn anchor(&self) -> Option<Bit> {
        self.assumed
            .iter()
            .find_map(|&change| if let Change::Anchored(bit) = change { Some(bit) } else { None })
    }

    // The replies.

    /// Finds a reply by breadth-first search from the king, and lists the further changes that could spoil it.
    fn spoilers_of_nearest_reply(&self, meter: &mut Meter) -> Result<Option<Vec<Change>>, Stop> {
        // Each square that is reached is kept with the index of the one before it.
        let mut reached = vec![(self.king, 0)];
        let mut seen = FxHashSet::from_iter([self.king]);
        let mut place = 0;
        while let Some(&(stand, _)) = reached.get(place) {
            meter.spend(2)?;
            for direction in Direction::ALL {
                let Some(next) = self.layout.ray(stand, direction).next() else { continue };
                if self.is_empty(next) {
                    reached.extend((self.move_limit > 0 && seen.insert(next)).then_some((next, place)));
                } else if let Some(in_row) = self.spoilers_of_push(stand, direction, meter)? {
                    let back = std::iter::successors(Some(place), |&at| (at > 0).then(|| reached[at].1));
                    let on_path = back.map(|at| Change::Filled(reached[at].0));
                    return Ok(Some(
                        in_row.into_iter().chain(on_path).filter(|&x| self.can_follow(x)).collect(),
                    ));
                }
            }
            place += 1;
        }
        Ok(None)
    }

    /// The changes that could spoil this push, unless it is no reply.
    fn spoilers_of_push(
        &self,
        stand: Bit,
        direction: Direction,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Change>>, Stop> {
        let row = self.layout.ray(stand, direction).take_while(|&bit| !self.is_empty(bit)).collect_vec();
        meter.spend(row.len() as u64)?;
        let last = row[row.len() - 1];
        let landing = self.layout.ray(last, direction).next();
        let mates = self.layout.open[direction.index()].has(last) && self.is_surely_the_movers(last);
        let is_reply = mates || (self.reply == Reply::Any && landing.is_some());
        if !is_reply || self.anchor().is_some_and(|anchor| row.contains(&anchor)) {
            return Ok(None);
        }
        // A gap further along the row makes a shorter push, which is still a turn but no mate.
        let needed = if self.reply == Reply::Mate { &row[..] } else { &row[..1] };
        let lifts = needed.iter().copied().map(Change::Lifted);
        let anchors = row.iter().copied().map(Change::Anchored);
        Ok(Some(lifts.chain(anchors).chain(landing.map(Change::Filled)).collect()))
    }

    /// Whether none of the opponent's other pieces can be on this square after the turn.
    fn is_surely_the_movers(&self, bit: Bit) -> bool {
        let is_other = |bit: Bit| bit != self.origin && self.start.foe.has(bit);
        let may_arrive =
            |side| self.layout.ray(bit, side).next_tuple().is_some_and(|(from, _)| is_other(from));
        !is_other(bit) && !Direction::ALL.into_iter().any(may_arrive)
    }

    // What one turn can change.

    /// Whether the change could join those that are assumed.
    fn can_follow(&self, change: Change) -> bool {
        match change {
            Change::Filled(bit) => self.start.holes.has(bit) && bit != self.king,
            Change::Lifted(bit) => self.start.own.has(bit),
            Change::Anchored(_) => self.anchor().is_none(),
        }
    }

    /// Returns `false` only if no turn makes all the assumed changes.
    fn is_possible(&self) -> bool {
        let limit = self.move_limit as usize;
        let filled =
            self.assumed.iter().filter_map(|&x| if let Change::Filled(bit) = x { Some(bit) } else { None });
        let filled = filled.collect_vec();
        let lifted = self.assumed.iter().filter(|change| matches!(change, Change::Lifted(_))).count();
        if filled.len().max(lifted) > limit.saturating_add(1).min(self.pieces) {
            return false;
        }
        let fits = |king: Bit, direction| self.push_fits(king, direction, &filled);
        if let Some(anchor) = self.anchor() {
            let behind = |direction: Direction| self.layout.ray(anchor, direction.opposite()).next();
            return Direction::ALL
                .into_iter()
                .any(|direction| behind(direction).is_some_and(|king| fits(king, direction)));
        }
        if filled.len() < limit || (filled.len() == limit && self.king_touches_piece) {
            return true;
        }
        // No move is left for a push elsewhere, so this one must shift or fill one of the filled squares.
        iproduct!(&filled, Direction::ALL).any(|(&bit, direction)| {
            let mut gaps = 0;
            let mut behind = self.layout.ray(bit, direction.opposite()).take_while_inclusive(|bit| {
                gaps += usize::from(self.start.holes.has(*bit) && !filled.contains(bit));
                gaps < 2
            });
            behind.any(|king| fits(king, direction))
        })
    }

    /// Whether the moves could be enough to prepare this push, and also to fill these holes.
    fn push_fits(&self, king: Bit, direction: Direction, filled: &[Bit]) -> bool {
        let Self { start, .. } = self;
        let limit = self.move_limit as usize;
        let mut moves = filled.len() + usize::from(!(start.own.has(king) && start.kings.has(king)));
        for (place, bit) in self.layout.ray(king, direction).enumerate() {
            let may_be_landing = place > 0 && !start.foe.has(bit);
            if may_be_landing && moves - usize::from(filled.contains(&bit)) <= limit {
                return !start.foe.has(king) && !filled.contains(&king);
            }
            moves += usize::from(start.holes.has(bit) && !filled.contains(&bit));
            if start.anchor.has(bit) || moves > limit.saturating_add(1) {
                break;
            }
        }
        false
    }
}
