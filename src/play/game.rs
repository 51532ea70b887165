//! A game that is played one step at a time, by the plain rules.

use crate::format::Instance;
use crate::game::{MoveLimit, Piece, Position, Square, Step, Turn};
use crate::runtime::Error;

/// The places in the bounding box of the largest board that the page draws.
const MOST_PLACES: u64 = 10_000;

pub(super) fn check_size(position: &Position) -> Result<(), Error> {
    let (width, height) = (position.board().width(), position.board().height());
    if u64::from(width) * u64::from(height) <= MOST_PLACES {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "the board is {width} by {height} squares, and the limit for playing is {MOST_PLACES}"
    )))
}

/// A turn's moves, and then its push.
pub(super) fn step_names(turn: &Turn) -> Vec<String> {
    turn.moves().iter().chain([&turn.push()]).map(Step::to_string).collect()
}

/// One piece, followed through the game so that the page can slide it.
pub(super) struct TrackedPiece {
    pub(super) piece: Piece,
    /// The column and row lie off the board once the piece has fallen.
    pub(super) column: i64,
    pub(super) row: i64,
}

impl TrackedPiece {
    pub(super) fn square(&self) -> Option<Square> {
        Square::at(self.column, self.row)
    }
}

pub(super) struct Game {
    pub(super) start: Instance,
    pub(super) turns: Vec<Turn>,
    /// The game after those turns, which is where the current turn began.
    pub(super) turn_start: Instance,
    /// The moves so far of the next turn, and the position after them.
    pub(super) moves: Vec<Step>,
    pub(super) position: Position,
    pub(super) pieces: Vec<TrackedPiece>,
}

impl Game {
    pub(super) fn new(start: Instance) -> Result<Self, Error> {
        let position = start.position.clone();
        check_size(&position)?;
        let tracked = |square: Square| {
            Some(TrackedPiece {
                piece: position.piece(square)?,
                column: square.column().into(),
                row: square.row().into(),
            })
        };
        let pieces = position.board().squares().filter_map(tracked).collect();
        Ok(Self { turn_start: start.clone(), start, turns: Vec::new(), moves: Vec::new(), position, pieces })
    }

    /// The moves that this turn may still have.
    pub(super) fn moves_left(&self) -> MoveLimit {
        match self.start.move_limit() {
            MoveLimit::AtMost(moves) => MoveLimit::AtMost(moves - self.moves.len() as u64),
            MoveLimit::Unlimited => MoveLimit::Unlimited,
        }
    }

    pub(super) fn legal_moves(&self) -> Vec<Step> {
        if self.moves_left().allows(1) { self.position.legal_moves().collect() } else { Vec::new() }
    }

    /// Makes a move if the step ends on a hole, and otherwise a push.
    pub(super) fn step(&mut self, step: Step) -> Result<(), Error> {
        let number = self.turns.len() + 1;
        let illegal =
            |cause: &dyn std::fmt::Display| Error::Usage(format!("turn {number} is illegal: {cause}"));
        if let Some(winner) = self.turn_start.winner() {
            return Err(illegal(&format_args!("{winner} has already won")));
        }
        // These are the squares whose pieces the step displaces. A push adds the row in front of the king.
        let mut carried = vec![step.from];
        if self.position.piece(step.to).is_some() {
            let turn = Turn::new(std::mem::take(&mut self.moves), step);
            let played = self.turn_start.position.play(&turn).map_err(|cause| illegal(&cause))?;
            let beyond = |square: &Square| square.neighbour(step.from.direction_to(step.to)?);
            let ray = std::iter::successors(Some(step.to), beyond);
            carried.extend(ray.take_while(|&square| self.position.piece(square).is_some()));
            self.turns.push(turn);
            self.turn_start = self.turn_start.after(&played);
            self.position = played.position;
        } else if self.moves_left().allows(1) {
            self.position.make_move(step).map_err(|cause| illegal(&cause))?;
            self.moves.push(step);
        } else {
            return Err(illegal(&format_args!("{step}: no move is left")));
        }
        for tracked in
            self.pieces.iter_mut().filter(|tracked| tracked.square().is_some_and(|at| carried.contains(&at)))
        {
            tracked.column += i64::from(step.to.column()) - i64::from(step.from.column());
            tracked.row += i64::from(step.to.row()) - i64::from(step.from.row());
        }
        Ok(())
    }
}
