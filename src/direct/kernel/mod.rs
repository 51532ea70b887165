//! The kernel: decides in some tens of nanoseconds whether there is a mate with at most two moves, on a small
//! board.
//!
//! An *approach* is the run of squares behind an enemy piece at an open edge, up to the anchor or the
//! boundary. Its *head* is the part up to and including its first hole. A king mates exactly if it stands in
//! a head.
//!
//! ```text
//! -#####-
//! #..o.x-      The approach is d2, c2, b2 and a2. Its head is d2 alone.
//! #O##o##      The pawn on d1 can fill d2, and the head then reaches to b2, where the king can go.
//! -######
//! ```
//!
//! So the last move ends on the first hole of an approach: it brings a king there, or fills the one hole in
//! front of a king. A first move can prepare that in only two ways. It ends on one of the first two holes of
//! an approach, or it takes a pawn out of a king's way. The kernel tries these and nothing else.
//!
//! This file tests one position. `bulk` tests many at once with vector instructions, and the other files
//! serve it.

mod bulk;
mod masks;
mod planes;
mod shape;
#[cfg(test)]
mod tests;
mod transpose;
mod upcoming;

pub use masks::Masks;

use std::any::Any;

use smallvec::SmallVec;

use super::bits::{Bit, Bits, Word};
use super::layout::{Layout, bits_needed};
use super::state::State;
use crate::game::{Board, Direction, Square};

pub(super) const MOST_MOVES: u32 = 2;

/// The test for a mate within two moves, on bare bit masks, for programs that try billions of positions.
///
/// It is the kernel that the `search` engines run on boards that fit 64 bits.
///
/// ```
/// use pushfight::game::{Position, Square};
/// use pushfight::{Kernel, Masks};
///
/// let position: Position = "#...".parse()?;
/// let kernel = Kernel::new(position.board()).expect("three squares fit a word");
/// let [a1, c1] = [0, 2].map(|column| kernel.mask(Square::new(column, 0)));
/// assert!(kernel.mates(Masks { kings: a1, pawns: 0, enemies: c1, anchor: 0 }));
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Kernel(Layout<u64>);

impl Kernel {
    /// The kernel for a board, if it fits one word with a spare bit between its rows.
    pub fn new(board: &Board) -> Option<Self> {
        (bits_needed(board) <= 64).then(|| Self(Layout::new(board)))
    }

    /// The bit of a square, or 0 if the board lacks it.
    pub fn mask(&self, square: Square) -> u64 {
        let inside = square.column() < self.0.stride.0 && square.row() < 64;
        if inside { 1u64.unbounded_shl(self.0.bit(square).0) & self.0.squares } else { 0 }
    }

    /// Whether the mover can push an enemy piece off after at most two moves.
    #[inline]
    pub fn mates(&self, Masks { kings, pawns, enemies, anchor }: Masks) -> bool {
        let holes = self.0.squares & !(kings | pawns | enemies);
        mates(&self.0, &State { own: kings | pawns, foe: enemies, holes, kings, anchor }, MOST_MOVES)
    }

    /// [`Self::mates`] for each of many positions, several times as fast.
    ///
    /// It uses the widest vector instructions that the processor has, and works on blocks of 512 positions,
    /// so it pays from some thousands of positions a call.
    ///
    /// ```
    /// use pushfight::game::{Position, Square};
    /// use pushfight::{Kernel, Masks};
    ///
    /// let position: Position = "#...".parse()?;
    /// let kernel = Kernel::new(position.board()).expect("three squares fit a word");
    /// let [a1, c1] = [0, 2].map(|column| kernel.mask(Square::new(column, 0)));
    /// let positions = [0, c1].map(|anchor| Masks { kings: a1, pawns: 0, enemies: c1, anchor });
    /// assert_eq!(kernel.mates_each(&positions), [true, false]);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn mates_each(&self, positions: &[Masks]) -> Vec<bool> {
        self.mates_each_at(fearless_simd::Level::new(), positions)
    }

    fn mates_each_at(&self, level: fearless_simd::Level, positions: &[Masks]) -> Vec<bool> {
        bulk::mates_each(level, &self.0, positions, &|masks| self.mates(masks))
    }
}

/// Whether the mover mates within `moves`. It is `None` if the board is large, or if `moves` is more than the
/// kernel covers.
#[inline]
pub(super) fn verdict<B: Bits>(layout: &Layout<B>, state: &State<B>, moves: u32) -> Option<bool> {
    /// The types are known at compile time, so the casts cost nothing.
    #[inline]
    fn as_word<W: Word>(layout: &dyn Any, state: &dyn Any, moves: u32) -> Option<bool> {
        Some(mates::<W>(layout.downcast_ref()?, state.downcast_ref()?, moves))
    }
    if moves > MOST_MOVES {
        return None;
    }
    as_word::<u64>(layout, state, moves).or_else(|| as_word::<u128>(layout, state, moves))
}

/// Whether the mover mates within `moves`, which is at most [`MOST_MOVES`].
#[inline]
pub(super) fn mates<W: Word>(layout: &Layout<W>, state: &State<W>, moves: u32) -> bool {
    let unanchored = state.foe & !state.anchor;
    if !unanchored.meets(&layout.rim) {
        return false;
    }
    let kings = state.pushers();
    // In most mates a king takes a short walk to the end of a short row of pieces. A fixed number of steps
    // finds those, with no branch to mispredict. All other positions go on to the full test.
    let stride = layout.stride.0;
    let solid = unanchored | state.own;
    let [mut up, mut down, mut left, mut right] = layout.open.map(|open| open & unanchored);
    let mut heads = W::default();
    for _ in 0..3 {
        (up, down, left, right) =
            ((up & solid) >> stride, (down & solid) << stride, (left & solid) << 1, (right & solid) >> 1);
        heads = heads | up | down | left | right;
    }
    let room = state.holes | kings;
    let reach = (0..5).fold(kings, |reach, _| reach.around(layout.stride) & room);
    (moves > 0 && reach.meets(&heads)) || Approaches::new(layout, state).mate(state, reach, moves)
}

#[derive(Clone, Copy)]
struct Approach<W> {
    squares: W,
    /// Whether bit numbers rise away from the enemy piece.
    rising: bool,
}

impl<W: Word> Approach<W> {
    /// The squares of the approach up to and including the first of `stops`, or all of them.
    #[inline]
    fn until(self, stops: W) -> W {
        let stops = stops & self.squares;
        self.squares & if self.rising { stops.up_to_lowest() } else { stops.down_to_highest() }
    }
}

/// All the approaches of a position, without the squares of enemy pieces.
struct Approaches<'a, W> {
    layout: &'a Layout<W>,
    approaches: SmallVec<[Approach<W>; 8]>,
}

impl<'a, W: Word> Approaches<'a, W> {
    #[inline]
    fn new(layout: &'a Layout<W>, state: &State<W>) -> Self {
        let mut approaches = SmallVec::new();
        for direction in Direction::ALL {
            for Bit(target) in (state.foe & !state.anchor & layout.open[direction.index()]).iter() {
                let rising = matches!(direction, Direction::Down | Direction::Left);
                let ray = Approach { squares: layout.behind[target as usize][direction.index()], rising };
                let squares = ray.until(state.anchor) & !state.foe;
                if !squares.is_empty() {
                    approaches.push(Approach { squares, rising });
                }
            }
        }
        Self { layout, approaches }
    }

    /// The full test. `reach` holds the kings, and any of the squares that they can move to.
    #[inline(never)]
    fn mate(&self, state: &State<W>, reach: W, moves: u32) -> bool {
        let own = state.own;
        let kings = state.pushers();
        let holes = state.holes;
        let stride = self.layout.stride;
        let heads =
            self.approaches.iter().fold(W::default(), |heads, approach| heads | approach.until(holes));
        if moves == 0 || heads.is_empty() {
            return heads.meets(&kings);
        }
        let reach = reach.fill(&(holes | kings), stride);
        if reach.meets(&heads) || self.one_gap(own, kings, holes) {
            return true;
        }
        if moves == 1 {
            return false;
        }
        // A pawn is in a king's way only if the king can walk up to it, and it is in a head or beside the
        // holes that lead to one.
        let doors = heads | heads.fill(&holes, stride).around(stride);
        let blockers = own & !kings & reach.around(stride) & doors;
        self.approaches.iter().any(|&approach| self.fill_first(approach, own, kings, holes))
            || blockers.iter().any(|pawn| self.step_aside(W::single(pawn), kings, holes))
    }

    /// Whether a piece can fill the only hole in front of a king.
    #[inline]
    fn one_gap(&self, own: W, kings: W, holes: W) -> bool {
        self.approaches.iter().any(|approach| {
            let front = approach.until(kings);
            let gap = approach.until(holes) & holes;
            front.meets(&kings)
                && front & holes == gap
                && gap.fill(&holes, self.layout.stride).around(self.layout.stride).meets(&(own & !front))
        })
    }

    /// Whether a king is in a head, or can move into one.
    #[inline]
    fn king_arrives(&self, kings: W, holes: W) -> bool {
        let heads =
            self.approaches.iter().fold(W::default(), |heads, approach| heads | approach.until(holes));
        kings.fill(&(holes | kings), self.layout.stride).meets(&heads)
    }

    /// Tries the first moves that end on one of the first two holes of the approach.
    #[inline]
    fn fill_first(&self, approach: Approach<W>, own: W, kings: W, holes: W) -> bool {
        let stride = self.layout.stride;
        let first = approach.until(holes) & holes;
        let second = approach.until(holes & !first) & holes & !first;
        let third = approach.until(holes & !first & !second);
        // A pawn on the second hole helps only a king that already stands behind it.
        let for_second = if third.meets(&kings) { own } else { kings };
        [(first, own), (second, for_second)].into_iter().any(|(to, movers)| {
            (to.fill(&holes, stride).around(stride) & movers).iter().any(|from| {
                let change = W::single(from) | to;
                let kings = if kings.has(from) { kings ^ change } else { kings };
                self.king_arrives(kings, holes ^ change) || self.one_gap(own ^ change, kings, holes ^ change)
            })
        })
    }

    /// Tries the first moves of a pawn that stands between a king and an approach.
    #[inline]
    fn step_aside(&self, pawn: W, kings: W, holes: W) -> bool {
        let parking = self.layout.reach(&pawn, &holes);
        parking.iter().any(|to| self.king_arrives(kings, (holes | pawn) ^ W::single(to)))
    }
}
