//! A position with the rest of what its file says.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::{Expectation, Mark, Source, json, pf, standard};
use crate::game::{MoveLimit, Position};
use crate::runtime::Error;

/// A position file: the position, and the number of moves in a turn.
///
/// It parses from the text format, from JSON, and from the letters or index of a standard position.
/// It displays in the text format.
#[derive(Clone, Debug, PartialEq, Eq)]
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
}

impl Instance {
    /// Reads a file in any position format, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source(&Source::read(path.as_ref())?)
    }

    /// The moves allowed in a turn: the file's own, or 2.
    pub fn move_limit(&self) -> MoveLimit {
        self.moves.unwrap_or(MoveLimit::STANDARD)
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    pub(crate) fn from_source(source: &Source) -> Result<Self, Error> {
        let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty()).enumerate();
        match lines.find(|(_, line)| line.starts_with('{')) {
            None => pf::read(source),
            Some((0, _)) => json::read(source),
            Some((_, line)) => Err(source.error_at(line, "JSON allows nothing before its `{`").into()),
        }
    }

    /// Reads a POSITION argument: the letters or index of a standard position, or else a file.
    pub(crate) fn from_argument(argument: &str) -> Result<Self, Error> {
        if argument == "-" {
            return Self::read(argument);
        }
        let source = Source::new("position", argument);
        let short = standard::resembles(argument).then(|| standard::read(&source, source.text()));
        let path = Path::new(argument);
        match short {
            Some(Ok(position)) => Ok(position.into()),
            Some(Err(error)) if !path.is_file() => Err(error.into()),
            _ => Self::read(path),
        }
    }
}

impl From<Position> for Instance {
    fn from(position: Position) -> Self {
        Self { position, moves: None, comments: Vec::new(), expectations: Vec::new(), marks: Vec::new() }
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
