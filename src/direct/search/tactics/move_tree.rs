//! A breadth-first walk over the arrangements that the mover's moves lead to.
//!
//! Each arrangement is visited once, by the fewest moves that the walk allows. A [`Focus`] can narrow the
//! moves that are tried from each. To save memory on a large board, the queue holds one move for each
//! arrangement and not a position, and the position is rebuilt when its turn comes.

use rustc_hash::FxHashSet;

use crate::direct::bits::{Bits, Key};
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, BitMoves, State};
use crate::runtime::{Meter, Stop};

/// Which moves are worth making next.
pub(in crate::direct::search) enum Focus<B> {
    /// Every move.
    Everywhere,
    /// The moves of the pieces on these squares.
    From(B),
    /// The moves that could be the first step in changing one of these squares, with the moves that are left.
    /// [`State::near`] says why no others are needed.
    Changing(B),
}

/// A visitor is given an arrangement and the moves that lead to it, and returns `true` to end the walk.
type ArrangementVisitor<'a, B> = dyn FnMut(&State<B>, &[BitMove], &mut Meter) -> Result<bool, Stop> + 'a;

/// The walk. The caller calls [`Self::advance`] and [`Self::branch`] alternately, and so can choose a focus
/// for each arrangement. The starting position is not given to the visitor.
pub(in crate::direct::search) struct MoveTree<'a, B> {
    layout: &'a Layout<B>,
    move_limit: u32,
    /// The arrangement to branch from, and the moves to it.
    state: State<B>,
    moves: BitMoves,
    /// How many arrangements have been branched from. The start is the first, and then come those queued.
    branched: usize,
    /// The arrangements with moves left. Each is the index of its parent here, or `None` for the start, and
    /// one more move.
    queue: Vec<(Option<u32>, BitMove)>,
    seen: FxHashSet<Key>,
}

impl<'a, B: Bits> MoveTree<'a, B> {
    pub(in crate::direct::search) fn new(layout: &'a Layout<B>, start: &State<B>, move_limit: u32) -> Self {
        let seen = FxHashSet::from_iter([start.arrangement()]);
        Self {
            layout,
            move_limit,
            state: start.clone(),
            moves: BitMoves::new(),
            branched: 0,
            queue: Vec::new(),
            seen,
        }
    }

    /// How many arrangements have been seen.
    pub(in crate::direct::search) fn arrangements(&self) -> usize {
        self.seen.len()
    }

    /// The index in the queue of the present arrangement, or `None` if that is the start.
    fn place(&self) -> Option<u32> {
        self.branched.checked_sub(2).map(|place| place as u32)
    }

    /// Goes to the next arrangement that has moves left, and returns it with the number of those moves.
    pub(in crate::direct::search) fn advance(&mut self) -> Option<(&State<B>, u32)> {
        if self.move_limit == 0 || self.branched > self.queue.len() {
            return None;
        }
        self.branched += 1;
        // Take back the moves to the last arrangement, and make those to this one.
        self.moves.drain(..).rev().for_each(|step| self.state.make_move(step.reversed()));
        let back = std::iter::successors(self.place(), |&place| self.queue[place as usize].0);
        self.moves.extend(back.map(|place| self.queue[place as usize].1));
        self.moves.reverse();
        self.moves.iter().for_each(|&step| self.state.make_move(step));
        debug_assert!((self.moves.len() as u32) < self.move_limit);
        Some((&self.state, self.move_limit - self.moves.len() as u32))
    }

    /// Visits the new arrangements that are one move on from the present one. Returns whether the visitor
    /// ended the walk.
    pub(in crate::direct::search) fn branch(
        &mut self,
        focus: &Focus<B>,
        meter: &mut Meter,
        visit: &mut ArrangementVisitor<B>,
    ) -> Result<bool, Stop> {
        let layout = self.layout;
        let left = self.move_limit - self.moves.len() as u32;
        let parent = self.place();
        let mobile = self.state.holes.around(layout.stride).and(&self.state.own);
        let sources = match focus {
            Focus::Everywhere => mobile,
            Focus::From(squares) => mobile.and(squares),
            Focus::Changing(squares) => mobile.and(&self.state.near(layout, squares, left)),
        };
        meter.spend(2 * layout.unit_work + self.moves.len() as u64)?;
        // Two moves of one piece in a row lead where one does.
        let just_moved = self.moves.last().map(|step| step.to);
        for from in sources.iter().filter(|&from| Some(from) != just_moved) {
            let mut reach = self.state.reach(layout, from);
            // The last move changes a square only by starting or ending on it.
            if let Focus::Changing(squares) = focus
                && left == 1
                && !squares.has(from)
            {
                reach = reach.and(squares);
            }
            let kind = self.state.take(from);
            for to in reach.iter() {
                meter.spend(layout.unit_work)?;
                self.state.put(to, kind);
                if self.seen.insert(self.state.arrangement()) {
                    self.moves.push(BitMove { from, to });
                    if visit(&self.state, &self.moves, meter)? {
                        self.move_limit = 0;
                        return Ok(true);
                    }
                    self.moves.pop();
                    if left > 1 {
                        self.queue.push((parent, BitMove { from, to }));
                    }
                }
                self.state.take(to);
            }
            self.state.put(from, kind);
        }
        Ok(false)
    }
}
