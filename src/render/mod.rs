//! Pictures of positions and lines: in a terminal, as an SVG figure, and as a page that steps through a line.
//!
//! A [`Scene`] is a line that the plain rules have replayed. The figure and the page are laid out differently,
//! but build their boards from the same parts, in `drawing`.

mod drawing;
pub(crate) mod html;
#[cfg(test)]
mod samples;
mod scene;
pub(crate) mod svg;
pub(crate) mod terminal;
mod text;

pub(crate) use scene::Scene;
