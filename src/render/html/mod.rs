//! A self-contained page that steps through a line.
//!
//! The page holds the first position as SVG, and the line as JSON with what each step changes. Its script lays
//! a tile over each square that has changed. Text from users goes into the markup, never into the JSON.

#[cfg(test)]
mod browser_tests;
mod line;

use std::io::{self, Write};

use itertools::Itertools;

use super::Scene;
use super::drawing::arrows;
use super::stage::{self, Drawing};
use super::text::Escaped;

/// Writes the page as a whole HTML file.
pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let position = &scene.start;
    let Drawing { definitions, tiles, marks } = Drawing::of(position, &scene.marks);
    write!(
        out,
        include_str!("page.html"),
        title = Escaped(&scene.title),
        caption = scene.caption.iter().map(|comment| Escaped(comment)).format("\n"),
        definitions = definitions,
        tiles = tiles,
        marks = marks,
        stage_script = stage::SCRIPT,
        move_style = arrows::move_style(position.board()),
        data = serde_json::to_string(&line::Line::of(scene))?,
        style = include_str!("page.css"),
        view_script = include_str!("view.js"),
        line_script = include_str!("line.js"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::samples::{self, STANDARD};

    fn page(scene: &Scene) -> String {
        scene.draw(crate::render::Medium::Html)
    }

    #[test]
    fn hostile_text_adds_no_markup() {
        let hostile = page(&samples::hostile(STANDARD.parse().unwrap(), &[]));
        let harmless = page(&samples::scene(STANDARD, &[]));
        for markup in ["<script", "</script", "<img", "<!--", "\0"] {
            assert_eq!(hostile.matches(markup).count(), harmless.matches(markup).count(), "{markup}");
        }
        assert_eq!(hostile.matches("&lt;img src=x onerror=&quot;").count(), 4);
    }

    #[test]
    fn the_page_refers_only_to_itself() {
        let text = page(&samples::scene(STANDARD, &["c2-d2"]));
        for opening in ["href=\"", "url(", "src="] {
            assert!(text.split(opening).skip(1).all(|rest| rest.starts_with('#')), "{opening}");
        }
    }

    #[test]
    fn a_long_line_on_a_large_board_costs_little_for_each_turn() {
        let (small, line) = samples::game(STANDARD, 800);
        assert_eq!(line.len(), 800);
        let rows =
            small.position.to_string().lines().skip(1).take(4).map(|row| format!("{}\n", &row[1..])).join("");
        let large = format!("{}-\n{}", samples::crowd(142, &[]), rows.replace('#', "-"));
        let text = page(&Scene::new("", &large.parse().unwrap(), &line).unwrap());
        assert!(text.len() < 400_000, "{} bytes", text.len());
    }
}
