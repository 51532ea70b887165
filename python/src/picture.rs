//! `pushfight.draw`, and the picture that it gives.

use std::path::PathBuf;

use pushfight::format::Instance;
use pushfight::render::{Medium, Scene, Style};
use pushfight::{Error, files, game};
use pyo3::prelude::*;

use crate::arguments::{Keyword, Object, parsed};
use crate::errors::{OrRaise, bad_input};
use crate::position::Position;
use crate::turn::Turn;

/// A position with a line of turns, ready to be drawn. A notebook shows it as SVG.
#[pyclass(frozen, module = "pushfight")]
pub struct Picture(Scene);

impl Picture {
    pub fn of(instance: &Instance, line: &[game::Turn]) -> PyResult<Self> {
        Scene::new("", instance, line).map(Self).or_raise()
    }

    pub fn draw(&self, py: Python<'_>, medium: Medium) -> PyResult<String> {
        let mut bytes = Vec::new();
        py.detach(|| self.0.write(medium, &mut bytes)).map_err(bad_input)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

#[pymethods]
impl Picture {
    /// The figure as SVG.
    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, Medium::Svg)
    }

    /// The figure as TikZ, for a LaTeX document.
    fn tikz(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, Medium::Tikz)
    }

    /// A page that steps through the line, and needs no other file.
    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, Medium::Html)
    }

    /// Writes a `.svg`, `.tikz`, `.tex` or `.html` file.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let wrong =
            || Error::Usage(format!("{}: the name must end in .svg, .tikz, .tex or .html", path.display()));
        let medium = Medium::of_ending(&files::ending(&path)).ok_or_else(wrong).or_raise()?;
        py.detach(|| files::write_file(&path, |out| self.0.write(medium, out))).or_raise()
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.draw(py, Medium::Text)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        self.__str__(py)
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.svg(py)
    }
}

/// Draws a position, and a turn or a line of turns on it.
///
/// The keywords after `moves` shape a figure, as the command's flags do: `turns="1,3-5"` chooses the turns, `path=True` draws
/// them on one board, `width="8cm"` sets the width, and `labels="none"` or `"coordinates,regions"` chooses the text.
#[pyfunction]
#[pyo3(signature = (position, line=None, *, title="", moves=None, turns=None, path=false, width=None, greyscale=false, labels="all"))]
pub fn draw(
    position: &Object,
    line: Keyword,
    title: &str,
    moves: Keyword,
    turns: Option<&str>,
    path: bool,
    width: Option<&str>,
    greyscale: bool,
    labels: &str,
) -> PyResult<Picture> {
    let position = Position::of(position)?;
    let instance = (*position.0).clone().with_moves(position.limit(&moves)?);
    let line = line.map(|line| Turn::all_of("line", &line)).transpose()?.unwrap_or_default();
    let mut style = Style::default();
    style.turns = turns.map(|turns| parsed("turns", turns)).transpose()?;
    style.path = path;
    style.width = width.map(|width| parsed("width", width)).transpose()?;
    style.greyscale = greyscale;
    style.labels = parsed("labels", labels)?;
    Scene::new(title, &instance, &line).and_then(|scene| scene.with_style(style)).map(Picture).or_raise()
}
