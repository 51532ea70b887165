//! A position with the rest of what its file says.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

use super::foreign::{self, Kind};
use super::{Expectation, Mark, Source, json, pf, standard};
use crate::game::{Colour, MoveLimit, Played, Position, Turn};
use crate::runtime::Error;

/// A position file: the position, and the number of moves in a turn.
///
/// It parses from the text format, from JSON, from a drawing that `pushfight show` printed, and from the letters or
/// index of a standard position. It displays in the text format.
///
/// A game that is over has no questions left, so its file is an error to every reader but
/// [`Instance::read_with_result`].
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// The position.
    pub position: Position,
    /// The file's `moves:` line, if it has one.
    pub moves: Option<MoveLimit>,
    /// The comment lines before the board, without their `;`.
    pub comments: Vec<String>,
    pub(crate) expectations: Vec<Expectation>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) winner: Option<Colour>,
    pub(crate) notes: Vec<String>,
}

impl PartialEq for Instance {
    /// The notes are about one spelling of an instance, and do not count.
    fn eq(&self, other: &Self) -> bool {
        let Self { position, moves, comments, expectations, marks, winner, notes: _ } = self;
        (position, moves, comments) == (&other.position, &other.moves, &other.comments)
            && (expectations, marks, winner) == (&other.expectations, &other.marks, &other.winner)
    }
}

impl Instance {
    /// Reads a file in any position format, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source(&Source::read(path.as_ref())?)
    }

    /// [`Self::read`], but the game may be over. Ask [`Self::winner`] before any question about the position.
    pub fn read_with_result(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source_with_result(&Source::read(path.as_ref())?)
    }

    /// Who has won, if a piece has fallen.
    pub fn winner(&self) -> Option<Colour> {
        self.winner
    }

    /// What is probably a slip in the text that was read. Each note starts with the file's name.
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

    /// The moves allowed in a turn: the file's own, or 2.
    pub fn move_limit(&self) -> MoveLimit {
        self.moves.unwrap_or(MoveLimit::STANDARD)
    }

    /// What the `expect:` lines say of a mate within `moves`, or with a depth of a win within it, if they agree.
    pub(crate) fn expects(&self, moves: MoveLimit, depth: Option<u32>) -> Option<bool> {
        self.expectations
            .iter()
            .filter_map(|x| x.implies(self.move_limit(), moves, depth))
            .all_equal_value()
            .ok()
    }

    pub(crate) fn expected_fewest(&self) -> Option<u32> {
        self.expectations.iter().find_map(|x| if let Expectation::Fewest(moves) = x { *moves } else { None })
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    pub(crate) fn from_source(source: &Source) -> Result<Self, Error> {
        Self::from_source_with_result(source)?.unfinished(source.name())
    }

    pub(super) fn from_source_with_result(source: &Source) -> Result<Self, Error> {
        Self::read_any_form(source).map(|(instance, _)| instance)
    }

    /// A gadget file: its position, and in order the lines that only a gadget has.
    pub(crate) fn with_gadget_lines(source: &Source) -> Result<(Self, Vec<pf::GadgetLine<'_>>), Error> {
        let (instance, lines) = Self::read_any_form(source)?;
        Ok((instance.unfinished(source.name())?, lines))
    }

    fn read_any_form(source: &Source) -> Result<(Self, Vec<pf::GadgetLine<'_>>), Error> {
        let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty()).enumerate();
        match lines.find(|(_, line)| line.starts_with('{')) {
            None => pf::read(source).map_err(|error| foreign::explain(source, Kind::Position, error)),
            Some((0, _)) => Ok((json::read(source)?, Vec::new())),
            Some((_, line)) => Err(source.error_at(line, "JSON allows nothing before its `{`").into()),
        }
    }

    fn unfinished(self, name: &str) -> Result<Self, Error> {
        match self.winner {
            Some(winner) => {
                Err(Source::new(name, "").error(format!("the game is over: {winner} has won")).into())
            }
            None => Ok(self),
        }
    }

    /// Reads a POSITION argument: the letters or index of a standard position, or else a file.
    pub(crate) fn from_argument(argument: &str) -> Result<Self, Error> {
        Self::from_argument_with_result(argument)?.unfinished(if argument == "-" {
            "standard input"
        } else {
            argument
        })
    }

    pub(crate) fn from_argument_with_result(argument: &str) -> Result<Self, Error> {
        let source = Source::new("position", argument);
        if let Some(letters) =
            standard::spaced_letters(source.text()).filter(|_| !Path::new(argument).is_file())
        {
            return Ok(standard::read(&source, &letters)?.into());
        }
        let short = standard::resembles(argument).then(|| standard::read(&source, source.text()));
        let path = Path::new(argument);
        match short {
            Some(Ok(position)) => Ok(position.into()),
            Some(Err(error)) if !path.is_file() => Err(error.into()),
            _ => Self::read_with_result(path),
        }
    }
}

impl From<Position> for Instance {
    fn from(position: Position) -> Self {
        let (moves, comments, expectations, marks, winner, notes) = Default::default();
        Self { position, moves, comments, expectations, marks, winner, notes }
    }
}

impl FromStr for Instance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::new("position", text))
    }
}

impl FromStr for Position {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(|instance: Instance| instance.position)
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pf::write(self, f)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pf::write_board(self, f)
    }
}
