//! A game that is played one step at a time, by the plain rules.

use itertools::Itertools;

use crate::direct::tablebase::{Lineup, Setups};
use crate::format::Instance;
use crate::game::{Colour, MoveLimit, Piece, Position, Square, Step, Tile, Turn};
use crate::runtime::Error;

/// The places in the bounding box of the largest board that the page draws.
pub(super) const MOST_PLACES: u64 = 10_000;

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
    /// The first position. Until all pieces are placed, it gives only the board and the pieces.
    pub(super) start: Instance,
    /// The pieces that are still to be placed, White's first.
    pub(super) to_place: Vec<Piece>,
    pub(super) turns: Vec<Turn>,
    /// The game after those turns, which is where the current turn began.
    pub(super) turn_start: Instance,
    /// The moves so far of the next turn, and the position after them.
    pub(super) moves: Vec<Step>,
    pub(super) position: Position,
    pub(super) pieces: Vec<TrackedPiece>,
}

impl Game {
    pub(super) fn new(start: Instance, is_placing: bool) -> Result<Self, Error> {
        check_size(&start.position)?;
        let mut position = start.position.clone();
        let mut to_place = Vec::new();
        if is_placing {
            Setups::check_room(&start)?;
            let sides = [Colour::White, Colour::Black].map(|colour| Lineup::of(&position, colour));
            to_place.extend(sides.iter().flat_map(Lineup::pieces).map(|&(_, piece)| piece));
            position = position.with_pieces(std::iter::empty(), None);
        }
        let tracked = |square: Square| {
            Some(TrackedPiece {
                piece: position.piece(square)?,
                column: square.column().into(),
                row: square.row().into(),
            })
        };
        let pieces = position.board().squares().filter_map(tracked).collect();
        let turn_start = Instance { position: position.clone(), ..start.clone() };
        Ok(Self { turn_start, start, to_place, turns: Vec::new(), moves: Vec::new(), position, pieces })
    }

    pub(super) fn after(start: Instance, is_placing: bool, steps: &[String]) -> Result<Self, Error> {
        let mut game = Self::new(start, is_placing)?;
        steps.iter().try_for_each(|step| game.step(step).map(drop))?;
        Ok(game)
    }

    pub(super) fn mover(&self) -> Colour {
        self.to_place.first().map_or(self.position.mover(), |piece| piece.colour)
    }

    pub(super) fn is_between_turns(&self) -> bool {
        match self.to_place.first() {
            Some(next) => self.pieces.iter().all(|placed| placed.piece.colour != next.colour),
            None => self.moves.is_empty(),
        }
    }

    /// The squares on which the mover may place a piece.
    pub(super) fn free_area(&self) -> Vec<Square> {
        self.start
            .setup_area(self.mover())
            .into_iter()
            .filter(|&square| self.position.piece(square).is_none())
            .collect()
    }

    /// The kinds of piece that the mover has still to place.
    pub(super) fn in_hand(&self) -> impl Iterator<Item = Piece> {
        self.to_place.iter().copied().filter(|piece| piece.colour == self.mover()).dedup()
    }

    /// Makes a step such as `a1-b1`, or places a piece, as in `Oc2`. It returns the step as the page spells it.
    pub(super) fn step(&mut self, text: &str) -> Result<String, Error> {
        if self.to_place.is_empty() {
            let step: Step = text.parse().map_err(|cause| Error::Usage(format!("{cause}")))?;
            return self.move_or_push(step).map(|()| step.to_string());
        }
        let placed: Lineup = text.parse()?;
        match *placed.pieces() {
            [(square, piece)] => self.place(square, piece).map(|()| placed.to_string()),
            _ => Err(Error::Usage(format!("`{text}` is not one piece with its square"))),
        }
    }

    fn place(&mut self, square: Square, piece: Piece) -> Result<(), Error> {
        let mover = self.mover();
        let Some(in_hand) = self.to_place.iter().position(|&own| own == piece && piece.colour == mover)
        else {
            return Err(Error::Usage(format!("{mover} has no {piece} left to place")));
        };
        if !self.free_area().contains(&square) {
            let cause = if self.position.piece(square).is_some() {
                "taken".into()
            } else {
                format!("not in {mover}'s area")
            };
            return Err(Error::Usage(format!("{square} is {cause}")));
        }
        let mut setup = self.position.setup();
        setup.set(square, Tile::Piece(self.to_place.remove(in_hand)));
        self.position = setup.build().expect("the board is the same");
        self.turn_start.position = self.position.clone();
        self.pieces.push(TrackedPiece { piece, column: square.column().into(), row: square.row().into() });
        if self.to_place.is_empty() {
            self.start = self.turn_start.clone();
        }
        Ok(())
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
    fn move_or_push(&mut self, step: Step) -> Result<(), Error> {
        let illegal = |cause: &dyn std::fmt::Display| Error::Usage(cause.to_string());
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
            return Err(illegal(&format_args!("{step}: no move is left, so a king must push now")));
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
