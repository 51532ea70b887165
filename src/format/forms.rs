//! Tells the forms of a position apart, and hands each to its reader or writer.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::foreign::{self, Wanted};
use super::{Instance, Source, json, pf, short, standard};
use crate::game::Position;
use crate::runtime::Error;
use crate::runtime::compress;

impl Instance {
    /// Reads a file in any position format, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source(&Source::read(path.as_ref())?)
    }

    /// [`Self::read`], but the game may be over. Ask [`Self::winner`] before any question about the position.
    pub fn read_with_result(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source_with_result(&Source::read(path.as_ref())?)
    }

    /// Parses a text in any position format, though the game may be over.
    pub fn parse_with_result(text: &str) -> Result<Self, Error> {
        Self::from_source_with_result(&Source::new("position", text))
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    pub(crate) fn from_source(source: &Source) -> Result<Self, Error> {
        Self::from_source_with_result(source)?.unfinished(source.name())
    }

    pub(crate) fn from_source_with_result(source: &Source) -> Result<Self, Error> {
        let (instance, _) = Self::read_any_form(source)?;
        Ok(Self { position: instance.position.won_by(instance.winner), ..instance })
    }

    /// A gadget file: its position, and in order the lines that only a gadget has.
    pub(crate) fn with_gadget_lines(source: &Source) -> Result<(Self, Vec<pf::GadgetLine<'_>>), Error> {
        let (instance, lines) = Self::read_any_form(source)?;
        Ok((instance.unfinished(source.name())?, lines))
    }

    fn read_any_form(source: &Source) -> Result<(Self, Vec<pf::GadgetLine<'_>>), Error> {
        let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty()).enumerate();
        match lines.find(|(_, line)| line.starts_with('{')) {
            None => pf::read(source).map_err(|error| foreign::explain(source, Wanted::Position, error)),
            Some((0, _)) => Ok((json::read(source)?, Vec::new())),
            Some((_, line)) => Err(source.error_at(line, "JSON allows nothing before its `{`").into()),
        }
    }

    pub(super) fn unfinished(self, name: &str) -> Result<Self, Error> {
        match self.winner {
            Some(winner) => {
                Err(Source::new(name, "").error(format!("the game is over: {winner} has won")).into())
            }
            None => Ok(self),
        }
    }

    /// Reads a word as the command line does: as the letters or index of a standard position, or else as a file's name.
    pub fn from_argument(argument: &Path) -> Result<Self, Error> {
        Self::from_argument_with_result(argument)?.unfinished(&compress::input_name(argument))
    }

    /// Whether a POSITION argument stands for a file or for standard input.
    pub(crate) fn is_file_argument(argument: &Path) -> bool {
        let is_position =
            |word: &str| short::resembles(word) && short::read(&Source::new("", word), word).is_ok();
        argument == Path::new("-") || (argument.exists() && !argument.to_str().is_some_and(is_position))
    }

    /// [`Self::from_argument`], but the game may be over.
    pub fn from_argument_with_result(path: &Path) -> Result<Self, Error> {
        // Letters and indices are ASCII, so an argument that is not Unicode can only be a file's name.
        let Some(argument) = path.to_str() else { return Self::read_with_result(path) };
        let source = Source::new("position", argument);
        if let Some(letters) = standard::spaced_letters(source.text()).filter(|_| !path.is_file()) {
            return Ok(standard::read(&source, &letters)?.into());
        }
        match short::resembles(argument).then(|| short::read(&source, source.text())) {
            Some(Ok(instance)) => Ok(instance),
            Some(Err(error)) if !path.is_file() => Err(error.into()),
            _ => Self::read_with_result(path),
        }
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
