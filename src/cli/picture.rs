//! A picture file, whose kind is told from its name.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser, ValueParserFactory};
use pushfight::format::Instance;
use pushfight::game::Turn;
use pushfight::render::{Medium, Scene};
use pushfight::{Error, files};

#[derive(Clone, Debug)]
pub(super) struct Picture {
    medium: Medium,
    path: PathBuf,
}

/// The endings that [`save_position`] honours.
pub(super) const POSITION_ENDINGS: [&str; 6] = ["pf", "json", "svg", "tikz", "html", "htm"];

impl Picture {
    pub(super) fn of(path: &Path) -> Option<Self> {
        Some(Self { medium: Medium::of_ending(&files::ending(path))?, path: path.into() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn write(&self, title: &str, instance: &Instance, line: &[Turn]) -> Result<(), Error> {
        let scene = Scene::new(title, instance, line)?;
        files::write_file(&self.path, |out| scene.write(self.medium, out))
    }
}

impl ValueParserFactory for Picture {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        let wrong_ending = "the name of a picture ends in .svg, .tikz or .html";
        PathBufValueParser::new().try_map(move |path| Self::of(&path).ok_or(wrong_ending)).into()
    }
}

/// Saves a position in the form that the file's name asks for: a picture, JSON, or else text.
pub(super) fn save_position(file: Option<&Path>, title: &str, instance: &Instance) -> Result<(), Error> {
    let ending = file.map(|file| files::checked_ending(file, &POSITION_ENDINGS)).transpose()?;
    match (file.and_then(Picture::of), ending.as_deref()) {
        (Some(picture), _) => picture.write(title, instance, &[]),
        (None, Some("json")) => super::save(file, |out| writeln!(out, "{}", instance.to_json().trim_end())),
        (None, _) => super::save(file, |out| write!(out, "{instance}")),
    }
}

/// The name of a POSITION argument in a title, without its folders.
pub(super) fn title(argument: impl AsRef<Path>) -> String {
    let path = argument.as_ref();
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}
