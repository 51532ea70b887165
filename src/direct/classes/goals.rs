//! The squares from which a king could mate, and what each asks of the other pieces.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::{ByPart, Cuts, Region};
use crate::game::{Board, Cell, Direction, Position};
use crate::runtime::{Meter, Stop};

/// The free squares behind an enemy piece at an open edge, as far as their regions have pieces to fill them.
struct Line {
    /// Unbroken runs of free squares, each as its square nearest the edge and its length.
    runs: Vec<(Cell, u32)>,
}

/// A mate from a given square.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) direction: Direction,
    /// The most holes that each part may hold and still fill its share of the line.
    pub(super) holes: ByPart<u32>,
}

/// One square of a line.
#[derive(Clone, Copy, Debug)]
pub(in crate::direct) struct Stand {
    pub(in crate::direct) cell: Cell,
    pub(in crate::direct) direction: Direction,
    /// The holes between it and the enemy piece.
    pub(in crate::direct) gaps: u32,
}

pub(in crate::direct) struct Goals<'a> {
    board: &'a Board,
    /// For each cell, a bit for each direction in which it lies in a line.
    directions: Vec<u8>,
    /// The lines of each row or column, in order along it.
    lanes: FxHashMap<(Direction, u32), Vec<(u32, Line)>>,
    regions: FxHashSet<Region>,
}

impl<'a> Goals<'a> {
    pub(in crate::direct) fn new(
        position: &'a Position,
        cuts: &Cuts,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let board = position.board();
        let enemy = position.mover().other();
        let anchor = position.anchor_cell();
        let directions = vec![0; board.cell_count()];
        let mut goals =
            Self { board, directions, lanes: FxHashMap::default(), regions: FxHashSet::default() };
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
                    goals.directions[cell.index()] |= 1 << direction.index();
                    match runs.last_mut().filter(|_| cuts.is_free(board.beside(cell, direction))) {
                        Some((_, length)) => *length += 1,
                        None => {
                            runs.push((cell, 1));
                            goals.regions.insert(region);
                        }
                    }
                }
                let (lane, place) = goals.lane_and_place(target, direction);
                goals.lanes.entry((direction, lane)).or_default().push((place, Line { runs }));
            }
        }
        Ok(goals)
    }

    fn lane_and_place(&self, cell: Cell, direction: Direction) -> (u32, u32) {
        let square = self.board.square(cell);
        match direction {
            Direction::Up | Direction::Down => (square.column(), square.row()),
            Direction::Left | Direction::Right => (square.row(), square.column()),
        }
    }

    pub(super) fn in_region(&self, region: Region) -> bool {
        self.regions.contains(&region)
    }

    /// The mates from a square.
    pub(super) fn rooms<'b>(&'b self, cuts: &'b Cuts, king: Cell) -> impl Iterator<Item = Room> + 'b {
        let directions = self.directions[king.index()];
        let sides = Direction::ALL.into_iter().filter(move |side| directions & 1 << side.index() != 0);
        sides.filter_map(move |direction| {
            let (lane, place) = self.lane_and_place(king, direction);
            let lines = &self.lanes[&(direction, lane)];
            let after = lines.partition_point(|&(target, _)| target < place);
            let line = &lines[after - usize::from(matches!(direction, Direction::Down | Direction::Left))].1;
            let region = cuts.region(king);
            let mut holes = cuts.sizes(king);
            for &(first, length) in &line.runs {
                let before_king = self.lane_and_place(first, direction).1.abs_diff(place);
                if before_king > 0 && cuts.region(first) == region {
                    let part = cuts.part(king, first);
                    holes[part] = holes[part].checked_sub(length.min(before_king))?;
                }
                if before_king < length {
                    break;
                }
            }
            Some(Room { direction, holes })
        })
    }

    /// Every square of every line, in a fixed order.
    pub(in crate::direct) fn stands(&self, position: &Position) -> Vec<Stand> {
        let mut stands = Vec::new();
        for (&(direction, _), lines) in &self.lanes {
            for (_, line) in lines {
                let mut gaps = 0;
                for &(first, length) in &line.runs {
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
