//! Gadget files: position files with more keys. Every fault gets its place.

mod contract;
mod keys;

use std::path::Path;
use std::str::FromStr;

use super::file::{Gadget, VERSION, VERSION_COMMENT};
use crate::format::{Instance, Source};
use crate::game::Colour;
use crate::runtime::{Error, InputError};
use keys::GadgetReader;

impl Gadget {
    /// Reads a gadget file, or standard input for `-`. Any position file is a gadget with no contract.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source(&Source::read(path.as_ref())?)
    }

    pub(crate) fn from_source(source: &Source) -> Result<Self, Error> {
        check_version(source)?;
        let (mut instance, lines) = Instance::with_gadget_lines(source)?;
        instance.comments.retain(|comment| !comment.to_ascii_lowercase().starts_with(VERSION_COMMENT));
        if instance.position.mover() == Colour::Black {
            return Err(source
                .error("White is to move in a gadget, so the anchor may not be on a white king")
                .into());
        }
        let gadget = Self { name: source.name().into(), ..Self::from(instance) };
        let mut reader = GadgetReader { source, lines, gadget, door_texts: Vec::new() };
        reader.read_shape()?;
        reader.read_doors()?;
        reader.read_contract()?;
        reader.try_corridors()?;
        reader.gadget.unwastable = reader.unwastable_moves();
        Ok(reader.gadget)
    }
}

impl FromStr for Gadget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::new("gadget", text))
    }
}

fn check_version(source: &Source) -> Result<(), InputError> {
    let comments = source.text().lines().filter_map(|line| Some(line.trim().strip_prefix(';')?.trim()));
    let split = comments.filter_map(|comment| comment.split_at_checked(VERSION_COMMENT.len()));
    let mut versions = split.filter(|(start, _)| start.eq_ignore_ascii_case(VERSION_COMMENT));
    match versions.find(|(_, version)| !matches!(version.trim().parse(), Ok(1..=VERSION))) {
        Some((_, version)) => {
            Err(source
                .error_at(version.trim(), format!("this release reads gadgets up to version {VERSION}")))
        }
        None => Ok(()),
    }
}
