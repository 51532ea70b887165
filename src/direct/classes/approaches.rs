//! The squares from which a king could mate, and what each of them asks of the other pieces.
//!
//! An *approach* is the straight run of squares behind an enemy piece at an open edge, up to the anchor or
//! the boundary. A free square of it is a *stand*, and the holes between a stand and the edge are its *gaps*.
//! A king on a stand mates once the gaps are filled.
//!
//! ```text
//! -######-
//! #O.o.ox-      The king is on a stand with two gaps, b1 and d1.
//! -######-
//! ```
//!
//! The pieces of a part can be rearranged at will. So the gaps can be filled exactly if each part around the
//! king has at least as many pieces as it has squares in front of the king. That is an upper limit on the
//! holes of each part.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::{ByPart, Cuts, Region};
use crate::game::{Board, Cell, Direction, Position};
use crate::runtime::{Meter, Stop};

/// The free squares of one approach, as far as their regions have enough pieces to fill them.
struct Approach {
    /// Unbroken runs of free squares, each as its square nearest the edge and its length.
    runs: Vec<(Cell, u32)>,
}

/// What a mate from one square asks of the parts around that square.
#[derive(Clone, Copy, Debug)]
pub(super) struct HoleLimits {
    /// The direction of the push.
    pub(super) direction: Direction,
    /// The most holes that each part may have, if it is still to fill its squares in front of the king.
    pub(super) holes: ByPart<u32>,
}

/// A free square of an approach, from which a king mates by a push in this direction once the gaps are
/// filled.
#[derive(Clone, Copy, Debug)]
pub(in crate::direct) struct Stand {
    pub(in crate::direct) cell: Cell,
    pub(in crate::direct) direction: Direction,
    /// The number of holes between it and the enemy piece, at the start of the turn.
    pub(in crate::direct) gaps: u32,
}

/// All the approaches of a position.
pub(in crate::direct) struct Approaches<'a> {
    board: &'a Board,
    /// For each cell, a bit for each direction in which it is a stand.
    directions: Vec<u8>,
    /// The approaches for each direction and each row or column. They are in order along it, and each comes
    /// with the coordinate of its enemy piece.
    by_row_or_column: FxHashMap<(Direction, u32), Vec<(u32, Approach)>>,
    /// The regions that have a stand.
    regions: FxHashSet<Region>,
}

impl<'a> Approaches<'a> {
    pub(in crate::direct) fn new(
        position: &'a Position,
        cuts: &Cuts,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let board = position.board();
        let enemy = position.mover().other();
        let anchor = position.anchor_cell();
        let directions = vec![0; board.cell_count()];
        let mut approaches =
            Self { board, directions, by_row_or_column: FxHashMap::default(), regions: FxHashSet::default() };
        for target in board.cells().filter(|&cell| position.holds(cell, enemy) && Some(cell) != anchor) {
            for direction in Direction::ALL.into_iter().filter(|&side| board.is_open(target, side)) {
                let ray = board.ray(target, direction.opposite()).take_while(|&cell| Some(cell) != anchor);
                let mut spare = FxHashMap::default();
                let mut runs: Vec<(Cell, u32)> = Vec::new();
                for cell in ray.filter(|&cell| cuts.is_free(cell)) {
                    meter.spend(1)?;
                    let region = cuts.region(cell);
                    let pieces = || region.len() as u32 - cuts.holes_in(region.clone());
                    let pieces = spare.entry(region.start).or_insert_with(pieces);
                    let Some(left) = pieces.checked_sub(1) else { break };
                    *pieces = left;
                    approaches.directions[cell.index()] |= 1 << direction.index();
                    match runs.last_mut().filter(|_| cuts.is_free(board.beside(cell, direction))) {
                        Some((_, length)) => *length += 1,
                        None => {
                            runs.push((cell, 1));
                            approaches.regions.insert(region);
                        }
                    }
                }
                let (across, along) = approaches.across_and_along(target, direction);
                approaches
                    .by_row_or_column
                    .entry((direction, across))
                    .or_default()
                    .push((along, Approach { runs }));
            }
        }
        Ok(approaches)
    }

    /// A cell's two coordinates: the one that a push in this direction keeps, and the one that it changes.
    fn across_and_along(&self, cell: Cell, direction: Direction) -> (u32, u32) {
        let square = self.board.square(cell);
        match direction {
            Direction::Up | Direction::Down => (square.column(), square.row()),
            Direction::Left | Direction::Right => (square.row(), square.column()),
        }
    }

    /// Whether the region has a stand.
    pub(super) fn in_region(&self, region: Region) -> bool {
        self.regions.contains(&region)
    }

    /// The limits for a mate from this square, for each direction in which there can be one.
    pub(super) fn hole_limits<'b>(
        &'b self,
        cuts: &'b Cuts,
        king: Cell,
    ) -> impl Iterator<Item = HoleLimits> + 'b {
        let directions = self.directions[king.index()];
        let sides = Direction::ALL.into_iter().filter(move |side| directions & 1 << side.index() != 0);
        sides.filter_map(move |direction| {
            let (across, along) = self.across_and_along(king, direction);
            let candidates = &self.by_row_or_column[&(direction, across)];
            // The king is on the approach to the nearest of these enemy pieces in the direction of the push.
            let after = candidates.partition_point(|&(target, _)| target < along);
            let approach =
                &candidates[after - usize::from(matches!(direction, Direction::Down | Direction::Left))].1;
            let region = cuts.region(king);
            let mut holes = cuts.sizes(king);
            for &(first, length) in &approach.runs {
                let before_king = self.across_and_along(first, direction).1.abs_diff(along);
                if before_king > 0 && cuts.region(first) == region {
                    let part = cuts.part(king, first);
                    holes[part] = holes[part].checked_sub(length.min(before_king))?;
                }
                if before_king < length {
                    break;
                }
            }
            Some(HoleLimits { direction, holes })
        })
    }

    /// All the stands, those with fewer gaps first.
    pub(in crate::direct) fn stands(&self, position: &Position) -> Vec<Stand> {
        let mut stands = Vec::new();
        for (&(direction, _), listed) in &self.by_row_or_column {
            for (_, approach) in listed {
                let mut gaps = 0;
                for &(first, length) in &approach.runs {
                    let rest = self.board.ray(first, direction.opposite());
                    for cell in std::iter::once(first).chain(rest).take(length as usize) {
                        stands.push(Stand { cell, direction, gaps });
                        gaps += u32::from(position.is_hole(cell));
                    }
                }
            }
        }
        stands.sort_by_key(|stand| (stand.gaps, stand.cell, stand.direction));
        stands
    }
}
