//! Mate in up to two moves on a board of one word, in some tens of nanoseconds.
//!
//! A *line* is the squares behind an enemy piece at an open edge, up to the anchor or the boundary and less
//! the enemy's own. A king mates from a square of a line if the line has no hole before it. So the last move
//! ends in the line, and the first either ends on one of its first two holes or gets a pawn out of the
//! king's way. Nothing else is tried.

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
    /// It uses the widest vector instructions that the processor has, and works on blocks of 512 positions, so it pays
    /// from some thousands of positions a call.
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

/// Whether the mover mates, if the board fits a word and the kernel covers that many moves.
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

#[inline]
pub(super) fn mates<W: Word>(layout: &Layout<W>, state: &State<W>, moves: u32) -> bool {
    let loose = state.foe & !state.anchor;
    if !loose.meets(&layout.rim) {
        return false;
    }
    let kings = state.pushers();
    // Most mates are a short king move to the end of a short row of pieces. Fixed numbers of steps find
    // those with no branch to mispredict.
    let stride = layout.stride.0;
    let solid = loose | state.own;
    let [mut up, mut down, mut left, mut right] = layout.open.map(|open| open & loose);
    let mut heads = W::default();
    for _ in 0..3 {
        (up, down, left, right) =
            ((up & solid) >> stride, (down & solid) << stride, (left & solid) << 1, (right & solid) >> 1);
        heads = heads | up | down | left | right;
    }
    let room = state.holes | kings;
    let reach = (0..5).fold(kings, |reach, _| reach.around(layout.stride) & room);
    (moves > 0 && reach.meets(&heads)) || Lines::new(layout, state).mate(state, reach, moves)
}

#[derive(Clone, Copy)]
struct Line<W> {
    squares: W,
    /// Whether bit numbers rise away from the enemy piece.
    rising: bool,
}

impl<W: Word> Line<W> {
    /// The line up to and including the first of `stops`, or all of it.
    #[inline]
    fn until(self, stops: W) -> W {
        let stops = stops & self.squares;
        self.squares & if self.rising { stops.up_to_lowest() } else { stops.down_to_highest() }
    }
}

struct Lines<'a, W> {
    layout: &'a Layout<W>,
    lines: SmallVec<[Line<W>; 8]>,
}

impl<'a, W: Word> Lines<'a, W> {
    #[inline]
    fn new(layout: &'a Layout<W>, state: &State<W>) -> Self {
        let mut lines = SmallVec::new();
        for direction in Direction::ALL {
            for Bit(target) in (state.foe & !state.anchor & layout.open[direction.index()]).iter() {
                let rising = matches!(direction, Direction::Down | Direction::Left);
                let ray = Line { squares: layout.behind[target as usize][direction.index()], rising };
                let squares = ray.until(state.anchor) & !state.foe;
                if !squares.is_empty() {
                    lines.push(Line { squares, rising });
                }
            }
        }
        Self { layout, lines }
    }

    /// `reach` holds the kings and some of the squares that they can move to.
    #[inline(never)]
    fn mate(&self, state: &State<W>, reach: W, moves: u32) -> bool {
        let own = state.own;
        let kings = state.pushers();
        let holes = state.holes;
        let stride = self.layout.stride;
        let heads = self.lines.iter().fold(W::default(), |heads, line| heads | line.until(holes));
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
        let doors = heads | heads.fill(&holes, stride).around(stride);
        let blockers = own & !kings & reach.around(stride) & doors;
        self.lines.iter().any(|&line| self.fill_first(line, own, kings, holes))
            || blockers.iter().any(|pawn| self.step_aside(W::single(pawn), kings, holes))
    }

    /// Whether a piece can fill the only hole in front of a king.
    #[inline]
    fn one_gap(&self, own: W, kings: W, holes: W) -> bool {
        self.lines.iter().any(|line| {
            let front = line.until(kings);
            let gap = line.until(holes) & holes;
            front.meets(&kings)
                && front & holes == gap
                && gap.fill(&holes, self.layout.stride).around(self.layout.stride).meets(&(own & !front))
        })
    }

    #[inline]
    fn king_arrives(&self, kings: W, holes: W) -> bool {
        let heads = self.lines.iter().fold(W::default(), |heads, line| heads | line.until(holes));
        kings.fill(&(holes | kings), self.layout.stride).meets(&heads)
    }

    /// Tries the first moves that end on one of the line's first two holes.
    #[inline]
    fn fill_first(&self, line: Line<W>, own: W, kings: W, holes: W) -> bool {
        let stride = self.layout.stride;
        let first = line.until(holes) & holes;
        let second = line.until(holes & !first) & holes & !first;
        let third = line.until(holes & !first & !second);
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

    /// Tries the moves of a pawn that stands between a king and a line.
    #[inline]
    fn step_aside(&self, pawn: W, kings: W, holes: W) -> bool {
        let parking = self.layout.reach(&pawn, &holes);
        parking.iter().any(|to| self.king_arrives(kings, (holes | pawn) ^ W::single(to)))
    }
}
