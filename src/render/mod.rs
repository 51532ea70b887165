//! Pictures of positions and lines: as text, as SVG and TikZ figures, and as a page that steps through a line.
//!
//! A [`Scene`] is a line that the plain rules have replayed. It can be written in any [`Medium`].
//!
//! ```
//! use pushfight::render::{Medium, Scene};
//!
//! let scene = Scene::new("A mate in one", &"#O.x".parse()?, &["a1-b1,b1-c1".parse()?])?;
//! assert!(scene.draw(Medium::Text).ends_with("A black pawn falls: White wins\n"));
//! assert!(scene.draw(Medium::Svg).starts_with("<svg"));
//! assert!(scene.draw(Medium::Html).starts_with("<!doctype html>"));
//! assert!(scene.draw(Medium::Tikz).contains(r"\begin{tikzpicture}"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diagram;
mod drawing;
mod html;
mod medium;
mod panels;
#[cfg(test)]
mod samples;
mod scene;
pub(crate) mod stage;
mod style;
mod svg;
pub(crate) mod terminal;
mod text;
mod tikz;

pub use diagram::{Diagram, DiagramFormat};
pub use medium::Medium;
pub use scene::Scene;
pub use style::{Labels, Length, Style, TurnChoice};
