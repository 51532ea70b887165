//! Depth-first search for a mate within a given number of moves.
//!
//! On an open board a piece has thousands of squares to go to, and nearly all just get it out of the way.
//! Before trying them, the search lifts the piece off the board as a *ghost*, which blocks nothing and may
//! later land, for a move, on any line that it could reach. Whatever works after parking the piece also
//! works with the ghost, so if the ghost fails all those squares are ruled out at once.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::closure::{self, Closure};
use super::lines::{self, Line};
use crate::direct::bits::{Bit, Bits, Key};
use crate::direct::kernel;
use crate::direct::layout::Layout;
use crate::direct::state::{Near, Play, Push, Slide, State};
use crate::game::Kind;
use crate::runtime::{Meter, Stop};

/// With more parking squares than this, a ghost is tried first.
const GHOST_THRESHOLD: u32 = 6;

/// The table's bytes for an entry, with room for it to double.
const ENTRY_BYTES: u64 = 200;

/// The search recurses once for each move, so it gives up here to spare the stack.
const DEEPEST: u32 = 20_000;

/// With fewer moves than this still to try, deepening ends soon enough by itself.
const MOVES_WORTH_A_CLOSURE: u32 = 4;

/// Where the lifted pieces might stand.
#[derive(Clone, Default)]
struct Ghosts<B> {
    any: B,
    kings: B,
}

pub(in crate::direct) struct MateSearch<'a, B> {
    layout: &'a Layout<B>,
    start: &'a State<B>,
    limit: u32,
    lines: Vec<Line>,
    /// The most moves known to be too few from each arrangement.
    refuted: FxHashMap<Key, u32>,
    trail: Vec<Slide>,
    pub(super) ghost_threshold: u32,
    work_at_start: u64,
    /// Whether some number of moves is known to mate.
    reachable: bool,
}

impl<'a, B: Bits> MateSearch<'a, B> {
    /// A search that will be asked about at most `limit` moves.
    pub(in crate::direct) fn new(
        layout: &'a Layout<B>,
        start: &'a State<B>,
        limit: u32,
        meter: &Meter,
    ) -> Self {
        Self {
            layout,
            start,
            limit,
            lines: lines::lines(layout, start, limit),
            refuted: FxHashMap::default(),
            trail: Vec::new(),
            ghost_threshold: GHOST_THRESHOLD,
            work_at_start: meter.work(),
            reachable: false,
        }
    }

    /// The fewest moves that counting leaves possible, if they are within the limit.
    pub(in crate::direct) fn least_moves(&self) -> Option<u32> {
        if self.lines.is_empty() {
            return None;
        }
        let mut near = Near::new(self.layout, self.start, &self.start.pushers());
        let is_viable = |reach: &B, moves| !lines::viable(&self.lines, self.start, reach, moves).is_empty();
        for moves in 0..=self.limit {
            if is_viable(&near.region, moves) {
                return Some(moves);
            }
            if !near.widen() {
                return is_viable(&near.region, self.limit).then_some(moves);
            }
        }
        None
    }

    /// A mate with the fewest moves among these numbers, which are within the limit.
    pub(in crate::direct) fn fewest_among(
        &mut self,
        moves: RangeInclusive<u32>,
        meter: &mut Meter,
    ) -> Result<Option<Play>, Stop> {
        self.work_at_start = meter.work();
        for moves in moves {
            let play = self.within(moves, meter)?;
            if play.is_some() || self.is_hopeless(moves, meter)? {
                return Ok(play);
            }
        }
        Ok(None)
    }

    /// A mate with at most this many moves.
    pub(super) fn within(&mut self, moves: u32, meter: &mut Meter) -> Result<Option<Play>, Stop> {
        if moves > DEEPEST {
            return Err(Stop::SizeLimit);
        }
        if kernel::verdict(self.layout, self.start, moves) == Some(false) {
            return Ok(None);
        }
        self.trail.clear();
        let push = self.descend(&mut self.start.clone(), &Ghosts::default(), moves, meter)?;
        Ok(push.map(|push| Play::new(&self.trail, push)))
    }

    /// Tries to show, after `tried` moves failed, that no number of moves mates.
    ///
    /// Deepening alone would never end on such a position, so this visits every arrangement, for as long as
    /// the search has taken so far.
    pub(super) fn is_hopeless(&mut self, tried: u32, meter: &mut Meter) -> Result<bool, Stop> {
        if self.reachable || self.limit - tried < MOVES_WORTH_A_CLOSURE {
            return Ok(false);
        }
        let lines = lines::lines(self.layout, self.start, u32::MAX);
        let allowance = (meter.work() - self.work_at_start) / 2;
        let closure = closure::explore(self.layout, self.start, &lines, allowance, meter)?;
        self.reachable = closure == Closure::Mates;
        Ok(closure == Closure::Exhausted)
    }

    fn goals(&self, state: &State<B>, kings: &B, moves: u32) -> B {
        lines::viable(&self.lines, state, &state.near(self.layout, kings, moves), moves)
    }

    /// On success the moves are on the trail and `state` is left as it is then; otherwise both are restored.
    fn descend(
        &mut self,
        state: &mut State<B>,
        ghosts: &Ghosts<B>,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<Option<Push>, Stop> {
        meter.spend(self.layout.weight * (1 + u64::from(moves)) + self.lines.len() as u64)?;
        let ready = lines::ready(&self.lines, state);
        if ready.is_some() || moves == 0 {
            return Ok(ready);
        }
        let spread = |squares: &B| squares.fill(&state.holes, self.layout.stride);
        let ghosts = &Ghosts { any: spread(&ghosts.any), kings: spread(&ghosts.kings) };
        if moves == 1 {
            return Ok(self.last_move(state, ghosts));
        }
        let key = match ghosts.any.is_empty() {
            true => state.arrangement(),
            false => state.arrangement().join(ghosts.any.key(&ghosts.kings)),
        };
        if self.refuted.get(&key).is_some_and(|&too_few| too_few >= moves) {
            return Ok(None);
        }
        let goals = self.goals(state, &state.pushers().or(&ghosts.kings), moves);
        if goals.is_empty() {
            return Ok(None);
        }
        let mobile = state.holes.around(self.layout.stride).and(&state.own);
        for from in state.near(self.layout, &goals, moves).and(&mobile).iter() {
            if let Some(push) = self.move_piece(state, ghosts, from, &goals, moves - 1, meter)? {
                return Ok(Some(push));
            }
        }
        for to in ghosts.any.and(&goals).iter() {
            state.put(to, if ghosts.kings.has(to) { Kind::King } else { Kind::Pawn });
            if let Some(push) = self.descend(state, ghosts, moves - 1, meter)? {
                return Ok(Some(push));
            }
            state.take(to);
        }
        if (self.refuted.len() as u64) < meter.budget().memory_bytes() / ENTRY_BYTES {
            self.refuted.insert(key, moves);
        }
        Ok(None)
    }

    fn move_piece(
        &mut self,
        state: &mut State<B>,
        ghosts: &Ghosts<B>,
        from: Bit,
        goals: &B,
        left: u32,
        meter: &mut Meter,
    ) -> Result<Option<Push>, Stop> {
        let reach = state.reach(self.layout, from);
        let mut parking = reach.minus(goals);
        if parking.count() > self.ghost_threshold {
            let mut lifted = state.clone();
            let kings = match lifted.take(from) {
                Kind::King => ghosts.kings.or(&reach),
                Kind::Pawn => ghosts.kings.clone(),
            };
            let length = self.trail.len();
            let push =
                self.descend(&mut lifted, &Ghosts { any: ghosts.any.or(&reach), kings }, left, meter)?;
            self.trail.truncate(length);
            match push {
                None => parking = B::default(),
                Some(_) if !ghosts.any.is_empty() => return Ok(push),
                Some(_) => {}
            }
        }
        for to in reach.and(goals).iter().chain(parking.iter()) {
            let slide = Slide { from, to };
            state.slide(slide);
            self.trail.push(slide);
            if let Some(push) = self.descend(state, ghosts, left, meter)? {
                return Ok(Some(push));
            }
            self.trail.pop();
            state.slide(slide.reversed());
        }
        Ok(None)
    }

    /// The last move ends on a line's first hole: it brings the king, or fills the gap in front of one.
    fn last_move(&mut self, state: &State<B>, ghosts: &Ghosts<B>) -> Option<Push> {
        for line in &self.lines {
            let Some(first) = line.squares.iter().position(|&bit| state.holes.has(bit)) else { continue };
            let to = line.squares[first];
            let mut movers = B::single(to).fill(&state.holes, self.layout.stride);
            movers = movers.around(self.layout.stride).and(&state.own);
            let king = movers.and(&state.kings).iter().next();
            if king.is_some() || ghosts.kings.has(to) {
                self.trail.extend(king.map(|from| Slide { from, to }));
                return Some(line.push_from(to));
            }
            let mut behind = line.squares[first + 1..].iter().take_while(|&&bit| state.own.has(bit));
            let Some(king) = behind.position(|&bit| state.kings.has(bit)) else { continue };
            let needed = &line.squares[..=first + 1 + king];
            needed.iter().for_each(|&bit| movers.remove(bit));
            let filler = movers.iter().next();
            if filler.is_some() || ghosts.any.has(to) {
                self.trail.extend(filler.map(|from| Slide { from, to }));
                return Some(line.push_from(needed[needed.len() - 1]));
            }
        }
        None
    }
}
