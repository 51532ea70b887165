//! The parts into which a king on any square divides its region, from one depth-first search.
//!
//! A region is a connected set of free squares. Squares are numbered in the order of the search, so a subtree is a
//! range of numbers. A child's subtree is a part of its own exactly if no square in it is next to a square numbered
//! before the parent. The rest of the region, if there is any, is one more part.

use std::ops::Range;

use super::grid::Grid;
use crate::game::{Board, Cell, Direction};
use crate::runtime::{Meter, Stop};

/// A number for each part around a king. A part's place is that of the first direction that leads into it.
pub(crate) type PerPart<T> = [T; 4];

#[derive(Clone, Default)]
struct Searched {
    /// The square's number and those of its descendants. It is empty if the square is not free.
    subtree: Range<u32>,
    region: u32,
    /// For each direction, whether the square there is a child whose subtree is a part.
    cuts_off: [bool; 4],
}

pub(crate) struct Parts<'a> {
    pub(crate) board: &'a Board,
    squares: Vec<Searched>,
    regions: Vec<Range<u32>>,
    /// For each number, the holes among the squares numbered before it.
    holes_before: Vec<u32>,
}

impl<'a> Parts<'a> {
    pub(crate) fn new(grid: &Grid<'a>, meter: &mut Meter) -> Result<Self, Stop> {
        let squares = vec![Searched::default(); grid.board.cell_count()];
        let mut parts = Self { board: grid.board, squares, regions: Vec::new(), holes_before: vec![0] };
        for root in grid.board.cells() {
            if grid.is_free(root) && !parts.is_free(root) {
                parts.search(grid, root, meter)?;
                parts.regions.push(parts.squares[root.index()].subtree.clone());
            }
        }
        Ok(parts)
    }

    fn search(&mut self, grid: &Grid, root: Cell, meter: &mut Meter) -> Result<(), Stop> {
        // Each square on the way from the root, its directions tried, and the least number next to its subtree.
        let mut way = vec![(root, 0u8, self.number_next(grid, root))];
        while let Some((cell, tried, least)) = way.last_mut() {
            meter.spend(1)?;
            if let Some(&direction) = Direction::ALL.iter().rev().nth(usize::from(*tried)) {
                *tried += 1;
                let next = self.board.beside(*cell, direction);
                if self.is_free(next) {
                    *least = self.number(next).min(*least);
                } else if grid.is_free(next) {
                    way.push((next, 0, self.number_next(grid, next)));
                }
                continue;
            }
            let child = *cell;
            let lowest = *least;
            self.squares[child.index()].subtree.end = self.holes_before.len() as u32 - 1;
            way.pop();
            if let Some((parent, tried, least)) = way.last_mut() {
                *least = lowest.min(*least);
                self.squares[parent.index()].cuts_off[4 - usize::from(*tried)] =
                    lowest >= self.number(*parent);
            }
        }
        Ok(())
    }

    fn number_next(&mut self, grid: &Grid, cell: Cell) -> u32 {
        let number = self.holes_before.len() as u32 - 1;
        let region = self.regions.len() as u32;
        self.holes_before.push(self.holes_before[number as usize] + u32::from(grid.is_hole(cell)));
        self.squares[cell.index()] = Searched { subtree: number..number + 1, region, cuts_off: [false; 4] };
        number
    }

    fn number(&self, cell: Cell) -> u32 {
        self.squares[cell.index()].subtree.start
    }

    pub(crate) fn is_free(&self, cell: Cell) -> bool {
        !self.squares[cell.index()].subtree.is_empty()
    }

    /// The numbers in the region of a free square.
    pub(crate) fn region(&self, cell: Cell) -> Range<u32> {
        self.regions[self.squares[cell.index()].region as usize].clone()
    }

    pub(crate) fn holes(&self, numbers: Range<u32>) -> u32 {
        self.holes_before[numbers.end as usize] - self.holes_before[numbers.start as usize]
    }

    /// The subtrees that a king cuts off.
    fn branches(&self, king: Cell) -> impl Iterator<Item = Range<u32>> {
        let sides =
            Direction::ALL.into_iter().filter(move |side| self.squares[king.index()].cuts_off[side.index()]);
        sides.map(move |side| self.squares[self.board.beside(king, side).index()].subtree.clone())
    }

    /// The place of the part that holds `other`, which is another square of the king's region.
    pub(crate) fn part(&self, king: Cell, other: Cell) -> usize {
        let branch = |cell| self.branches(king).position(|branch| branch.contains(&self.number(cell)));
        let wanted = branch(other);
        let beside = Direction::ALL.map(|side| self.board.beside(king, side));
        let place = beside.into_iter().position(|next| self.is_free(next) && branch(next) == wanted);
        place.expect("every part is next to the king")
    }

    /// What each part around a king holds, given what each range of numbers does.
    pub(crate) fn count(&self, king: Cell, within: impl Fn(Range<u32>) -> u32) -> PerPart<u32> {
        let number = self.number(king);
        let cut_off = self.branches(king).map(&within).sum::<u32>();
        let rest = within(self.region(king)) - within(number..number + 1) - cut_off;
        Direction::ALL.map(|side| {
            let next = self.board.beside(king, side);
            if !self.is_free(next) || self.part(king, next) != side.index() {
                return 0;
            }
            self.branches(king).find(|branch| branch.contains(&self.number(next))).map_or(rest, &within)
        })
    }
}
