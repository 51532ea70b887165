//! Retreats: turns that avoid a loss in 1 wherever the enemy stands, so long as a few squares are empty.
//!
//! A retreat pushes only the mover's own pieces, and ends with none of them on the rim, in a formation that
//! cannot be trapped. The enemy then has nothing to push off, and so has no win in 1. The enemy can stop a
//! retreat only by standing on a square that it uses. Those squares are its *needs*.
//!
//! ```text
//! -###-
//! #...#
//! -o..#      The turn a2-b2,a1-b1,b1-b2 takes the pawn off the rim, and pushes it to b3.
//! #O..#      Its needs are b1, b2 and b3.
//! -###-
//! ```
//!
//! So a retreat is cached as just its needs, under the mover's pieces alone, and one test of a mask replaces
//! a turn and a search for a mate. A side is *invulnerable* if it has so many retreats that the enemies
//! cannot block them all.
//!
//! The proof is in `docs/methods/proof-two-moves.md#retreats`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::path::path;
use crate::direct::bits::Word;
use crate::direct::search::game::Game;
use crate::direct::search::tactics::traits::Rigour;
use crate::direct::search::tactics::trap::Traps;
use crate::direct::search::tuning::{
    INVULNERABLE_PLACEMENTS, RETREAT_CREDIT, RETREAT_WORK, RETREATS_FOR_A_SIDE,
};
use crate::direct::state::State;
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

/// One player's pieces, and the number of pieces against them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Side<W> {
    pub(super) pieces: W,
    pub(super) kings: W,
    pub(super) enemies: u32,
}

/// A side's index in the cache. It is valid until the next call of [`Retreats::make_room`].
#[derive(Clone, Copy)]
pub(super) struct SideId(u32);

/// The retreats that are known for one side.
struct Known<W> {
    side: Side<W>,
    /// The needs of the latest retreats, as a ring buffer. An unused slot needs every square.
    needs: [W; RETREATS_FOR_A_SIDE],
    /// How many retreats have been found in all.
    found: usize,
    /// The work that may still go into searches for more. Each request adds a little and each success more,
    /// while a failure takes away what it cost. So a side with no more retreats is seldom searched.
    credit: i64,
}

pub(super) struct Retreats<W> {
    game: Arc<Game<W>>,
    /// The test for traps, or `None` if they may be overlooked.
    traps: Option<Traps<W>>,
    /// Each side that has been met, with its index in `known`, or with `None` if it is invulnerable.
    ids: FxHashMap<Side<W>, Option<SideId>>,
    known: Vec<Known<W>>,
    capacity: usize,
}

impl<W: Word> Retreats<W> {
    pub(super) fn new(game: &Arc<Game<W>>, rigour: Rigour, bytes: u64) -> Self {
        let capacity = usize::try_from(bytes / 4 / size_of::<Known<W>>() as u64).unwrap_or(usize::MAX);
        let traps = (rigour == Rigour::Exact).then(|| Traps::new(game, bytes / 2));
        Self { game: game.clone(), traps, ids: FxHashMap::default(), known: Vec::new(), capacity }
    }

    /// Returns `false` only if the mover has no trap, or if traps may be overlooked.
    #[inline]
    pub(super) fn may_trap(&mut self, state: &State<W>, meter: &mut Meter) -> Result<bool, Stop> {
        self.traps.as_mut().map_or(Ok(false), |traps| traps.may_trap(state, meter))
    }

    /// Forgets everything if the table is full.
    pub(super) fn make_room(&mut self) {
        if self.ids.len() > self.capacity {
            self.ids.clear();
            self.known.clear();
        }
    }

    /// The side's index in the cache, or `None` if it is invulnerable, so that no turn can leave it lost in
    /// 1.
    #[inline]
    pub(super) fn id_if_vulnerable(
        &mut self,
        side: Side<W>,
        meter: &mut Meter,
    ) -> Result<Option<SideId>, Stop> {
        match self.ids.get(&side) {
            Some(&id) => Ok(id),
            None => self.enter(side, meter),
        }
    }

    fn enter(&mut self, side: Side<W>, meter: &mut Meter) -> Result<Option<SideId>, Stop> {
        let id = SideId(self.known.len() as u32);
        self.known.push(Known {
            side,
            needs: [!W::default(); RETREATS_FOR_A_SIDE],
            found: 0,
            credit: 4 * RETREAT_WORK as i64,
        });
        let is_invulnerable = !side.pieces.meets(&self.game.layout.rim)
            && self.always_has_retreat(
                id,
                W::default(),
                W::default(),
                &mut { INVULNERABLE_PLACEMENTS },
                meter,
            )?;
        self.known.truncate(self.known.len() - usize::from(is_invulnerable));
        let id = (!is_invulnerable).then_some(id);
        self.ids.insert(side, id);
        Ok(id)
    }

    /// Whether a retreat is left with enemies on `blocked`, wherever the other enemies stand outside `clear`.
    /// It takes one retreat, and tries the next enemy on each square that it needs. After too many
    /// `placements` it gives up and says no.
    fn always_has_retreat(
        &mut self,
        id: SideId,
        blocked: W,
        mut clear: W,
        placements: &mut u32,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let Some(left) = placements.checked_sub(1) else { return Ok(false) };
        *placements = left;
        let Some(needs) = self.avoiding(id, blocked, meter)? else { return Ok(false) };
        if blocked.count() < self.known[id.0 as usize].side.enemies {
            for square in (needs & !clear).bits() {
                if !self.always_has_retreat(id, blocked | W::single(square), clear, placements, meter)? {
                    return Ok(false);
                }
                clear.insert(square);
            }
        }
        Ok(true)
    }

    /// The needs of a known retreat that avoids the blocked squares.
    #[inline]
    pub(super) fn known_avoiding(&self, id: SideId, blocked: W) -> Option<W> {
        let known = &self.known[id.0 as usize];
        known.needs[..known.found.min(RETREATS_FOR_A_SIDE)]
            .iter()
            .copied()
            .find(|needs| !needs.meets(&blocked))
    }

    /// The needs of a retreat that avoids the blocked squares, if one is known or can be found.
    #[inline]
    pub(super) fn avoiding(&mut self, id: SideId, blocked: W, meter: &mut Meter) -> Result<Option<W>, Stop> {
        match self.known_avoiding(id, blocked) {
            None => self.learn(id, blocked, meter),
            known => Ok(known),
        }
    }

    /// The *spoilers* among `candidates`: the squares on which one more enemy would block every retreat that
    /// is found. It is `None` if no retreat is found that avoids `blocked` even without that enemy.
    pub(super) fn spoilers(
        &mut self,
        id: SideId,
        blocked: W,
        candidates: W,
        meter: &mut Meter,
    ) -> Result<Option<W>, Stop> {
        let open = self.known[id.0 as usize]
            .needs
            .iter()
            .map(|&needs| if needs.meets(&blocked) { !W::default() } else { needs });
        let mut spoilers = open.fold(!W::default(), |all, needs| all & needs);
        if spoilers == !W::default() {
            let Some(needs) = self.learn(id, blocked, meter)? else { return Ok(None) };
            spoilers = needs;
        }
        spoilers = spoilers & candidates;
        // Try to clear each suspect by finding a retreat that does without it.
        for square in spoilers.bits() {
            if spoilers.has(square)
                && let Some(needs) = self.learn(id, blocked | W::single(square), meter)?
            {
                spoilers = spoilers & needs;
            }
        }
        Ok(Some(spoilers))
    }

    /// Searches for a new retreat that avoids the blocked squares, if the side has credit, and caches its
    /// needs.
    fn learn(&mut self, id: SideId, blocked: W, meter: &mut Meter) -> Result<Option<W>, Stop> {
        let known = &mut self.known[id.0 as usize];
        known.credit += RETREAT_CREDIT;
        if known.credit < 0 {
            return Ok(None);
        }
        let side = known.side;
        let start = meter.work();
        let holes = self.game.layout.squares & !side.pieces & !blocked;
        let Some(crossed) = self.search(side, holes, 2, start + RETREAT_WORK, meter)? else {
            self.known[id.0 as usize].credit -= (meter.work() - start).min(RETREAT_WORK) as i64;
            return Ok(None);
        };
        let needs = crossed & !side.pieces;
        let known = &mut self.known[id.0 as usize];
        debug_assert!(!needs.meets(&blocked));
        known.needs[known.found % RETREATS_FOR_A_SIDE] = needs;
        known.found += 1;
        known.credit += RETREAT_WORK as i64;
        Ok(Some(needs))
    }

    /// Looks for a retreat until the meter reads `until`, and returns the squares that it uses. Pieces on the
    /// rim move first, each to the nearest squares first. Overlooking a retreat only costs the caller time.
    fn search(
        &mut self,
        side: Side<W>,
        holes: W,
        moves: u32,
        until: u64,
        meter: &mut Meter,
    ) -> Result<Option<W>, Stop> {
        meter.spend(1)?;
        let rim = self.game.layout.rim;
        let stride = self.game.layout.stride;
        let exposed = side.pieces & rim;
        // Each move and the push can take one piece off the rim.
        if meter.work() > until || exposed.count() > moves + 1 {
            return Ok(None);
        }
        let landing = self.push(side, holes, meter)?;
        if landing.is_some() || moves == 0 {
            return Ok(landing);
        }
        for from in if exposed.is_empty() { side.pieces } else { exposed }.bits().map(W::single) {
            // Unless it sets up a push, one square is as good as another for the last move.
            let beside_partners =
                (if side.kings.meets(&from) { side.pieces } else { side.kings } & !from).around(stride);
            let mut wanted = if moves == 1 && exposed.is_empty() { beside_partners } else { !W::default() };
            let mut reached = from;
            let mut ring = from;
            while !ring.is_empty() {
                ring = ring.around(stride) & holes & !reached;
                reached = reached | ring;
                for to in (ring & !rim).bits().map(W::single) {
                    if !wanted.meets(&to) {
                        continue;
                    }
                    if moves == 1 {
                        wanted = beside_partners;
                    }
                    let kings = if side.kings.meets(&from) { side.kings ^ from ^ to } else { side.kings };
                    let moved = Side { pieces: side.pieces ^ from ^ to, kings, ..side };
                    if let Some(rest) = self.search(moved, holes ^ from ^ to, moves - 1, until, meter)? {
                        return Ok(path(stride, from, to, holes).map(|path| path | rest));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Looks for a push that completes a retreat, and returns the hole that it fills.
    fn push(&mut self, side: Side<W>, holes: W, meter: &mut Meter) -> Result<Option<W>, Stop> {
        let layout = &self.game.layout;
        let exposed = side.pieces & layout.rim;
        let room = holes & !layout.rim;
        // A push empties only the king's square, so no other piece may be on the rim.
        if exposed != exposed.lowest() {
            return Ok(None);
        }
        let pushers = if exposed.is_empty() { side.kings } else { side.kings & exposed };
        for direction in Direction::ALL {
            for king in (pushers & layout.back(&side.pieces, direction)).bits() {
                let ahead = layout.ray_until(king, direction, &!side.pieces);
                if ahead.meets(&room) {
                    let row = ahead & side.pieces | W::single(king);
                    let moved = |set: W| set & !row | layout.ahead(&(set & row), direction);
                    let pieces = moved(side.pieces);
                    let kings = moved(side.kings);
                    let trapped = self
                        .traps
                        .as_mut()
                        .map(|traps| traps.may_be_trapped(&pieces, &kings, side.enemies, meter));
                    if trapped.transpose()? != Some(true) {
                        return Ok(Some(ahead & room));
                    }
                }
            }
        }
        Ok(None)
    }
}
