//! A turn from a connected set of squares: clear the king's way, walk it, and push.
//!
//! The set is listed outwards from the way until it has as many holes as the way has squares. Its squares are then
//! closed from the outside in, and an empty one is first filled with the nearest piece that is not closed yet. That
//! leaves all the holes on the way, and moves no piece twice. So the turn has no more moves than the set has pieces.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::game::{Area, Board, Cell, Direction, Position, Square, Step, Turn};

/// A king, the square that it walks to, and the direction in which it then pushes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Walk {
    pub(super) king: Cell,
    pub(super) stand: Cell,
    pub(super) direction: Direction,
}

/// Breadth-first search. Yields each square that `admits` lets in, with the one that it was reached from.
pub(super) fn spread<'a>(
    board: &'a Board,
    sources: &[Cell],
    admits: impl Fn(Cell, Cell) -> bool + 'a,
) -> impl Iterator<Item = (Cell, Cell)> + 'a {
    let mut seen: FxHashSet<Cell> = sources.iter().copied().collect();
    let mut queue = Vec::from_iter(sources.iter().map(|&cell| (cell, cell)));
    let mut yielded = sources.len();
    let mut expanded = 0;
    std::iter::from_fn(move || {
        while yielded == queue.len() {
            let cell = queue.get(expanded)?.0;
            let entered = board.neighbours(cell).filter(|&next| admits(cell, next) && seen.insert(next));
            queue.extend(entered.map(|next| (next, cell)));
            expanded += 1;
        }
        yielded += 1;
        Some(queue[yielded - 1])
    })
}

/// A shortest way to the first square that is `wanted`, without its start.
pub(super) fn way(
    board: &Board,
    start: Cell,
    admits: impl Fn(Cell, Cell) -> bool,
    wanted: impl Fn(Cell) -> bool,
) -> Option<Vec<Cell>> {
    let mut before = FxHashMap::default();
    let (end, _) = spread(board, &[start], admits).find(|&(cell, from)| {
        before.insert(cell, from);
        wanted(cell)
    })?;
    let back = std::iter::successors(Some(end), |cell| Some(before[cell]).filter(|&from| from != start));
    let mut way: Vec<Cell> = back.collect();
    way.reverse();
    Some(way)
}

/// The squares of the board on these straight stretches, each from after its first square to its second.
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

    /// The turn that moves only the pieces on `set`, if its row is full and the set reaches enough holes.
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
        let way = way(board, self.king, |_, to| usable(to) && !row.contains(&to), |cell| cell == self.stand)?;
        let mut empty: FxHashSet<Cell> = way.iter().copied().filter(|&x| position.is_hole(x)).collect();
        let mut outwards = spread(board, &way, |_, to| usable(to));
        let mut around = Vec::new();
        while empty.len() < way.len() {
            let (cell, _) = outwards.next()?;
            empty.extend(position.is_hole(cell).then_some(cell));
            around.push(cell);
        }
        let mut open: FxHashSet<Cell> = way.iter().chain(&around).copied().collect();
        let step = |from: Cell, to: Cell| Step { from: board.square(from), to: board.square(to) };
        let mut moves = Vec::new();
        for &cell in around.iter().rev() {
            open.remove(&cell);
            if empty.remove(&cell) {
                let nearby = spread(board, &[cell], |_, to| open.contains(&to));
                let piece = nearby.map(|reached| reached.0).find(|other| !empty.contains(other))?;
                empty.insert(piece);
                moves.push(step(piece, cell));
            }
        }
        moves.push(step(self.king, self.stand));
        Some(Turn::new(moves, step(self.stand, row[0])))
    }
}
