//! A picture file, whose kind is told from its name.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::format::Instance;
use crate::game::Turn;
use crate::render::{Scene, html, svg};
use crate::runtime::{Error, output};

#[derive(Clone, Debug)]
pub(super) enum Picture {
    Figure(PathBuf),
    Page(PathBuf),
}

/// A file name's ending, in lower case.
pub(super) fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Picture {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match ending(path).as_str() {
            "svg" => Some(Self::Figure(path.into())),
            "html" | "htm" => Some(Self::Page(path.into())),
            _ => None,
        }
    }

    pub(super) fn write(&self, title: &str, instance: &Instance, line: &[Turn]) -> Result<(), Error> {
        let scene = Scene::new(title, instance, line)?;
        match self {
            Self::Figure(path) => output::write_file(path, |out| svg::write(&scene, out)),
            Self::Page(path) => output::write_file(path, |out| html::write(&scene, out)),
        }
    }
}

impl FromStr for Picture {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::of(text.as_ref()).ok_or("the name of a picture ends in .svg or .html")
    }
}

/// Saves a position in the form that the file's name asks for: a picture, JSON, or else text.
pub(super) fn save_position(file: Option<&Path>, title: &str, instance: &Instance) -> Result<(), Error> {
    match (file.and_then(Picture::of), file.map(ending).as_deref()) {
        (Some(picture), _) => picture.write(title, instance, &[]),
        (None, Some("json")) => super::save(file, |out| writeln!(out, "{}", instance.to_json().trim_end())),
        (None, _) => super::save(file, |out| write!(out, "{instance}")),
    }
}

/// The name of a POSITION argument in a title, without its folders.
pub(super) fn title(argument: &str) -> String {
    Path::new(argument).file_name().map_or(argument.into(), |name| name.to_string_lossy().into())
}
