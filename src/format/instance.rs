//! A position with the rest of what its file says.

use itertools::Itertools;

use super::setup_area::SetupArea;
use super::{Assertion, Mark, Stated};
use crate::game::{Colour, MoveLimit, Played, Position, Square, Turn};
use crate::runtime::Error;

/// A position file: the position, and the number of moves in a turn.
///
/// It parses from the text format, from JSON, from a drawing that `pushfight show` printed, and from the letters or
/// index of a standard position. It displays in the text format.
///
/// A game that is over has no questions left, so its file is an error to every reader but
/// [`Instance::read_with_result`] and its like.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// The position.
    pub position: Position,
    /// The file's `moves:` line, if it has one.
    pub moves: Option<MoveLimit>,
    /// The comment lines before the board, without their `;`.
    pub comments: Vec<String>,
    pub(crate) expectations: Vec<Stated<Assertion>>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) areas: Vec<SetupArea>,
    pub(crate) winner: Option<Colour>,
    pub(crate) notes: Vec<String>,
}

impl PartialEq for Instance {
    /// The notes are about one spelling of an instance, and do not count.
    fn eq(&self, other: &Self) -> bool {
        let Self { position, moves, comments, expectations, marks, areas, winner, notes: _ } = self;
        (position, moves, comments) == (&other.position, &other.moves, &other.comments)
            && (expectations, marks, areas, winner)
                == (&other.expectations, &other.marks, &other.areas, &other.winner)
    }
}

impl Instance {
    /// Who has won, if a piece has fallen.
    pub fn winner(&self) -> Option<Colour> {
        self.winner
    }

    /// Warnings about probable mistakes in the text that was read. Each note starts with the file's name.
    ///
    /// ```
    /// let instance: pushfight::format::Instance = ".o.O.oY.x..Ox....X.....XO".parse()?;
    /// assert!(instance.notes()[0].contains("one square short of the standard board"));
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The same game after a turn, which may have ended it. The expected answers no longer hold.
    ///
    /// ```
    /// let instance: pushfight::format::Instance = "#Ox".parse()?;
    /// let saved = instance.after(&instance.position.play(&"a1-b1".parse()?)?).to_string();
    /// let error = saved.parse::<pushfight::game::Position>().unwrap_err();
    /// assert!(error.to_string().contains("White has won"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn after(&self, played: &Played) -> Self {
        Self {
            moves: self.moves,
            comments: self.comments.clone(),
            marks: self.marks.clone(),
            areas: self.areas.clone(),
            winner: self.winner.or(played.winner()),
            ..played.position.clone().into()
        }
    }

    /// Plays turns in order, within the limit on moves, and returns the result of each.
    ///
    /// ```
    /// let instance: pushfight::format::Instance = "#O.x".parse()?;
    /// let line = instance.play(&["a1-b1,b1-c1".parse()?])?;
    /// assert_eq!(line[0].winner(), Some(pushfight::game::Colour::White));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn play(&self, turns: &[Turn]) -> Result<Vec<Played>, Error> {
        let mut line: Vec<Played> = Vec::new();
        for (number, turn) in (1..).zip(turns) {
            let illegal = |cause: String| Error::Usage(format!("turn {number} is illegal: {cause}"));
            if let Some(winner) = self.winner {
                return Err(illegal(format!("the game is over: {winner} has won")));
            } else if let Some(winner) = line.last().and_then(Played::winner) {
                return Err(illegal(format!("{winner} has already won")));
            }
            let position = line.last().map_or(&self.position, |played| &played.position);
            let played = position.play_within(turn, self.move_limit());
            line.push(played.map_err(|cause| illegal(cause.to_string()))?);
        }
        Ok(line)
    }

    /// The squares on which a side may place its pieces before the game: those of its `area:` lines, or else its half of
    /// the board. White's half is the left one, and a middle column belongs to neither.
    pub fn setup_area(&self, colour: Colour) -> Vec<Square> {
        let board = self.position.board();
        let stated = self.areas.iter().filter(|stated| stated.colour == colour).collect_vec();
        let holds = |square: &Square| match colour {
            _ if !stated.is_empty() => stated.iter().any(|stated| stated.area.contains(*square)),
            Colour::White => square.column() < board.width() / 2,
            Colour::Black => square.column() >= board.width().div_ceil(2),
        };
        board.squares().filter(holds).collect()
    }

    /// The moves allowed in a turn: the file's own, or 2.
    pub fn move_limit(&self) -> MoveLimit {
        self.moves.unwrap_or(MoveLimit::STANDARD)
    }

    /// The same position with this limit on moves. What the file expects holds only for its own limit, so it is
    /// dropped if the limit changes.
    pub fn with_moves(mut self, moves: MoveLimit) -> Self {
        if moves != self.move_limit() {
            self.expectations.clear();
        }
        Self { moves: Some(moves), ..self }
    }

    /// What the `expect:` lines state, each with its place in the file.
    pub fn statements(&self) -> impl Iterator<Item = String> {
        self.expectations.iter().map(Stated::placed)
    }

    /// Whether the `expect:` lines say that the mover mates with at most `moves` or, given a depth, wins within it.
    /// It is `None` if they leave that open, or disagree.
    pub fn expects(&self, moves: MoveLimit, depth: Option<u32>) -> Option<bool> {
        self.expectations
            .iter()
            .filter_map(|x| x.claim.implies(self.move_limit(), moves, depth))
            .all_equal_value()
            .ok()
    }

    /// The greatest depth that an `expect:` line names.
    pub fn expected_depth(&self) -> Option<u32> {
        let depth = |stated: &Stated<Assertion>| match stated.claim {
            Assertion::Win(depth) | Assertion::Loss(depth) | Assertion::Undecided(depth) => Some(depth),
            Assertion::WinWithin(depth) | Assertion::LossWithin(depth) => Some(depth),
            _ => None,
        };
        self.expectations.iter().filter_map(depth).max()
    }

    /// The number in a line `expect: fewest N`.
    pub fn expected_fewest(&self) -> Option<u32> {
        self.expectations
            .iter()
            .find_map(|x| if let Assertion::Fewest(moves) = x.claim { moves } else { None })
    }
}

impl From<Position> for Instance {
    fn from(position: Position) -> Self {
        let (moves, comments, expectations, marks, areas, winner, notes) = Default::default();
        Self { position, moves, comments, expectations, marks, areas, winner, notes }
    }
}
