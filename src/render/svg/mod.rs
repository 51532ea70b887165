//! A figure for a paper: one board, or a panel for each turn of a short line.
//!
//! From top to bottom, a figure has its title, rows of panels with a label under each, and its caption.

use std::io::{self, Write};

use itertools::Itertools;

use super::drawing::geometry::{SQUARE, Scale, text_columns};
use super::drawing::{arrows, board, marks, tags, tiles};
use super::panels::Panel;
use super::scene::Scene;
use super::style::{Labels, Rgb};
use super::text::{self, Escaped};
use crate::format::Mark;

const MOST_CAPTION_LINES: usize = 12;

// Lengths in pixels.
const FONT: i64 = 14;
const LINE_HEIGHT: i64 = 19;
const PADDING: i64 = 12;
const NARROWEST_PANEL: i64 = 300;
const WIDEST_ROW: i64 = 1_300;

/// Writes the figure as a whole SVG file.
pub(crate) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    if !scene.style.greyscale {
        return write_in_colour(scene, out);
    }
    let mut coloured = Vec::new();
    write_in_colour(scene, &mut coloured)?;
    out.write_all(greyed(&String::from_utf8_lossy(&coloured)).as_bytes())
}

/// Turns each attribute that is a colour to grey. A user's text holds no quotation mark, so it stays as it is.
fn greyed(svg: &str) -> String {
    let grey =
        |part: &str| part.strip_prefix('#').and_then(Rgb::of).map(|colour| format!("#{}", colour.grey()));
    let is_value = [false, true].into_iter().cycle();
    let parts = svg.split('"').zip(is_value);
    parts.map(|(part, is_value)| grey(part).filter(|_| is_value).unwrap_or_else(|| part.into())).join("\"")
}

fn write_in_colour(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let panels = scene.panels();
    let marks = scene.figure_marks();
    let shown = scene.style.labels;
    let board = panels[0].position.board();
    let scale = Scale::of(board);
    let margin = board::margin(board, scale);
    let [font, line_height, padding] = [FONT, LINE_HEIGHT, PADDING].map(|pixels| scale.units(pixels));
    let [board_width, board_height] = [board.width(), board.height()].map(|side| i64::from(side) * SQUARE);
    let (above, below) = tags::room(board, &tags::regions(board, &marks, scale));
    let has_text = shown.turns || shown.title;
    let panel_width = (board_width + 2 * margin).max(if has_text { scale.units(NARROWEST_PANEL) } else { 0 });
    // A figure of a given width may be shrunk to half its size, before a row loses a panel.
    let widest_row = scene.style.width.map_or(WIDEST_ROW, |width| 2 * width.pixels() as i64);
    let rows = panels.len().div_ceil((scale.units(widest_row) / panel_width).max(1) as usize);
    let panels_per_row = panels.len().div_ceil(rows);
    let inner_width = panels_per_row as i64 * panel_width;

    let wrap = |text: &str, width, most| text::wrap(text, text_columns(width, font), most);
    let title = if shown.title { wrap(&scene.title, inner_width * 9 / 10, 3) } else { Vec::new() };
    let labels = panels
        .iter()
        .map(|panel| panel.label.iter().flat_map(|part| wrap(part, panel_width, 3)).collect_vec())
        .collect_vec();
    let caption = scene
        .caption
        .iter()
        .filter(|_| shown.title)
        .flat_map(|comment| wrap(comment, inner_width, usize::MAX));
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
    let pixels = scene.style.width.map_or(scale.pixels(width), |width| width.pixels().round() as i64);
    write!(out, r#"width="{pixels}" height="{}" "#, pixels * height / width)?;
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
        draw_panel(panel, &marks, shown, out)?;
        write_lines(label, board_width / 2, label_top, r#"class="label""#, out)?;
        writeln!(out, "</g>")?;
    }
    write_lines(&caption, width / 2, caption_top, r##"fill="#555""##, out)?;
    writeln!(out, "</svg>")
}

fn draw_panel(panel: &Panel, marks: &[Mark], shown: Labels, out: &mut dyn Write) -> io::Result<()> {
    let board = panel.position.board();
    board::draw_edges(board, out)?;
    if shown.coordinates {
        board::draw_coordinates(board, out)?;
    }
    tiles::draw(&panel.position, out)?;
    marks::draw(board, marks, out)?;
    arrows::draw_paths(board, &panel.paths, out)?;
    panel.turn.iter().try_for_each(|turn| arrows::draw(&panel.position, turn, out))
}

#[cfg(test)]
mod tests;
