//! Traps: turns that win by leaving the opponent stuck.
//!
//! Traps are rare, but every proof that a position is not won must exclude them, and trying all turns for
//! that would cost a thousand times as much as the mate test. So the search asks a broader question: could
//! the opponent's pieces, as they stand or after any push, be stuck against *any* placement of the mover's?
//! The answer depends only on the opponent's pieces and the number of the mover's. It is nearly always no,
//! and it is cached.
//!
//! `cage.rs` gives most of these answers. Where it fails, the enemies are placed one by one as *blockers*.
//! Find any turn for the side. If the side is to be stuck, a blocker must stand on a hole that this turn
//! uses, or the anchor must be in its row. Follow each of those cases with a new turn. If the blockers run
//! out in every case, there is no trap.
//!
//! The proof is in `docs/methods/proof-two-moves.md#blockers`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cage::{self, Cage};
use super::stuck::any_turn;
use super::traits::Tactics;
use crate::direct::bits::{Bits, Key};
use crate::direct::search::game::Game;
use crate::direct::search::tuning::{TRAP_MOVES, TRAP_PLACEMENTS};
use crate::direct::state::{BitTurn, State};
use crate::game::Direction;
use crate::runtime::{Meter, Stop};

const ENTRY_BYTES: u64 = 100;

/// Looks for a trap by trying every safe turn. The opponent's last reply is tried first, since it usually
/// still works.
pub(super) fn trapping_turn<B: Bits>(
    game: &Game<B>,
    tactics: &mut dyn Tactics<B>,
    state: &State<B>,
    meter: &mut Meter,
) -> Result<Option<BitTurn>, Stop> {
    let mut inner = Meter::new(meter.budget());
    let mut reply = Ok(None::<BitTurn>);
    let found = tactics.safe_turn_to(state, meter, &mut |next| {
        if !matches!(&reply, Ok(Some(last)) if next.after(&game.layout, last).is_some()) {
            reply = any_turn(&game.layout, next, game.move_limit, &mut inner);
        }
        !matches!(reply, Ok(Some(_)))
    })?;
    meter.spend(inner.work())?;
    reply.map(|_| found)
}

/// One side's pieces, and the number of pieces against them.
type Matchup = (Key, u32);

pub(super) struct Traps<B> {
    game: Arc<Game<B>>,
    /// Whether the pieces might be stuck where they stand.
    in_place: FxHashMap<Matchup, bool>,
    /// Whether they might be stuck where they stand, or where some push could put them.
    after_push: FxHashMap<Matchup, bool>,
    capacity: usize,
    bands: Vec<B>,
}

/// The enemy pieces still to be placed in a search for a trap.
#[derive(Clone)]
struct Blockers<B> {
    left: u32,
    /// The squares on which no blocker need be tried, since an earlier branch has covered that case.
    clear: B,
    /// The blockers on which the anchor need not be tried, for the same reason.
    unanchored: B,
}

impl<B: Bits> Traps<B> {
    pub(super) fn new(game: &Arc<Game<B>>, bytes: u64) -> Self {
        let capacity = usize::try_from(bytes / ENTRY_BYTES).unwrap_or(usize::MAX);
        let bands = if B::SMALL { cage::bands(&game.layout) } else { Vec::new() };
        Self {
            game: game.clone(),
            in_place: FxHashMap::default(),
            after_push: FxHashMap::default(),
            capacity,
            bands,
        }
    }

    /// Returns `false` only if the mover has no trap. On a large board it does not try to tell.
    #[inline]
    pub(super) fn may_trap(&mut self, state: &State<B>, meter: &mut Meter) -> Result<bool, Stop> {
        if !B::SMALL {
            return Ok(true);
        }
        self.may_be_trapped(&state.foe, &state.kings.and(&state.foe), state.own.count(), meter)
    }

    /// Returns `false` only if no turn by this many enemy pieces leaves these stuck, wherever the enemies
    /// start.
    pub(super) fn may_be_trapped(
        &mut self,
        pieces: &B,
        kings: &B,
        blockers: u32,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let matchup = (pieces.key(kings), blockers);
        if let Some(&known) = self.after_push.get(&matchup) {
            return Ok(known);
        }
        if self.in_place.len() >= self.capacity {
            self.in_place.clear();
            self.after_push.clear();
        }
        let placements = &mut { TRAP_PLACEMENTS };
        let mut possible = self.may_be_stuck(pieces, kings, blockers, placements, meter)?;
        let game = self.game.clone();
        let layout = &game.layout;
        // The pieces of this side that a push shifts are consecutive ones in one straight line, so try every
        // such run.
        for (first, direction) in itertools::iproduct!(pieces.iter(), Direction::ALL) {
            let mut shifted = B::default();
            for last in [first].into_iter().chain(layout.ray(first, direction)).filter(|&bit| pieces.has(bit))
            {
                shifted.insert(last);
                let landing = layout.beside(last, direction);
                if !possible && layout.squares.has(landing) && !pieces.has(landing) {
                    let moved =
                        |set: &B| set.minus(&shifted).or(&layout.ahead(&set.and(&shifted), direction));
                    possible =
                        self.may_be_stuck(&moved(pieces), &moved(kings), blockers, placements, meter)?;
                }
            }
        }
        self.after_push.insert(matchup, possible);
        Ok(possible)
    }

    /// Returns `false` only if these pieces, where they stand, have a turn against every placement of `left`
    /// enemies.
    fn may_be_stuck(
        &mut self,
        pieces: &B,
        kings: &B,
        left: u32,
        placements: &mut u32,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let matchup = (pieces.key(kings), left);
        if let Some(&known) = self.in_place.get(&matchup) {
            return Ok(known);
        }
        let holes = self.game.layout.squares.minus(pieces);
        let none = B::default;
        let alone = State { own: pieces.clone(), foe: none(), holes, kings: kings.clone(), anchor: none() };
        let blockers = Blockers { left, clear: none(), unanchored: none() };
        meter.spend(8 * self.bands.len() as u64)?;
        let is_free_of = |band: &B| Cage::is_impossible(&self.game.layout, band, pieces, kings, left);
        let is_free =
            |band: &B| is_free_of(band) || band.minus(pieces).iter().all(|bit| is_free_of(&B::single(bit)));
        let possible = !(self.game.move_limit > 0 && self.bands.iter().all(is_free))
            && self.block(&alone, blockers, placements, meter)?;
        self.in_place.insert(matchup, possible);
        Ok(possible)
    }

    /// Whether more blockers might leave the mover stuck. After too many `placements` it gives up and says
    /// yes, which only makes the caller try the turns one by one.
    fn block(
        &self,
        state: &State<B>,
        mut blockers: Blockers<B>,
        placements: &mut u32,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let Some(left) = placements.checked_sub(1) else { return Ok(true) };
        *placements = left;
        let Some((crossed, pushed)) = self.short_turn(state, meter)? else { return Ok(true) };
        if state.anchor.is_empty() {
            for king in pushed.and(&state.foe).minus(&blockers.unanchored).iter() {
                let anchored = State { anchor: B::single(king), ..state.clone() };
                if self.block(&anchored, blockers.clone(), placements, meter)? {
                    return Ok(true);
                }
                blockers.unanchored.insert(king);
            }
        }
        let Some(left) = blockers.left.checked_sub(1) else { return Ok(false) };
        for square in crossed.and(&state.holes).minus(&blockers.clear).iter() {
            let mut blocked = state.clone();
            blocked.foe.insert(square);
            blocked.holes.remove(square);
            if self.block(&blocked, Blockers { left, ..blockers.clone() }, placements, meter)? {
                return Ok(true);
            }
            blockers.clear.insert(square);
        }
        Ok(false)
    }

    /// Finds a turn that drops no piece and has a short path. It returns the squares that the turn crosses or
    /// fills, and the squares of the pieces that it pushes.
    fn short_turn(&self, start: &State<B>, meter: &mut Meter) -> Result<Option<(B, B)>, Stop> {
        let layout = &self.game.layout;
        let Some(turn) = any_turn(layout, start, self.game.move_limit.min(TRAP_MOVES), meter)? else {
            return Ok(None);
        };
        let mut state = start.clone();
        turn.moves.iter().for_each(|&step| state.make_move(step));
        let row = layout.ray_until(turn.push.king, turn.push.direction, &state.holes);
        Ok(Some((start.crossed(layout, &turn.moves).or(&row.and(&state.holes)), row.minus(&state.holes))))
    }
}
