//! Finds the parts into which a king would cut its region, for every square at once.
//!
//! The graph is the *free* squares, which are those without an enemy piece, and a *region* is a connected
//! component of it. This is Hopcroft and Tarjan's search for cut vertices. In a depth-first search tree, a
//! square cuts off the subtree of a child exactly if no edge leads from that subtree to above the square.
//! Everything else in the region stays joined.
//!
//! A subtree is a range of preorder numbers. So the size of a part is a difference, and its holes are a sum
//! over a range, which a Fenwick tree keeps right as the holes move.

use std::ops::{Index, IndexMut, Range};

use crate::direct::shuffle::{Spot, spots};
use crate::game::{Board, Cell, Direction, Position};
use crate::runtime::{Meter, Stop};

/// One of the connected parts that are left when a square is taken out of its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::direct) enum Part {
    /// The subtree of the neighbour on this side.
    Subtree(Direction),
    /// All that the square does not cut off.
    Rest,
}

impl Part {
    pub(super) const ALL: [Self; 5] = {
        let [a, b, c, d] = Direction::ALL;
        [Self::Subtree(a), Self::Subtree(b), Self::Subtree(c), Self::Subtree(d), Self::Rest]
    };

    fn index(self) -> usize {
        match self {
            Self::Subtree(direction) => direction.index(),
            Self::Rest => 4,
        }
    }
}

/// A value for each part. A part that does not exist has no squares.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::direct) struct ByPart<T>([T; 5]);

impl<T> ByPart<T> {
    pub(in crate::direct) fn map<U>(self, f: impl FnMut(T) -> U) -> ByPart<U> {
        ByPart(self.0.map(f))
    }
}

impl ByPart<u32> {
    pub(in crate::direct) fn total(&self) -> u32 {
        self.0.iter().sum()
    }
}

impl<T> Index<Part> for ByPart<T> {
    type Output = T;

    fn index(&self, part: Part) -> &T {
        &self.0[part.index()]
    }
}

impl<T> IndexMut<Part> for ByPart<T> {
    fn index_mut(&mut self, part: Part) -> &mut T {
        &mut self.0[part.index()]
    }
}

/// A connected region of free squares, as a range of preorder numbers.
pub(in crate::direct) type Region = Range<u32>;

/// The result of the depth-first search, with a count of the holes.
pub(in crate::direct) struct Cuts<'a> {
    board: &'a Board,
    /// Each cell's number in the order of the search, from 1. It is 0 for a cell that is not free.
    preorder: Vec<u32>,
    /// The size of each cell's subtree, counting itself.
    subtree: Vec<u32>,
    /// For each cell, a bit for each side on which it cuts off a subtree.
    severed: Vec<u8>,
    /// The first preorder number of each region, and then the number after the last.
    starts: Vec<u32>,
    /// A Fenwick tree that counts holes by preorder number.
    holes: Vec<u32>,
}

/// A cell on the stack of the search, which is not recursive because a board may have millions of squares.
struct Frame {
    cell: Cell,
    /// The least preorder number of any square next to the subtree so far, which is its low point.
    low: u32,
    sides_tried: u8,
}

/// The search goes along rows first, which suits the cache because the arrays are in that order.
const SIDES: [Direction; 4] = [Direction::Left, Direction::Right, Direction::Down, Direction::Up];

impl<'a> Cuts<'a> {
    pub(in crate::direct) fn new(position: &'a Position, meter: &mut Meter) -> Result<Self, Stop> {
        let board = position.board();
        let spots = spots(position);
        let mut preorder = vec![0; spots.len()];
        let mut subtree = vec![0; spots.len()];
        let mut severed = vec![0; spots.len()];
        let mut starts = Vec::new();
        let mut holes = vec![0];
        let mut stack: Vec<Frame> = Vec::new();
        for root in board.cells() {
            let mut entering =
                (spots[root.index()] != Spot::Wall && preorder[root.index()] == 0).then_some(root);
            starts.extend(entering.map(|_| holes.len() as u32));
            loop {
                if let Some(cell) = entering.take() {
                    meter.spend(1)?;
                    preorder[cell.index()] = holes.len() as u32;
                    stack.push(Frame { cell, low: holes.len() as u32, sides_tried: 0 });
                    holes.push(u32::from(spots[cell.index()] == Spot::Hole));
                }
                let Some(frame) = stack.last_mut() else { break };
                if let Some(&side) = SIDES.get(usize::from(frame.sides_tried)) {
                    frame.sides_tried += 1;
                    let next = board.beside(frame.cell, side);
                    match preorder[next.index()] {
                        0 => entering = (spots[next.index()] != Spot::Wall).then_some(next),
                        number => frame.low = frame.low.min(number),
                    }
                    continue;
                }
                let cell = frame.cell;
                let low = frame.low;
                stack.pop();
                subtree[cell.index()] = holes.len() as u32 - preorder[cell.index()];
                if let Some(parent) = stack.last_mut() {
                    parent.low = parent.low.min(low);
                    if low >= preorder[parent.cell.index()] {
                        severed[parent.cell.index()] |=
                            1 << SIDES[usize::from(parent.sides_tried) - 1].index();
                    }
                }
            }
        }
        starts.push(holes.len() as u32);
        // Turn the plain counts of holes into a Fenwick tree, in place.
        for index in 1..holes.len() {
            let count = holes[index];
            let above = index + (index & index.wrapping_neg());
            if let Some(sum) = holes.get_mut(above) {
                *sum += count;
            }
        }
        Ok(Self { board, preorder, subtree, severed, starts, holes })
    }

    pub(in crate::direct) fn is_free(&self, cell: Cell) -> bool {
        self.preorder[cell.index()] != 0
    }

    /// Whether a king here leaves its region in one part, which is then [`Part::Rest`].
    pub(super) fn cuts_nothing(&self, cell: Cell) -> bool {
        self.severed[cell.index()] == 0
    }

    pub(in crate::direct) fn region(&self, cell: Cell) -> Region {
        let after = self.starts.partition_point(|&start| start <= self.preorder[cell.index()]);
        self.starts[after - 1]..self.starts[after]
    }

    /// The subtrees that this cell cuts off, each with its range of preorder numbers.
    fn subtrees(&self, cell: Cell) -> impl Iterator<Item = (Part, Range<u32>)> + '_ {
        let severed = self.severed[cell.index()];
        Direction::ALL.into_iter().filter(move |side| severed & 1 << side.index() != 0).map(move |side| {
            let child = self.board.beside(cell, side).index();
            (Part::Subtree(side), self.preorder[child]..self.preorder[child] + self.subtree[child])
        })
    }

    /// The part that holds `other`, a square of the same region, when the king is on `king`.
    pub(super) fn part(&self, king: Cell, other: Cell) -> Part {
        let mut subtrees = self.subtrees(king);
        subtrees.find(|(_, range)| range.contains(&self.preorder[other.index()])).map_or(Part::Rest, |x| x.0)
    }

    /// Applies an additive measure of ranges to each part around a cell.
    fn measure(&self, cell: Cell, size: impl Fn(Range<u32>) -> u32) -> ByPart<u32> {
        let mut sizes = ByPart::default();
        self.subtrees(cell).for_each(|(part, range)| sizes[part] = size(range));
        let own = self.preorder[cell.index()];
        sizes[Part::Rest] = size(self.region(cell)) - size(own..own + 1) - sizes.total();
        sizes
    }

    /// The number of squares in each part around a cell.
    pub(super) fn sizes(&self, cell: Cell) -> ByPart<u32> {
        self.measure(cell, |range| range.end - range.start)
    }

    /// The number of holes in each part around a cell, not counting the cell itself.
    pub(in crate::direct) fn holes_around(&self, cell: Cell) -> ByPart<u32> {
        self.measure(cell, |range| self.holes_in(range))
    }

    /// The number of holes among the squares with these preorder numbers.
    pub(in crate::direct) fn holes_in(&self, range: Range<u32>) -> u32 {
        let before = |end: u32| {
            let indices = std::iter::successors(Some(end - 1), |index| Some(index & index.wrapping_sub(1)));
            indices.take_while(|&index| index > 0).map(|index| self.holes[index as usize]).sum::<u32>()
        };
        before(range.end) - before(range.start)
    }

    /// Keeps the counts right when a hole gets from one square to another.
    pub(super) fn move_hole(&mut self, from: Cell, to: Cell) {
        for (cell, change) in [(from, -1), (to, 1)] {
            let mut index = self.preorder[cell.index()] as usize;
            while let Some(sum) = self.holes.get_mut(index) {
                *sum = sum.wrapping_add_signed(change);
                index += index & index.wrapping_neg();
            }
        }
    }
}
