//! Turns a plan for one king into real moves, as the paper does to join two equivalent configurations.
//!
//! The polynomial algorithm and the bounds plan a mate in terms of where the pushing king goes and which
//! squares have to be full or empty. They do not say which of the mover's other pieces goes where, and it
//! does not matter, since any piece will do to fill a square. A *shuffle* moves a hole along any path that
//! has only holes and such pieces:
//!
//! ```text
//! . o . o o    becomes    o o . o .    by the moves b1-a1, d1-b1 and e1-d1.
//! ```
//!
//! Only the two ends of the path have changed, and it took one move for each piece on it.

use rustc_hash::FxHashSet;

use crate::game::{Board, Cell, Direction, Position, Step, Turn};
use crate::runtime::{Meter, Stop};

/// What a cell is to the mover's plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spot {
    /// Off the board, an enemy piece, or the chosen king.
    Wall,
    Hole,
    /// A piece of the mover's that may be moved out of the way.
    Piece,
}

/// What each cell is to the mover, with no king chosen.
pub(super) fn spots(position: &Position) -> Vec<Spot> {
    let board = position.board();
    let mover = position.mover();
    let mut spots = vec![Spot::Wall; board.cell_count()];
    for cell in board.cells() {
        spots[cell.index()] = match position.at(cell) {
            None => Spot::Hole,
            Some(piece) if piece.colour == mover => Spot::Piece,
            Some(_) => Spot::Wall,
        };
    }
    spots
}

/// The moves of a turn that is being built, with the board as they leave it.
pub(super) struct Shuffle<'a> {
    board: &'a Board,
    spots: Vec<Spot>,
    king: Cell,
    moves: Vec<Step>,
    /// Marks for one breadth-first search, cleared after it so that a short search stays cheap.
    visited: Vec<bool>,
}

impl<'a> Shuffle<'a> {
    pub(super) fn new(position: &'a Position, king: Cell) -> Self {
        let mut spots = spots(position);
        spots[king.index()] = Spot::Wall;
        let visited = vec![false; spots.len()];
        Self { board: position.board(), spots, king, moves: Vec::new(), visited }
    }

    pub(super) fn board(&self) -> &'a Board {
        self.board
    }

    pub(super) fn spot(&self, cell: Cell) -> Spot {
        self.spots[cell.index()]
    }

    pub(super) fn move_count(&self) -> usize {
        self.moves.len()
    }

    fn record(&mut self, from: Cell, to: Cell) {
        self.spots.swap(from.index(), to.index());
        self.moves.push(Step { from: self.board.square(from), to: self.board.square(to) });
    }

    /// Moves the king to a hole that it can reach.
    pub(super) fn move_king(&mut self, to: Cell) {
        self.record(self.king, to);
        self.king = to;
    }

    /// A shortest path from `start` to another cell that is `wanted`, over steps that are `allowed`.
    pub(super) fn find(
        &mut self,
        start: Cell,
        allowed: impl Fn(Cell, Cell) -> bool,
        wanted: impl Fn(Cell, Spot) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Cell>>, Stop> {
        let mut queue = vec![(start, 0u32)];
        self.visited[start.index()] = true;
        let mut head = 0;
        let mut found = None;
        while let (Some(&(cell, _)), None) = (queue.get(head), found) {
            meter.spend(1)?;
            for next in Direction::ALL.map(|direction| self.board.beside(cell, direction)) {
                if self.spot(next) != Spot::Wall && !self.visited[next.index()] && allowed(cell, next) {
                    self.visited[next.index()] = true;
                    found = found.or(wanted(next, self.spot(next)).then_some(queue.len()));
                    queue.push((next, head as u32));
                }
            }
            head += 1;
        }
        queue.iter().for_each(|(cell, _)| self.visited[cell.index()] = false);
        Ok(found.map(|end| {
            let back = std::iter::successors(Some(end), |&at| (at > 0).then(|| queue[at].1 as usize));
            let mut path: Vec<Cell> = back.map(|at| queue[at].0).collect();
            path.reverse();
            path
        }))
    }

    /// Shuffles along a path that starts at a hole and ends at a piece. Every piece on it moves up to where
    /// the piece before it stood, so that in effect only the two ends change.
    pub(super) fn shift(&mut self, path: &[Cell]) {
        let mut hole = path[0];
        for &cell in &path[1..] {
            if self.spot(cell) == Spot::Piece {
                self.record(cell, std::mem::replace(&mut hole, cell));
            }
        }
    }

    /// Fills the holes in front of the king and pushes. It returns `None` if too few pieces are within reach.
    pub(super) fn finish(mut self, direction: Direction, meter: &mut Meter) -> Result<Option<Turn>, Stop> {
        let row: Vec<Cell> = self.board.ray(self.king, direction).collect();
        let needed: FxHashSet<Cell> = row.iter().copied().collect();
        // The far end is filled first, so that the pieces in a corridor need not move again and again.
        for &gap in row.iter().rev() {
            if self.spot(gap) == Spot::Hole {
                let spare = |cell, spot| spot == Spot::Piece && !needed.contains(&cell);
                let Some(path) = self.find(gap, |_, _| true, spare, meter)? else { return Ok(None) };
                self.shift(&path);
            }
        }
        let to = self.board.square(self.board.beside(self.king, direction));
        Ok(Some(Turn::new(self.moves, Step { from: self.board.square(self.king), to }).joined()))
    }
}
