//! A board as bitboards, and the conversions between bits and squares.
//!
//! Squares are numbered row by row from the bottom left, with one unused bit after each row. A shift by 1
//! then moves a whole set sideways, and a shift by the *stride* moves it up or down. A square that leaves the
//! side of the board lands on an unused bit, and not in the next row.
//!
//! ```text
//! 4 5 6 (7)      The bits of a board of 3 by 2 squares. The stride is 4.
//! 0 1 2 (3)
//! ```

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

pub(super) use super::bits::bits_needed;
use super::bits::{Bit, Bits, Stride};
use crate::game::{Board, Direction, Square};

/// What a board looks like as sets of bits. It holds no pieces.
#[derive(Clone, Debug)]
pub(super) struct Layout<B> {
    pub(super) stride: Stride,
    /// All the squares of the board.
    pub(super) squares: B,
    /// For each direction, the squares whose edge on that side is open.
    pub(super) open: [B; 4],
    /// The *rim*: the squares that have an open edge, and so the only ones from which a piece can fall.
    pub(super) rim: B,
    /// For each square and each direction, the squares in a straight line behind it. It is empty on a large
    /// board.
    pub(super) behind: Vec<[B; 4]>,
    /// The work of one operation on a whole board, in the units of a `Meter`.
    pub(super) unit_work: u64,
    /// The number of bits in a set that holds the whole board.
    bits: u64,
}

impl Layout<u64> {
    /// The layout of a board that fits one word. Making it takes longer than a short search does, and questions tend to
    /// come in long runs on one board, so each thread keeps its last.
    pub(super) fn of_one_word(board: &Board) -> Option<Rc<Self>> {
        thread_local! {
            static LAST: RefCell<Option<(Board, Rc<Layout<u64>>)>> = const { RefCell::new(None) };
        }
        (bits_needed(board) <= 64).then(|| {
            LAST.with_borrow_mut(|last| {
                last.take_if(|(last_board, _)| last_board != board);
                last.get_or_insert_with(|| (board.clone(), Rc::new(Self::new(board)))).1.clone()
            })
        })
    }
}

impl<B: Bits> Layout<B> {
    pub(super) fn new(board: &Board) -> Self {
        let mut layout = Self {
            stride: Stride(board.width() + 1),
            squares: B::default(),
            open: Default::default(),
            rim: B::default(),
            behind: Vec::new(),
            unit_work: if B::SMALL { 1 } else { 8 + bits_needed(board) / 1024 },
            bits: bits_needed(board),
        };
        for cell in board.cells() {
            let bit = layout.bit(board.square(cell));
            layout.squares.insert(bit);
            for direction in Direction::ALL.into_iter().filter(|&direction| board.is_open(cell, direction)) {
                layout.open[direction.index()].insert(bit);
                layout.rim.insert(bit);
            }
        }
        if B::SMALL {
            let rays = |bit| Direction::ALL.map(|side| B::from_bits(layout.ray(Bit(bit), side.opposite())));
            layout.behind = (0..bits_needed(board) as u32).map(rays).collect();
        }
        layout
    }

    /// The most heap memory that one set of squares takes.
    pub(super) fn set_bytes(&self) -> u64 {
        if B::SMALL { 0 } else { self.bits / 8 }
    }

    pub(super) fn bit(&self, square: Square) -> Bit {
        Bit(square.row() * self.stride.0 + square.column())
    }

    pub(super) fn square(&self, bit: Bit) -> Square {
        Square::new(bit.0 % self.stride.0, bit.0 / self.stride.0)
    }

    /// What one step in this direction adds to a bit number.
    #[inline]
    pub(super) fn offset(&self, direction: Direction) -> i32 {
        let stride = self.stride.0 as i32;
        [stride, -stride, -1, 1][direction.index()]
    }

    /// The next bit in a direction, which may be off the board.
    #[inline]
    pub(super) fn beside(&self, bit: Bit, direction: Direction) -> Bit {
        Bit(bit.0.wrapping_add_signed(self.offset(direction)))
    }

    /// The set moved one square on. Some members may then be off the board.
    #[inline]
    pub(super) fn ahead(&self, set: &B, direction: Direction) -> B {
        set.shifted(self.offset(direction))
    }

    /// The set moved one square back. Some members may then be off the board.
    #[inline]
    pub(super) fn back(&self, set: &B, direction: Direction) -> B {
        set.shifted(-self.offset(direction))
    }

    /// The set and the squares next to it.
    #[inline]
    pub(super) fn around(&self, set: &B) -> B {
        set.around(self.stride).and(&self.squares)
    }

    /// The squares of [`Self::ray`] up to and including the first of `stops`. The board must be small.
    #[inline]
    pub(super) fn ray_until(&self, bit: Bit, direction: Direction, stops: &B) -> B {
        let ray = &self.behind[bit.0 as usize][direction.opposite().index()];
        ray.until(stops, matches!(direction, Direction::Up | Direction::Right))
    }

    /// The squares in a straight line from `bit`, without `bit` itself, up to the boundary of the board.
    pub(super) fn ray(&self, bit: Bit, direction: Direction) -> impl Iterator<Item = Bit> + '_ {
        let bits = std::iter::successors(Some(bit), move |&at| Some(self.beside(at, direction)));
        bits.skip(1).take_while(|&at| self.squares.has(at))
    }

    /// The squares of `holes` that a piece on one of `from` can move to.
    #[inline]
    pub(super) fn reach(&self, from: &B, holes: &B) -> B {
        from.around(self.stride).fill(holes, self.stride)
    }

    /// A shortest path from `from` over `holes` to `to`, by breadth-first search. It is listed backwards, and
    /// without `from`.
    pub(super) fn path(&self, from: Bit, to: Bit, holes: &B) -> Option<SmallVec<[Bit; 8]>> {
        // Each square that is reached is kept with the index, in this list, of the square before it.
        let mut reached: SmallVec<[(Bit, usize); 32]> = smallvec![(from, 0)];
        let mut unseen = holes.clone();
        let mut place = 0;
        while reached.get(place)?.0 != to {
            for next in Direction::ALL.map(|direction| self.beside(reached[place].0, direction)) {
                if unseen.has(next) {
                    unseen.remove(next);
                    reached.push((next, place));
                }
            }
            place += 1;
        }
        let back = std::iter::successors(Some(place), |&place| Some(reached[place].1));
        Some(back.take_while(|&place| place > 0).map(|place| reached[place].0).collect())
    }
}
