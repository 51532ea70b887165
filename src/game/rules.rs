//! The plain rules. Every turn that an engine finds is replayed here before it is shown.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Cell, Colour, Direction, Edge, MoveLimit, Piece, Position, Square, Step, Turn};
use crate::runtime::Error;

/// Why a turn cannot be played.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IllegalTurn {
    /// A step names a square that the board lacks.
    #[error("{0}: {1} is not on the board")]
    OffBoard(Step, Square),
    /// A step starts on a square without a piece of the mover's.
    #[error("{0}: {1} is to move, and has no piece on {from}", from = .0.from)]
    NotOwnPiece(Step, Colour),
    /// A move ends on a piece.
    #[error("{0}: {to} is occupied, and only the last step of a turn is a push", to = .0.to)]
    Occupied(Step),
    /// A move's squares are not joined by empty squares.
    #[error("{0}: no path of empty squares leads from {from} to {to}", from = .0.from, to = .0.to)]
    NoPath(Step),
    /// A pawn tries to push.
    #[error("{0}: a turn ends with a push, and the piece on {from} is a pawn, which cannot push", from = .0.from)]
    PawnPush(Step),
    /// The push is not a step to an adjacent square.
    #[error("{0}: a turn ends with a push, which is a king's step to an adjacent square")]
    NotAdjacent(Step),
    /// The push would move no other piece.
    #[error("{0}: a push must move a piece, and {to} is empty", to = .0.to)]
    NothingPushed(Step),
    /// The push would move the anchored king on this square.
    #[error("{0}: the anchored king on {1} blocks the push")]
    Anchored(Step, Square),
    /// The push would drive the piece on this square through a rail.
    #[error("{0}: the rail beyond {1} blocks the push")]
    Rail(Step, Square),
    /// The turn has more moves than the limit.
    #[error("the turn has {0} moves before its push, and the limit is {1}")]
    TooManyMoves(u32, MoveLimit),
    /// A piece has fallen already, and this player has won.
    #[error("the game is over: {0} has won")]
    GameOver(Colour),
}

impl From<IllegalTurn> for Error {
    fn from(illegal: IllegalTurn) -> Self {
        Self::Usage(format!("the turn is illegal: {illegal}"))
    }
}

/// The result of a legal turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Played {
    /// The position after the push. If a piece has fallen, it has a [winner](Position::winner).
    pub position: Position,
    /// The piece that the push dropped off the board, which ends the game.
    pub fallen: Option<Piece>,
}

impl Played {
    /// The opponent of the player whose piece fell, whoever pushed it.
    pub fn winner(&self) -> Option<Colour> {
        self.fallen.map(|piece| piece.colour.other())
    }
}

impl Position {
    /// Plays a turn with any number of moves.
    pub fn play(&self, turn: &Turn) -> Result<Played, IllegalTurn> {
        if let Some(winner) = self.winner {
            return Err(IllegalTurn::GameOver(winner));
        }
        let mut position = self.clone();
        for &step in turn.moves() {
            position.make_move(step)?;
        }
        let fallen = position.make_push(turn.push())?;
        Ok(Played { position, fallen })
    }

    /// Plays a turn that must keep to a limit on moves.
    pub fn play_within(&self, turn: &Turn, limit: MoveLimit) -> Result<Played, IllegalTurn> {
        if !limit.allows(turn.move_count()) {
            return Err(IllegalTurn::TooManyMoves(turn.move_count(), limit));
        }
        self.play(turn)
    }

    /// Makes one move. An illegal one changes nothing.
    pub(crate) fn make_move(&mut self, step: Step) -> Result<(), IllegalTurn> {
        let (from, to) = self.ends(step)?;
        if self.at(to).is_some() {
            return Err(IllegalTurn::Occupied(step));
        }
        if !self.has_path(from, to) {
            return Err(IllegalTurn::NoPath(step));
        }
        self.pieces.swap(from.index(), to.index());
        Ok(())
    }

    /// Makes the push, and returns the piece that fell. An illegal one changes nothing.
    pub(crate) fn make_push(&mut self, step: Step) -> Result<Option<Piece>, IllegalTurn> {
        let (king, first) = self.ends(step)?;
        if !self.holds_king(king) {
            return Err(IllegalTurn::PawnPush(step));
        }
        let direction = step.from.direction_to(step.to).ok_or(IllegalTurn::NotAdjacent(step))?;
        let line = self.pushed_row(king, direction);
        let &last = line.last().ok_or(IllegalTurn::NothingPushed(step))?;
        if let Some(anchor) = self.anchor.filter(|anchor| line.contains(anchor)) {
            return Err(IllegalTurn::Anchored(step, self.board.square(anchor)));
        }
        if self.board.edge_at(last, direction) == Edge::Rail {
            return Err(IllegalTurn::Rail(step, self.board.square(last)));
        }
        let mut carried = std::mem::take(&mut self.pieces[king.index()]);
        for cell in line {
            carried = std::mem::replace(&mut self.pieces[cell.index()], carried);
        }
        if let Some(landing) = self.board.neighbour(last, direction) {
            self.pieces[landing.index()] = std::mem::take(&mut carried);
        }
        self.anchor = Some(first);
        self.winner = carried.piece().map(|fallen| fallen.colour.other());
        Ok(carried.piece())
    }

    /// The unbroken row of pieces in front of a king.
    pub(crate) fn pushed_row(&self, king: Cell, direction: Direction) -> Vec<Cell> {
        self.board.ray(king, direction).take_while(|&cell| self.at(cell).is_some()).collect()
    }

    fn ends(&self, step: Step) -> Result<(Cell, Cell), IllegalTurn> {
        let cell = |square| self.board.cell(square).ok_or(IllegalTurn::OffBoard(step, square));
        let (from, to) = (cell(step.from)?, cell(step.to)?);
        if !self.holds(from, self.mover()) {
            return Err(IllegalTurn::NotOwnPiece(step, self.mover()));
        }
        Ok((from, to))
    }

    /// Whether [`Self::path`] finds one. Every answer is replayed, so on a small board this does without the lists of
    /// that search, and keeps its sets of cells in the bits of a number.
    fn has_path(&self, from: Cell, to: Cell) -> bool {
        if self.board.cell_count() > u64::BITS as usize {
            return self.path(from, to).is_some();
        }
        let bit = |cell: Cell| 1u64 << cell.index();
        let holes: u64 =
            self.board.cells().map(|cell| u64::from(self.at(cell).is_none()) << cell.index()).sum();
        let row = self.board.beside(from, Direction::Up).index() - from.index();
        let mut reached = bit(from);
        loop {
            let wider = reached | (reached << 1 | reached >> 1 | reached << row | reached >> row) & holes;
            if wider == reached {
                return reached & bit(to) != 0;
            }
            reached = wider;
        }
    }

    /// A path from `from` over empty squares to `to`, with both ends. Squares nearest to `to` are tried
    /// first, so that a long move on an open board does not visit the whole board.
    pub(crate) fn path(&self, from: Cell, to: Cell) -> Option<Vec<Cell>> {
        let goal = self.board.square(to);
        let mut seen = FxHashSet::default();
        // Each square that has been reached, with the place in this list of the one before it.
        let mut found: Vec<(Cell, Option<usize>)> = vec![(from, None)];
        let mut frontier = BinaryHeap::from([(Reverse(0), 0)]);
        while let Some((_, index)) = frontier.pop() {
            if found[index].0 == to {
                let back = std::iter::successors(Some(index), |&index| found[index].1);
                let mut path: Vec<Cell> = back.map(|index| found[index].0).collect();
                path.reverse();
                return Some(path);
            }
            for next in self.board.neighbours(found[index].0) {
                if self.is_hole(next) && seen.insert(next) {
                    frontier.push((Reverse(self.board.square(next).distance(goal)), found.len()));
                    found.push((next, Some(index)));
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_test_for_a_path_agrees_with_the_search() {
        for board in
            [".OX.....oxY....Oox.....OX.", "O.o...O.Y...X....Xox.O..x.", "O.x.\n.x..\nx.o.", ".\no\n.\n.\nO"]
        {
            let position: Position = board.parse().unwrap();
            for (from, to) in
                itertools::iproduct!(position.board.cells(), position.board.cells().collect::<Vec<_>>())
            {
                assert_eq!(position.has_path(from, to), position.path(from, to).is_some(), "{board}");
            }
        }
    }
}
