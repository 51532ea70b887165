//! The part of a position that can matter to a mate within some number of moves.
//!
//! A move vacates one square. So a piece cannot move before the pieces between it and a hole have, a king
//! cannot be anywhere before the pieces on its way have moved, and moves that start too many pieces away from
//! every lane can be left out of the turn. Long turns also get the limits of corridors, and of the moves left.
//!
//! `docs/methods/proof-scope.md` proves that every shortest mate keeps to these limits.

use std::collections::VecDeque;

use itertools::Itertools;

use super::clearing::spread;
use super::corridor;
use super::step::Field;
use crate::game::{Board, Cell, Direction, Position};

pub(super) const NEVER: u32 = u32::MAX;

/// Up to this many moves, the finer limits cost more time than they save.
pub(crate) const SHORT_TURN: u32 = 3;

/// Nor are they worth their memory on more squares than this, which no solver can take.
const MOST_SQUARES: usize = 1_000_000;

/// Each king takes a search of its own for corridors.
const MOST_KINGS: usize = 8;

/// The squares behind an enemy piece at an open edge that are free of enemies, nearest first.
pub(super) struct Lane {
    pub(super) direction: Direction,
    /// Each with whether a king might push from it. The last one might.
    pub(super) squares: Vec<(Cell, bool)>,
}

impl Lane {
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.squares.iter().map(|square| square.0)
    }

    /// Drops the squares behind the last one that a king might push from.
    fn trim(&mut self) {
        self.squares.truncate(self.squares.iter().rposition(|square| square.1).map_or(0, |last| last + 1));
    }
}

pub(crate) struct Scope<'a> {
    pub(crate) position: &'a Position,
    pub(crate) moves: u32,
    pub(super) lanes: Vec<Lane>,
    /// The squares that may change.
    pub(super) cells: Vec<Cell>,
    /// For each cell, the moves before it can be empty.
    vacated: Vec<u32>,
    /// For each cell, the moves before a king can get there.
    crowned: Vec<u32>,
    /// For each cell, the last move that has a use for it; 0 if none has.
    last_use: Vec<u32>,
    /// The holes among the cells.
    holes: usize,
    /// The kings that can move to a lane, each with the holes that this takes. Only long turns have the list.
    pub(super) needs: Vec<(Cell, u32)>,
}

/// For each cell, the fewest of the mover's pieces on a path from a source, counting both ends.
pub(super) fn pieces_from(position: &Position, sources: impl Iterator<Item = Cell>, most: u32) -> Vec<u32> {
    let board = position.board();
    let mover = position.mover();
    let mut counts = vec![NEVER; board.cell_count()];
    let mut queue: VecDeque<(Cell, u32)> = sources.map(|cell| (cell, 0)).collect();
    while let Some((cell, before)) = queue.pop_front() {
        let count = before + u32::from(position.holds(cell, mover));
        if counts[cell.index()] == NEVER && count <= most && !position.holds(cell, mover.other()) {
            counts[cell.index()] = count;
            for next in board.neighbours(cell).filter(|next| counts[next.index()] == NEVER) {
                if count == before { queue.push_front((next, count)) } else { queue.push_back((next, count)) }
            }
        }
    }
    counts
}

impl<'a> Scope<'a> {
    pub(crate) fn new(position: &'a Position, moves: u32) -> Self {
        let board = position.board();
        let mover = position.mover();
        let most = moves.min(NEVER - 1);
        let vacated = pieces_from(position, board.cells().filter(|&cell| position.is_hole(cell)), most);
        let mobile = position.pushers().filter(|king| vacated[king.index()] != NEVER);
        let crowned = pieces_from(position, mobile, most);
        let pieces = board.cells().filter(|&cell| position.holds(cell, mover)).count();
        let loose = |cell: &Cell| Some(*cell) != position.anchor_cell();
        let mut lanes = Vec::new();
        for target in board.cells().filter(|&cell| position.holds(cell, mover.other())).filter(loose) {
            for direction in Direction::ALL.into_iter().filter(|&side| board.is_open(target, side)) {
                let ray = board.ray(target, direction.opposite()).take_while(loose);
                let mut gaps = 0;
                let squares =
                    ray.filter(|&cell| !position.holds(cell, mover.other())).take(pieces).map(|cell| {
                        let arrives =
                            gaps < most && crowned[cell.index()] != NEVER && vacated[cell.index()] < most;
                        let stands = gaps <= most && position.holds_king(cell);
                        gaps += u32::from(position.is_hole(cell));
                        (cell, arrives || stands)
                    });
                let mut lane = Lane { direction, squares: squares.collect() };
                lane.trim();
                lanes.extend((!lane.squares.is_empty()).then_some(lane));
            }
        }
        let mut last_use = pieces_from(position, lanes.iter().flat_map(Lane::cells), most);
        for (count, &vacated) in last_use.iter_mut().zip(&vacated) {
            *count = if *count == NEVER || vacated == NEVER { 0 } else { most.max(1) };
        }
        let cells = board.cells().filter(|cell| last_use[cell.index()] > 0).collect_vec();
        let holes = cells.iter().filter(|&&cell| position.is_hole(cell)).count();
        let mut scope =
            Self { position, moves, lanes, cells, vacated, crowned, last_use, holes, needs: Vec::new() };
        if moves > SHORT_TURN && scope.cells.len() <= MOST_SQUARES {
            scope.heed_corridors();
            scope.heed_moves_left();
        }
        scope
    }

    /// Keeps the kings out of the corridors for which there are too few holes.
    fn heed_corridors(&mut self) {
        let kings = self.position.pushers().filter(|&king| self.holds(king)).collect_vec();
        if kings.len() > MOST_KINGS {
            return;
        }
        let holes = self.holes as u32;
        let mut reached = vec![false; self.crowned.len()];
        for king in kings {
            let needs = corridor::holes_needed(self.board(), &self.cells, king);
            self.cells.iter().for_each(|cell| reached[cell.index()] |= needs[cell.index()] <= holes);
            let least = self.stands().map(|stand| needs[stand.0.index()]).min();
            self.needs.extend(least.filter(|&least| least <= holes).map(|least| (king, least)));
        }
        self.cells.iter().filter(|x| !reached[x.index()]).for_each(|x| self.crowned[x.index()] = NEVER);
        for lane in &mut self.lanes {
            for (cell, possible) in &mut lane.squares {
                *possible &= reached[cell.index()] || self.position.holds_king(*cell);
            }
            lane.trim();
        }
        self.lanes.retain(|lane| !lane.squares.is_empty());
    }

    /// The paths of the last j moves of a shortest mate are joined to its lane, and cover only the holes and the j
    /// squares that they start on. That limits how far from a lane they can be.
    fn heed_moves_left(&mut self) {
        let sources = self.lanes.iter().flat_map(Lane::cells).filter(|&cell| self.holds(cell)).collect_vec();
        let mut distances = vec![NEVER; self.last_use.len()];
        sources.iter().for_each(|cell| distances[cell.index()] = 0);
        for (cell, before) in spread(self.board(), &sources, |_, to| self.holds(to)) {
            distances[cell.index()] = distances[before.index()] + 1;
        }
        for cell in &self.cells {
            let last_use = &mut self.last_use[cell.index()];
            let distance = distances[cell.index()];
            let too_far = distance.saturating_sub(self.holes as u32);
            *last_use = if distance == NEVER { 0 } else { last_use.saturating_sub(too_far) };
        }
        self.cells.retain(|cell| self.last_use[cell.index()] > 0);
        self.holes = self.cells.iter().filter(|&&cell| self.position.is_hole(cell)).count();
        self.needs.retain(|need| self.last_use[need.0.index()] > 0);
    }

    /// Whether the square may change.
    pub(crate) fn holds(&self, cell: Cell) -> bool {
        self.last_use[cell.index()] > 0
    }

    /// The squares from which a king might push, each with the direction.
    pub(super) fn stands(&self) -> impl Iterator<Item = (Cell, Direction)> + '_ {
        self.lanes.iter().flat_map(|lane| {
            lane.squares.iter().filter(|square| square.1).map(|square| (square.0, lane.direction))
        })
    }

    /// Whether a king can mate without a move, once the squares that may change are as in `arrangement`.
    pub(crate) fn has_full_lane(&self, arrangement: &Position) -> bool {
        let source = |cell: Cell| if self.holds(cell) { arrangement } else { self.position };
        self.lanes
            .iter()
            .any(|lane| lane.cells().take_while(|&x| !source(x).is_hole(x)).any(|x| source(x).holds_king(x)))
    }

    pub(super) fn field(&self) -> Field<'_> {
        Field { board: self.board(), cells: &self.cells, holes: self.holes }
    }

    /// Whether no lane is within a king's reach, so that there is no mate.
    pub(crate) fn is_empty(&self) -> bool {
        self.lanes.is_empty()
    }

    /// The squares that may change, counted once for each move.
    pub(crate) fn size(&self) -> u64 {
        self.cells.len() as u64 * u64::from(self.moves)
    }

    pub(super) fn board(&self) -> &'a Board {
        self.position.board()
    }

    /// Whether this move, counted from 1, may cross the square or end on it.
    pub(super) fn may_enter(&self, cell: Cell, step: u32) -> bool {
        self.vacated[cell.index()] < step && step <= self.last_use[cell.index()]
    }

    /// Whether this move may start on the square.
    pub(super) fn may_leave(&self, cell: Cell, step: u32) -> bool {
        let in_time = (self.vacated[cell.index()]..=self.last_use[cell.index()]).contains(&step);
        in_time && (step > 1 || !self.position.is_hole(cell))
    }

    /// Whether this move may bring a king to the square.
    pub(super) fn may_crown(&self, cell: Cell, step: u32) -> bool {
        self.crowned[cell.index()] <= step
    }
}
