//! Wins by leaving the opponent without a push.
//!
//! These are rare, but every proof that a position is not won must exclude them, and trying all turns for
//! that would cost a thousand times the mate test. So the search asks instead whether the opponent's pieces,
//! as they stand or after any push, could be trapped by *any* placement of the mover's. The answer depends
//! on one side's pieces alone, is nearly always no, and is remembered.

use rustc_hash::FxHashMap;

use super::turns::Wanted;
use super::worker::Worker;
use crate::direct::bits::{Bits, Key};
use crate::direct::state::{Play, State};
use crate::game::Direction;
use crate::runtime::Stop;

/// After this many placements, the pieces are taken to be trappable, which is always safe.
const MOST_PLACEMENTS: u32 = 3000;

const ENTRY_BYTES: u64 = 100;

/// One side's pieces, and the number of pieces against them.
type Side = (Key, u32);

pub(super) struct Traps {
    /// Whether the pieces might be trapped where they stand.
    in_place: FxHashMap<Side, bool>,
    /// Whether they might be trapped where they stand or after a push.
    after_push: FxHashMap<Side, bool>,
    capacity: usize,
}

impl Traps {
    pub(super) fn new(bytes: u64) -> Self {
        let capacity = usize::try_from(bytes / ENTRY_BYTES).unwrap_or(usize::MAX);
        Self { in_place: FxHashMap::default(), after_push: FxHashMap::default(), capacity }
    }
}

impl<B: Bits> Worker<'_, B> {
    /// A turn that leaves the opponent stuck, for a mover with no mate.
    #[inline]
    pub(super) fn trapping_turn(&mut self, state: &State<B>) -> Result<Option<Play>, Stop> {
        if !self.may_trap(state)? {
            return Ok(None);
        }
        let (layout, mut last_reply) = (self.layout(), None);
        self.turns(state, if B::SMALL { Wanted::All } else { Wanted::Safe }, |worker, next, slides, push| {
            if last_reply.as_ref().is_some_and(|reply| next.after(layout, reply).is_some())
                || worker.mates(next)?
            {
                return Ok(None);
            }
            last_reply = worker.any_turn(next)?;
            Ok(last_reply.is_none().then(|| Play::new(slides, push)))
        })
    }

    /// False only if the mover has no turn that traps, or the search is hasty.
    #[inline]
    pub(super) fn may_trap(&mut self, state: &State<B>) -> Result<bool, Stop> {
        if self.hasty || !B::SMALL {
            return Ok(!self.hasty);
        }
        let (kings, blockers) = (state.kings.and(&state.foe), state.own.count());
        let side = (state.foe.key(&kings), blockers);
        if let Some(&known) = self.traps.after_push.get(&side) {
            return Ok(known);
        }
        if self.traps.in_place.len() >= self.traps.capacity {
            self.traps.in_place.clear();
            self.traps.after_push.clear();
        }
        let mut possible = self.may_be_stuck(&state.foe, &kings, blockers)?;
        let layout = self.layout();
        // A push shifts some of the pieces in one row, with none left standing between them.
        for (first, direction) in itertools::iproduct!(state.foe.iter(), Direction::ALL) {
            let mut shifted = B::default();
            for last in
                [first].into_iter().chain(layout.ray(first, direction)).filter(|&bit| state.foe.has(bit))
            {
                shifted.insert(last);
                let landing = layout.beside(last, direction);
                if !possible && layout.squares.has(landing) && !state.foe.has(landing) {
                    let moved = |set: &B| {
                        set.minus(&shifted).or(&set.and(&shifted).shifted(layout.offset(direction)))
                    };
                    possible = self.may_be_stuck(&moved(&state.foe), &moved(&kings), blockers)?;
                }
            }
        }
        self.traps.after_push.insert(side, possible);
        Ok(possible)
    }

    fn may_be_stuck(&mut self, pieces: &B, kings: &B, blockers: u32) -> Result<bool, Stop> {
        let side = (pieces.key(kings), blockers);
        if let Some(&known) = self.traps.in_place.get(&side) {
            return Ok(known);
        }
        let holes = self.layout().squares.minus(pieces);
        let alone = State {
            own: pieces.clone(),
            foe: B::default(),
            holes,
            kings: kings.clone(),
            anchor: B::default(),
        };
        let mut placements = MOST_PLACEMENTS;
        let possible = self.block(&alone, B::default(), B::default(), blockers, &mut placements)?;
        self.traps.in_place.insert(side, possible);
        Ok(possible)
    }

    /// Whether `blockers` more enemy pieces might leave the mover stuck, with none on `clear` and no anchor on
    /// `loose`. It finds a turn; then a blocker must stand in its way, or the anchor must stop its push.
    fn block(
        &mut self,
        state: &State<B>,
        mut clear: B,
        mut loose: B,
        blockers: u32,
        placements: &mut u32,
    ) -> Result<bool, Stop> {
        self.meter.spend(3)?;
        let Some(left) = placements.checked_sub(1) else { return Ok(true) };
        *placements = left;
        let Some((crossed, pushed)) = self.short_turn(state)? else { return Ok(true) };
        if state.anchor.is_empty() {
            for king in pushed.and(&state.foe).minus(&loose).iter() {
                let anchored = State { anchor: B::single(king), ..state.clone() };
                if self.block(&anchored, clear.clone(), loose.clone(), blockers, placements)? {
                    return Ok(true);
                }
                loose.insert(king);
            }
        }
        for square in crossed.and(&state.holes).minus(&clear).iter().filter(|_| blockers > 0) {
            let mut blocked = state.clone();
            blocked.foe.insert(square);
            blocked.holes.remove(square);
            if self.block(&blocked, clear.clone(), loose.clone(), blockers - 1, placements)? {
                return Ok(true);
            }
            clear.insert(square);
        }
        Ok(false)
    }

    /// A turn that drops no piece and crosses few squares: those squares, and the pushed ones.
    fn short_turn(&mut self, start: &State<B>) -> Result<Option<(B, B)>, Stop> {
        let layout = self.layout();
        let Some(play) = self.any_turn(start)? else { return Ok(None) };
        let (mut state, mut crossed, mut pushed) = (start.clone(), B::default(), B::default());
        for &slide in &play.slides {
            let Some(way) = layout.way(slide.from, &B::single(slide.to), &state.holes) else {
                return Ok(None);
            };
            way.into_iter().for_each(|bit| crossed.insert(bit));
            state.slide(slide);
        }
        for bit in layout.ray(play.push.king, play.push.direction) {
            if state.holes.has(bit) {
                crossed.insert(bit);
                break;
            }
            pushed.insert(bit);
        }
        Ok(Some((crossed, pushed)))
    }
}
