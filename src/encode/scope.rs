//! The part of a position that can matter to a mate within some number of moves.
//!
//! A move vacates one square. So a piece cannot move before the pieces between it and a hole have, a king
//! cannot be anywhere before the pieces on its way have moved, and moves that start too many pieces away from
//! every line can be left out of the turn.

use std::collections::VecDeque;

use itertools::Itertools;

use crate::game::{Board, Cell, Direction, Position};

const NEVER: u32 = u32::MAX;

/// The squares behind an enemy piece at an open edge that are free of enemies, nearest first.
pub(super) struct Line {
    pub(super) direction: Direction,
    /// Each with whether a king might push from it. The last one might.
    pub(super) squares: Vec<(Cell, bool)>,
}

pub(crate) struct Scope<'a> {
    pub(crate) position: &'a Position,
    pub(super) moves: u32,
    pub(super) lines: Vec<Line>,
    /// The squares that may change.
    pub(crate) cells: Vec<Cell>,
    /// For each cell, the moves before it can be empty.
    vacated: Vec<u32>,
    /// For each cell, the moves before a king can get there.
    pub(super) crowned: Vec<u32>,
    /// For each cell, the fewest pieces on a path to a line.
    to_line: Vec<u32>,
}

/// For each cell, the fewest of the mover's pieces on a path from a source, counting both ends.
fn pieces_from(position: &Position, sources: impl Iterator<Item = Cell>, most: u32) -> Vec<u32> {
    let (board, mover) = (position.board(), position.mover());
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
        let (board, mover, most) = (position.board(), position.mover(), moves.min(NEVER - 1));
        let vacated = pieces_from(position, board.cells().filter(|&cell| position.is_hole(cell)), most);
        let mobile = position.pushers().filter(|king| vacated[king.index()] != NEVER);
        let crowned = pieces_from(position, mobile, most);
        let pieces = board.cells().filter(|&cell| position.holds(cell, mover)).count();
        let loose = |cell: &Cell| Some(*cell) != position.anchor_cell();
        let mut lines = Vec::new();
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
                let mut squares = squares.collect_vec();
                squares.truncate(squares.iter().rposition(|square| square.1).map_or(0, |last| last + 1));
                lines.extend((!squares.is_empty()).then_some(Line { direction, squares }));
            }
        }
        let to_line = pieces_from(position, lines.iter().flat_map(|line| &line.squares).map(|x| x.0), most);
        let cells =
            board.cells().filter(|cell| to_line[cell.index()] != NEVER && vacated[cell.index()] != NEVER);
        Self { position, moves, lines, cells: cells.collect(), vacated, crowned, to_line }
    }

    /// Lets only these squares change, which are sorted. This loses turns.
    pub(crate) fn confine(&mut self, squares: &[Cell]) {
        self.cells.retain(|cell| squares.binary_search(cell).is_ok());
    }

    /// Whether no line is within a king's reach, so that there is no mate.
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The squares that may change, counted once for each move.
    pub(crate) fn size(&self) -> u64 {
        self.cells.len() as u64 * u64::from(self.moves)
    }

    pub(super) fn board(&self) -> &'a Board {
        self.position.board()
    }

    /// Whether the square may be empty after this many moves.
    pub(super) fn may_be_empty(&self, cell: Cell, moves: u32) -> bool {
        self.vacated[cell.index()] <= moves && self.to_line[cell.index()] != NEVER
    }

    /// Whether this move, counted from 1, may start on the square.
    pub(super) fn may_leave(&self, cell: Cell, step: u32) -> bool {
        self.may_be_empty(cell, step) && (step > 1 || !self.position.is_hole(cell))
    }

    /// Whether this move may bring a king to the square.
    pub(super) fn may_crown(&self, cell: Cell, step: u32) -> bool {
        self.crowned[cell.index()] <= step
    }
}
