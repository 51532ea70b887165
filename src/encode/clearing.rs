//! Makes a turn from a connected set of squares: clear the king's path, walk along it, and push.
//!
//! The path needs as many holes as it has squares. They are brought onto it in two steps:
//!
//! 1. List the squares of the set, breadth first from the path, until the path and the list together have enough
//!    holes.
//! 2. Go through the list backwards. If a square is empty, fill it with the nearest piece on the path or earlier in
//!    the list. Then never touch that square again.
//!
//! That leaves a piece on every square of the list, so all those holes are on the path and none is in the row of the
//! push. It moves no piece twice. So the turn has no more moves than the set has pieces.
//!
//! ```text
//! 2  .   O        The king's path is c1, and the list is b1, a1, a2.
//! 1  o o o x      The moves are a1-a2, b1-a1 and c1-b1, and then the king's c2-c1.
//!    a b c d
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::game::{Area, Board, Cell, Direction, Position, Square, Step, Turn, flood};

/// A king, the square that it walks to, and the direction in which it then pushes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Walk {
    pub(super) king: Cell,
    pub(super) stand: Cell,
    pub(super) direction: Direction,
}

/// A shortest path from `start` to a square that is `wanted`. It does not include the start.
pub(super) fn shortest_path(
    board: &Board,
    start: Cell,
    admits: impl Fn(Cell, Cell) -> bool,
    wanted: impl Fn(Cell) -> bool,
) -> Option<Vec<Cell>> {
    let mut before = FxHashMap::default();
    let (end, _) = flood(board, &[start], admits).find(|&(cell, from)| {
        before.insert(cell, from);
        wanted(cell)
    })?;
    let back = std::iter::successors(Some(end), |cell| Some(before[cell]).filter(|&from| from != start));
    let mut path: Vec<Cell> = back.collect();
    path.reverse();
    Some(path)
}

/// The squares of the board on these straight stretches. Each includes its second end, but not its first.
pub(super) fn squares(board: &Board, stretches: impl Iterator<Item = (Square, Square)>) -> FxHashSet<Cell> {
    let straight = |&(a, b): &(Square, Square)| a.row() == b.row() || a.column() == b.column();
    let stretches = stretches.filter(straight).filter(|&(a, b)| board.contains(a) && board.contains(b));
    let squares = stretches
        .flat_map(|(a, b)| Area { low: a.min(b), high: a.max(b) }.squares().filter(move |&x| x != a));
    squares.filter_map(|square| board.cell(square)).collect()
}

impl Walk {
    /// The squares that the push moves.
    pub(super) fn row(self, board: &Board) -> Vec<Cell> {
        board.ray(self.stand, self.direction).collect()
    }

    /// The turn for this walk that moves only the pieces on `set`.
    ///
    /// There is none unless the squares in front of the stand are all occupied, and the set reaches enough holes.
    pub(super) fn turn(self, position: &Position, set: &FxHashSet<Cell>) -> Option<Turn> {
        let board = position.board();
        let row = self.row(position.board());
        if row.is_empty() || row.iter().any(|&cell| position.is_hole(cell) || cell == self.king) {
            return None;
        }
        let usable = |cell: Cell| {
            let movable = set.contains(&cell) && position.holds(cell, position.mover());
            cell != self.king && (movable || position.is_hole(cell))
        };
        let path = shortest_path(
            board,
            self.king,
            |_, to| usable(to) && !row.contains(&to),
            |cell| cell == self.stand,
        )?;
        let mut empty: FxHashSet<Cell> = path.iter().copied().filter(|&x| position.is_hole(x)).collect();
        let mut outwards = flood(board, &path, |_, to| usable(to));
        let mut around = Vec::new();
        while empty.len() < path.len() {
            let (cell, _) = outwards.next()?;
            empty.extend(position.is_hole(cell).then_some(cell));
            around.push(cell);
        }
        // The squares that may still change.
        let mut open: FxHashSet<Cell> = path.iter().chain(&around).copied().collect();
        let step = |from: Cell, to: Cell| Step { from: board.square(from), to: board.square(to) };
        let mut moves = Vec::new();
        for &cell in around.iter().rev() {
            open.remove(&cell);
            if empty.remove(&cell) {
                let nearby = flood(board, &[cell], |_, to| open.contains(&to));
                let piece = nearby.map(|reached| reached.0).find(|other| !empty.contains(other))?;
                empty.insert(piece);
                moves.push(step(piece, cell));
            }
        }
        moves.push(step(self.king, self.stand));
        Some(Turn::new(moves, step(self.stand, row[0])))
    }
}
