//! A picture file, whose kind is told from its name.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser, ValueParserFactory};
use pushfight::format::Instance;
use pushfight::game::Turn;
use pushfight::render::{Labels, Length, Medium, Scene, Style, TurnChoice};
use pushfight::{Error, files};

#[derive(Clone, Debug)]
pub(super) struct Picture {
    medium: Medium,
    path: PathBuf,
}

/// The endings that [`save_position`] honours.
pub(super) const POSITION_ENDINGS: [&str; 7] = ["pf", "json", "svg", "tikz", "tex", "html", "htm"];

impl Picture {
    pub(super) fn of(path: &Path) -> Option<Self> {
        Some(Self { medium: Medium::of_ending(&files::ending(path))?, path: path.into() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn write(&self, title: &str, instance: &Instance, line: &[Turn]) -> Result<(), Error> {
        self.write_scene(Scene::new(title, instance, line)?, &Figure::default())
    }

    pub(super) fn write_scene(&self, scene: Scene, figure: &Figure) -> Result<(), Error> {
        let scene = scene.with_style(figure.style())?;
        files::write_file(&self.path, |out| scene.write(self.medium, out))
    }
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Figures (.svg, .tikz, .tex)")]
pub(super) struct Figure {
    /// Draw these turns, such as 1,3,5-7,end, or all
    #[arg(long = "turns", value_name = "LIST")]
    chosen_turns: Option<TurnChoice>,
    /// Draw the turns on one board, as the path of each piece that walks
    #[arg(long)]
    path: bool,
    /// The figure's width, such as 8cm, 3in, 240pt or 600px
    #[arg(long, value_name = "LENGTH")]
    width: Option<Length>,
    /// Use no colour
    #[arg(long, alias = "grayscale")]
    greyscale: bool,
    /// The text to show: all, none, or some of coordinates,regions,turns,title [default: all]
    #[arg(long, value_name = "LIST")]
    labels: Option<Labels>,
}

impl Figure {
    #[allow(clippy::field_reassign_with_default, reason = "the type may grow, so a user cannot write it out")]
    fn style(&self) -> Style {
        let mut style = Style::default();
        style.turns = self.chosen_turns.clone();
        style.path = self.path;
        style.width = self.width;
        style.greyscale = self.greyscale;
        style.labels = self.labels.unwrap_or_default();
        style
    }

    pub(super) fn asks_for_turns(&self) -> bool {
        self.path || self.chosen_turns.is_some()
    }

    /// Fails if a flag is given and this file is no figure.
    pub(super) fn check(&self, file: Option<&Path>) -> Result<(), Error> {
        let given = [
            ("--turns", self.chosen_turns.is_some()),
            ("--path", self.path),
            ("--width", self.width.is_some()),
            ("--greyscale", self.greyscale),
            ("--labels", self.labels.is_some()),
        ];
        let is_figure = file.and_then(Picture::of).is_some_and(|picture| picture.medium != Medium::Html);
        match given.into_iter().find(|&(_, is_given)| is_given && !is_figure) {
            Some((flag, _)) => {
                Err(Error::Usage(format!("{flag} shapes a figure; name a .svg, .tikz or .tex file to draw")))
            }
            None => Ok(()),
        }
    }
}

impl ValueParserFactory for Picture {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        let wrong_ending = "the name of a picture ends in .svg, .tikz, .tex or .html";
        PathBufValueParser::new().try_map(move |path| Self::of(&path).ok_or(wrong_ending)).into()
    }
}

/// Saves a position in the form that the file's name asks for: a picture, JSON, or else text.
pub(super) fn save_position(
    file: Option<&Path>,
    title: &str,
    instance: &Instance,
    figure: &Figure,
) -> Result<(), Error> {
    let ending = file.map(|file| files::checked_ending(file, &POSITION_ENDINGS)).transpose()?;
    match (file.and_then(Picture::of), ending.as_deref()) {
        (Some(picture), _) => picture.write_scene(Scene::new(title, instance, &[])?, figure),
        (None, Some("json")) => super::save(file, |out| writeln!(out, "{}", instance.to_json().trim_end())),
        (None, _) => super::save(file, |out| write!(out, "{instance}")),
    }
}

/// The name of a POSITION argument in a title, without its folders.
pub(super) fn title(argument: impl AsRef<Path>) -> String {
    let path = argument.as_ref();
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}
