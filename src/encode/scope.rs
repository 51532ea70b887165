//! The *scope*: the squares that can matter to a mate within k moves, and the moves at which each can matter.
//!
//! The encodings of mate leave out everything else. An *approach* is the straight run of squares behind an enemy
//! piece at an open edge, and every mate is a push along one. The *cost* of a path is the number of the mover's
//! pieces on it, counting both ends. Each move vacates just one square, which gives three limits:
//!
//! - A square cannot be empty after t moves if every path to it from a hole costs more than t.
//! - No king can be on a square after t moves if every path to it from a king costs more than t.
//! - A square need not change if every path to it from an approach costs more than k. The moves that touch it have no
//!   effect on the push, and can be left out of the turn.
//!
//! ```text
//!    the board     cost from a hole    cost from the king
//! 2  O o .         2 1 0               1 2 2
//! 1  o . . x       1 0 0               2 2 2
//!    a b c d       a b c               a b c
//! ```
//!
//! Here the first move can start only on a1 or b2, and only the second can move the king.
//!
//! Long turns get two more limits: the holes that a king needs to pass a corridor, and how far from an approach the
//! last moves can be. `docs/methods/proof-scope.md` proves that every shortest mate keeps to all of them.

use itertools::Itertools;

use super::corridor;
use super::step::MovableArea;
use crate::game::{Board, Cell, CellSet, Direction, Position, flood};

/// The cost of a square that no path within the limit reaches.
pub(super) const NEVER: u32 = u32::MAX;

/// Up to this many moves, the finer limits cost more time than they save.
pub(crate) const SHORT_TURN: u32 = 3;

/// Above this many squares, the finer limits are not worth their memory, since no solver could take the formula.
const MOST_SQUARES: usize = 1_000_000;

/// Corridors are ignored with more kings than this, since each king takes a search of its own.
const MOST_KINGS: usize = 8;

/// The free squares behind an enemy piece at an open edge, which are those without an enemy piece.
pub(super) struct Approach {
    /// The direction of the mating push.
    pub(super) direction: Direction,
    /// The squares, nearest to the enemy piece first, each with whether a king might push from it. A king might push
    /// from the last one.
    pub(super) squares: Vec<(Cell, bool)>,
}

impl Approach {
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.squares.iter().map(|square| square.0)
    }

    /// Drops the squares behind the last one that a king might push from.
    fn trim(&mut self) {
        self.squares.truncate(self.squares.iter().rposition(|square| square.1).map_or(0, |last| last + 1));
    }
}

/// What a shortest mate within `moves` moves can use of a position.
pub(crate) struct Scope<'a> {
    pub(crate) position: &'a Position,
    pub(crate) moves: u32,
    pub(super) approaches: Vec<Approach>,
    /// The squares that may change.
    pub(super) cells: Vec<Cell>,
    /// For each cell, the fewest moves after which it might be empty.
    vacated: Vec<u32>,
    /// For each cell, the fewest moves after which a king might have moved there.
    king_arrival: Vec<u32>,
    /// For each cell, the number of the last move that may touch it, or 0 if none may.
    last_use: Vec<u32>,
    /// The number of holes among the cells.
    holes: usize,
    /// The kings that might move to an approach, each with the holes that it needs to get there. The list is empty
    /// unless the corridors have been examined.
    pub(super) needs: Vec<(Cell, u32)>,
}

/// For each cell, the cost of the cheapest path of free squares from a source, or [`NEVER`] if that is above `most`.
fn costs_from(position: &Position, sources: impl Iterator<Item = Cell>, most: u32) -> Vec<u32> {
    let mut costs = vec![NEVER; position.board().cell_count()];
    walk_by_cost(position, sources, most, |cell, cost| costs[cell.index()] = cost);
    costs
}

/// The cells that a path of at most this cost joins to a source. The rest of the board takes next to no time.
pub(super) fn near(position: &Position, sources: impl Iterator<Item = Cell>, most: u32) -> CellSet {
    walk_by_cost(position, sources, most, |_, _| {})
}

/// Breadth-first search in which only the mover's pieces count as steps. It visits each cell once, with its cost.
fn walk_by_cost(
    position: &Position,
    sources: impl Iterator<Item = Cell>,
    most: u32,
    mut visit: impl FnMut(Cell, u32),
) -> CellSet {
    let board = position.board();
    let mover = position.mover();
    let mut reached = CellSet::empty(board);
    // The cells of the present cost whose neighbours are still to be tried, and the pieces that cost one more.
    let mut present = Vec::with_capacity(64);
    let mut dearer = Vec::with_capacity(64);
    let mut meet =
        |cell: Cell, cost: u32, present: &mut Vec<Cell>, dearer: &mut Vec<Cell>| match position.at(cell) {
            None if board.has(cell) && reached.insert(cell) => present.push(cell),
            Some(piece) if cost < most && piece.colour == mover && reached.insert(cell) => dearer.push(cell),
            _ => {}
        };
    sources.for_each(|cell| meet(cell, 0, &mut present, &mut dearer));
    for cost in 0..=most {
        while let Some(cell) = present.pop() {
            visit(cell, cost);
            for side in Direction::ALL {
                meet(board.beside(cell, side), cost, &mut present, &mut dearer);
            }
        }
        if dearer.is_empty() {
            break;
        }
        std::mem::swap(&mut present, &mut dearer);
    }
    reached
}

impl<'a> Scope<'a> {
    /// The work that is counted for making one.
    pub(crate) fn work(position: &Position) -> u64 {
        2 * position.board().cell_count() as u64
    }

    pub(crate) fn new(position: &'a Position, moves: u32) -> Self {
        let board = position.board();
        let mover = position.mover();
        let most = moves.min(NEVER - 1);
        let vacated = costs_from(position, board.cells().filter(|&cell| position.is_hole(cell)), most);
        let mobile = position.pushers().filter(|king| vacated[king.index()] != NEVER);
        let king_arrival = costs_from(position, mobile, most);
        let pieces = board.cells().filter(|&cell| position.holds(cell, mover)).count();
        let is_unanchored = |cell: &Cell| Some(*cell) != position.anchor_cell();
        let mut approaches = Vec::new();
        for target in board.cells().filter(|&cell| position.holds(cell, mover.other())).filter(is_unanchored)
        {
            for direction in Direction::ALL.into_iter().filter(|&side| board.is_open(target, side)) {
                let ray = board.ray(target, direction.opposite()).take_while(is_unanchored);
                let mut gaps = 0;
                let squares =
                    ray.filter(|&cell| !position.holds(cell, mover.other())).take(pieces).map(|cell| {
                        // A king that has to move here uses up one move, which then cannot fill a hole in front of
                        // it.
                        let arrives = gaps < most
                            && king_arrival[cell.index()] != NEVER
                            && vacated[cell.index()] < most;
                        let stands = gaps <= most && position.holds_king(cell);
                        gaps += u32::from(position.is_hole(cell));
                        (cell, arrives || stands)
                    });
                let mut approach = Approach { direction, squares: squares.collect() };
                approach.trim();
                approaches.extend((!approach.squares.is_empty()).then_some(approach));
            }
        }
        let mut last_use = costs_from(position, approaches.iter().flat_map(Approach::cells), most);
        for (count, &vacated) in last_use.iter_mut().zip(&vacated) {
            *count = if *count == NEVER || vacated == NEVER { 0 } else { most.max(1) };
        }
        let cells = board.cells().filter(|cell| last_use[cell.index()] > 0).collect_vec();
        let holes = cells.iter().filter(|&&cell| position.is_hole(cell)).count();
        let mut scope = Self {
            position,
            moves,
            approaches,
            cells,
            vacated,
            king_arrival,
            last_use,
            holes,
            needs: Vec::new(),
        };
        if moves > SHORT_TURN && scope.cells.len() <= MOST_SQUARES {
            scope.limit_by_corridors();
            scope.limit_by_moves_left();
        }
        scope
    }

    /// Keeps the kings out of the corridors for which there are too few holes.
    fn limit_by_corridors(&mut self) {
        let kings = self.position.pushers().filter(|&king| self.holds(king)).collect_vec();
        if kings.len() > MOST_KINGS {
            return;
        }
        let holes = self.holes as u32;
        let mut reached = vec![false; self.king_arrival.len()];
        for king in kings {
            let needs = corridor::holes_needed(self.board(), &self.cells, king);
            self.cells.iter().for_each(|cell| reached[cell.index()] |= needs[cell.index()] <= holes);
            let least = self.stands().map(|stand| needs[stand.0.index()]).min();
            self.needs.extend(least.filter(|&least| least <= holes).map(|least| (king, least)));
        }
        self.cells.iter().filter(|x| !reached[x.index()]).for_each(|x| self.king_arrival[x.index()] = NEVER);
        for approach in &mut self.approaches {
            for (cell, possible) in &mut approach.squares {
                *possible &= reached[cell.index()] || self.position.holds_king(*cell);
            }
            approach.trim();
        }
        self.approaches.retain(|approach| !approach.squares.is_empty());
    }

    /// Keeps the later moves near an approach.
    ///
    /// The paths of the last j moves of a shortest mate are joined to its approach. They cover only the holes and the
    /// j squares on which those moves start, which limits how far from the approach they can reach.
    fn limit_by_moves_left(&mut self) {
        let sources =
            self.approaches.iter().flat_map(Approach::cells).filter(|&cell| self.holds(cell)).collect_vec();
        let mut distances = vec![NEVER; self.last_use.len()];
        sources.iter().for_each(|cell| distances[cell.index()] = 0);
        for (cell, before) in flood(self.board(), &sources, |_, to| self.holds(to)) {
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
        self.approaches.iter().flat_map(|approach| {
            approach.squares.iter().filter(|square| square.1).map(|square| (square.0, approach.direction))
        })
    }

    /// Whether a king can mate without a move, once the squares that may change are as in `arrangement`.
    pub(crate) fn can_mate_without_moving(&self, arrangement: &Position) -> bool {
        let source = |cell: Cell| if self.holds(cell) { arrangement } else { self.position };
        self.approaches.iter().any(|approach| {
            approach.cells().take_while(|&x| !source(x).is_hole(x)).any(|x| source(x).holds_king(x))
        })
    }

    pub(super) fn area(&self) -> MovableArea<'_> {
        MovableArea { board: self.board(), cells: &self.cells, holes: self.holes }
    }

    /// Whether no king can get to any approach, so that there is no mate.
    pub(crate) fn is_empty(&self) -> bool {
        self.approaches.is_empty()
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
    pub(super) fn may_bring_king(&self, cell: Cell, step: u32) -> bool {
        self.king_arrival[cell.index()] <= step
    }
}
