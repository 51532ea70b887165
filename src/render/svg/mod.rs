//! A figure for a paper: one board, or a panel for each turn of a short line.
//!
//! From top to bottom, a figure has its title, rows of panels with a label under each, and its caption.

use std::io::{self, Write};

use itertools::Itertools;

use super::drawing::geometry::{SQUARE, Scale, text_columns};
use super::drawing::{arrows, board, marks, tags, tiles};
use super::panels::{Panel, panels};
use super::scene::Scene;
use super::text::{self, Escaped};

const MOST_CAPTION_LINES: usize = 12;

// Lengths in pixels.
const FONT: i64 = 14;
const LINE_HEIGHT: i64 = 19;
const PADDING: i64 = 12;
const NARROWEST_PANEL: i64 = 300;
const WIDEST_ROW: i64 = 1_300;

/// Writes the figure as a whole SVG file.
pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let board = scene.start.board();
    let scale = Scale::of(board);
    let margin = board::margin(board);
    let [font, line_height, padding] = [FONT, LINE_HEIGHT, PADDING].map(|pixels| scale.units(pixels));
    let [board_width, board_height] = [board.width(), board.height()].map(|side| i64::from(side) * SQUARE);
    let panels = panels(scene);
    let (above, below) = tags::room(board, &tags::regions(board, &scene.marks));
    let panel_width = (board_width + 2 * margin).max(scale.units(NARROWEST_PANEL));
    let rows = panels.len().div_ceil((scale.units(WIDEST_ROW) / panel_width).max(1) as usize);
    let panels_per_row = panels.len().div_ceil(rows);
    let inner_width = panels_per_row as i64 * panel_width;

    let wrap = |text: &str, width, most| text::wrap(text, text_columns(width, font), most);
    let title = wrap(&scene.title, inner_width * 9 / 10, 3);
    let labels = panels
        .iter()
        .map(|panel| panel.label.iter().flat_map(|part| wrap(part, panel_width, 3)).collect_vec())
        .collect_vec();
    let caption = scene.caption.iter().flat_map(|comment| wrap(comment, inner_width, usize::MAX));
    let caption = text::shorten(caption, MOST_CAPTION_LINES);
    let text_height = |lines: &[String]| lines.len() as i64 * line_height;
    let board_top = (margin * 2 / 3).max(above + padding);
    let label_top = board_height + margin.max(below + padding);
    let panel_height =
        board_top + label_top + labels.iter().map(|label| text_height(label)).max().unwrap_or(0) + padding;
    let panels_top = padding + text_height(&title);
    let caption_top = panels_top + rows as i64 * panel_height;
    let (width, height) = (inner_width + 2 * padding, caption_top + text_height(&caption) + padding);

    let write_lines = |lines: &[String], centre: i64, top: i64, style: &str, out: &mut dyn Write| {
        lines.iter().zip(0..).try_for_each(|(line, above)| {
            let y = top + above * line_height + font;
            writeln!(
                out,
                r#"<text x="{centre}" y="{y}" text-anchor="middle" {style}>{}</text>"#,
                Escaped(line)
            )
        })
    };
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" "#)?;
    write!(out, r#"width="{}" height="{}" "#, scale.pixels(width), scale.pixels(height))?;
    writeln!(out, r#"font-family="Helvetica, Arial, sans-serif" font-size="{font}">"#)?;
    writeln!(out, "<title>{}</title>\n<defs>", Escaped(&scene.title))?;
    tiles::define(board, out)?;
    arrows::define(out)?;
    writeln!(out, "</defs>\n<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>")?;
    write_lines(&title, width / 2, padding, r#"font-weight="bold""#, out)?;
    for (index, (panel, label)) in panels.iter().zip(&labels).enumerate() {
        let x = padding + (index % panels_per_row) as i64 * panel_width + (panel_width - board_width) / 2;
        let y = panels_top + (index / panels_per_row) as i64 * panel_height + board_top;
        writeln!(out, r#"<g class="panel" transform="translate({x} {y})">"#)?;
        draw_panel(scene, panel, out)?;
        write_lines(label, board_width / 2, label_top, r#"class="label""#, out)?;
        writeln!(out, "</g>")?;
    }
    write_lines(&caption, width / 2, caption_top, r##"fill="#555""##, out)?;
    writeln!(out, "</svg>")
}

fn draw_panel(scene: &Scene, panel: &Panel<'_>, out: &mut dyn Write) -> io::Result<()> {
    board::draw_edges(panel.position.board(), out)?;
    board::draw_coordinates(panel.position.board(), out)?;
    tiles::draw(&panel.position, out)?;
    marks::draw(panel.position.board(), &scene.marks, out)?;
    panel.turn.map_or(Ok(()), |turn| arrows::draw(&panel.position, turn, out))
}

#[cfg(test)]
mod tests;
