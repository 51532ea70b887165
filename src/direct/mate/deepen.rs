//! Depth-first search for a mate within a given number of moves.
//!
//! Three things keep it small, and none of them loses a mate.
//!
//! 1. **Counting.** Each hole in front of the king takes a move, and so does the king unless it is in place.
//!    The squares of the approaches that pass this count are the *goals*. With no goal, there is no mate.
//! 2. **Nearness.** Only a piece near a goal is moved, since no other can help to change one in time
//!    ([`State::near`]).
//! 3. **Ghosts.** On an open board a piece has thousands of squares to go to, and nearly all of them just
//!    *park* it out of the way. Before it tries those, the search lifts the piece off the board as a *ghost*.
//!    A ghost blocks nothing, and may later land, for a move, on any goal that it could reach. Whatever works
//!    after parking the piece also works with the ghost. So if the ghost fails, all the parking squares are
//!    ruled out at once. If it succeeds, they are tried for real.
//!
//! ```text
//! -#######-
//! #....#O##      The pawn on f1 is in the way of the king, which could mate from there.
//! #.....ox-      Before it tries each square for that pawn, the search asks if it helps to lift it.
//! -#######-
//! ```
//!
//! A table remembers the arrangements that have failed, since many orders of moves lead to the same one.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::approach::{self, Approach};
use super::hopeless::{self, Exploration};
use crate::direct::bits::{Bit, Bits, Key};
use crate::direct::kernel;
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, BitTurn, Near, Push, State};
use crate::game::Kind;
use crate::runtime::{Meter, Stop};

/// With more parking squares than this, a ghost is tried first.
const GHOST_THRESHOLD: u32 = 6;

/// The table's bytes for an entry, with room for it to double.
const ENTRY_BYTES: u64 = 200;

/// The search recurses once for each move, so it gives up here to spare the stack.
const DEEPEST: u32 = 20_000;

/// If the limit leaves fewer moves than this to try, the search ends soon enough without a proof that no
/// number mates.
const MOVES_WORTH_EXPLORING: u32 = 4;

/// The squares that the lifted pieces could reach: those of all of them, and those of the kings among them.
#[derive(Clone, Default)]
struct Ghosts<B> {
    any: B,
    kings: B,
}

pub(in crate::direct) struct MateSearch<'a, B> {
    layout: &'a Layout<B>,
    start: &'a State<B>,
    limit: u32,
    approaches: Vec<Approach>,
    /// For each arrangement that has failed, the greatest number of moves that was not enough.
    refuted: FxHashMap<Key, u32>,
    /// The moves that lead to the arrangement which is being searched.
    moves_made: Vec<BitMove>,
    pub(super) ghost_threshold: u32,
    work_at_start: u64,
    /// Whether some number of moves is known to mate, so that there is no use in trying to prove that none
    /// does.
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
            approaches: approach::all(layout, start, limit),
            refuted: FxHashMap::default(),
            moves_made: Vec::new(),
            ghost_threshold: GHOST_THRESHOLD,
            work_at_start: meter.work(),
            reachable: false,
        }
    }

    /// A lower bound on the moves of a mate, by counting alone. It is `None` if counting rules out a mate
    /// within the limit.
    pub(in crate::direct) fn least_moves(&self) -> Option<u32> {
        if self.approaches.is_empty() {
            return None;
        }
        let mut near = Near::new(self.layout, self.start, &self.start.pushers());
        let is_viable =
            |reach: &B, moves| !approach::viable(&self.approaches, self.start, reach, moves).is_empty();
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

    /// Iterative deepening: tries each of these numbers of moves in turn, and returns the first mate. The
    /// numbers must be within the limit.
    pub(in crate::direct) fn fewest_among(
        &mut self,
        moves: RangeInclusive<u32>,
        meter: &mut Meter,
    ) -> Result<Option<BitTurn>, Stop> {
        self.work_at_start = meter.work();
        for moves in moves {
            let turn = self.within(moves, meter)?;
            if turn.is_some() || self.is_hopeless(moves, meter)? {
                return Ok(turn);
            }
        }
        Ok(None)
    }

    /// A mate with at most this many moves.
    pub(super) fn within(&mut self, moves: u32, meter: &mut Meter) -> Result<Option<BitTurn>, Stop> {
        if moves > DEEPEST {
            return Err(Stop::SizeLimit);
        }
        if kernel::verdict(self.layout, self.start, moves) == Some(false) {
            return Ok(None);
        }
        self.moves_made.clear();
        let push = self.descend(&mut self.start.clone(), &Ghosts::default(), moves, meter)?;
        Ok(push.map(|push| BitTurn::new(&self.moves_made, push)))
    }

    /// Tries to show, after `tried` moves failed, that no number of moves mates.
    ///
    /// Deepening alone would never end on such a position. So this visits every arrangement, but gives up
    /// after half the work that the search has taken so far.
    pub(super) fn is_hopeless(&mut self, tried: u32, meter: &mut Meter) -> Result<bool, Stop> {
        if self.reachable || self.limit - tried < MOVES_WORTH_EXPLORING {
            return Ok(false);
        }
        let approaches = approach::all(self.layout, self.start, u32::MAX);
        let allowance = (meter.work() - self.work_at_start) / 2;
        let exploration = hopeless::explore(self.layout, self.start, &approaches, allowance, meter)?;
        self.reachable = exploration == Exploration::Mates;
        Ok(exploration == Exploration::Exhausted)
    }

    /// The squares of the mates that counting leaves possible, for kings that start on `kings`.
    fn goals(&self, state: &State<B>, kings: &B, moves: u32) -> B {
        approach::viable(&self.approaches, state, &state.near(self.layout, kings, moves), moves)
    }

    /// Looks for a mate within `moves`, and returns its push. Its moves are then in `moves_made`, and `state` is
    /// left as they leave it. On failure both are restored.
    fn descend(
        &mut self,
        state: &mut State<B>,
        ghosts: &Ghosts<B>,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<Option<Push>, Stop> {
        meter.spend(self.layout.unit_work * (1 + u64::from(moves)) + self.approaches.len() as u64)?;
        let ready = approach::ready(&self.approaches, state);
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
        // A ghost may also land on a goal. It stays available afterwards, which can only make the ghosts more
        // hopeful.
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

    /// Tries each move of one piece, first to the goals and then to the parking squares, with `left` moves
    /// after it.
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
            let length = self.moves_made.len();
            let push =
                self.descend(&mut lifted, &Ghosts { any: ghosts.any.or(&reach), kings }, left, meter)?;
            self.moves_made.truncate(length);
            match push {
                None => parking = B::default(),
                // With other ghosts about, the caller wants only a yes or no, and not a real turn.
                Some(_) if !ghosts.any.is_empty() => return Ok(push),
                Some(_) => {}
            }
        }
        for to in reach.and(goals).iter().chain(parking.iter()) {
            let step = BitMove { from, to };
            state.make_move(step);
            self.moves_made.push(step);
            if let Some(push) = self.descend(state, ghosts, left, meter)? {
                return Ok(Some(push));
            }
            self.moves_made.pop();
            state.make_move(step.reversed());
        }
        Ok(None)
    }

    /// Looks for a single move that completes a mate. It must end on the first hole of an approach: either a
    /// king goes there, or another piece fills that hole in front of a king.
    fn last_move(&mut self, state: &State<B>, ghosts: &Ghosts<B>) -> Option<Push> {
        for approach in &self.approaches {
            let Some(first) = approach.squares.iter().position(|&bit| state.holes.has(bit)) else { continue };
            let to = approach.squares[first];
            let mut movers = B::single(to).fill(&state.holes, self.layout.stride);
            movers = movers.around(self.layout.stride).and(&state.own);
            let king = movers.and(&state.kings).iter().next();
            if king.is_some() || ghosts.kings.has(to) {
                self.moves_made.extend(king.map(|from| BitMove { from, to }));
                return Some(approach.push_from(to));
            }
            let mut behind = approach.squares[first + 1..].iter().take_while(|&&bit| state.own.has(bit));
            let Some(king) = behind.position(|&bit| state.kings.has(bit)) else { continue };
            let needed = &approach.squares[..=first + 1 + king];
            needed.iter().for_each(|&bit| movers.remove(bit));
            let filler = movers.iter().next();
            if filler.is_some() || ghosts.any.has(to) {
                self.moves_made.extend(filler.map(|from| BitMove { from, to }));
                return Some(approach.push_from(needed[needed.len() - 1]));
            }
        }
        None
    }
}
