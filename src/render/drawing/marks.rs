//! What a file's comments lay over the board: a Steiner tree, and named regions.

use std::io::{self, Write};

use itertools::Itertools;

use super::geometry::{Point, SQUARE, Scale};
use super::tags::{self, Tag};
use crate::format::Mark;
use crate::game::{Board, Position};
use crate::render::text::Escaped;

/// Regions take these in turn. Each is dark enough for white text.
const COLOURS: [&str; 5] = ["#7b2fa8", "#00735c", "#b3480a", "#b01e68", "#34499c"];

pub(crate) fn draw(position: &Position, marks: &[Mark], out: &mut dyn Write) -> io::Result<()> {
    let board = position.board();
    let (mut tree, mut regions) = (String::new(), Vec::new());
    for mark in marks {
        match *mark {
            Mark::Segment { from, to } => {
                tree.push_str(&format!("M{} {}", Point::centre(board, from), Point::centre(board, to)));
            }
            Mark::Region { area, ref name } => regions.push((area, name.as_str())),
        }
    }
    let scale = Scale::of(board);
    if !tree.is_empty() {
        write!(out, r##"<path class="tree" d="{tree}" fill="none" stroke="#0a9648" opacity=".6" "##)?;
        writeln!(out, r#"stroke-width="{}" stroke-linecap="round"/>"#, scale.units(4).max(14))?;
    }
    let width = scale.units(3).min(SQUARE / 5);
    for (&(block, _), colour) in regions.iter().zip(COLOURS.iter().cycle()) {
        write!(out, r#"<path class="region" d="{}" "#, block.outline(board, width / 2))?;
        writeln!(out, r#"fill="{colour}" fill-opacity=".1" stroke="{colour}" stroke-width="{width}"/>"#)?;
    }
    let tags = tags::place(position, &regions).into_iter().zip_eq(&regions);
    for ((tag, (_, name)), colour) in tags.zip(COLOURS.iter().cycle()) {
        tag.map_or(Ok(()), |tag| draw_tag(board, &tag, name, colour, out))?;
    }
    Ok(())
}

fn draw_tag(board: &Board, tag: &Tag, name: &str, colour: &str, out: &mut dyn Write) -> io::Result<()> {
    let (start, end) = tag.block.corners(board);
    write!(out, r#"<g class="tag" font-size="{}" text-anchor="middle">"#, tag.font)?;
    write!(
        out,
        r#"<title>{}</title><path d="{}" fill="{colour}"/>"#,
        Escaped(name),
        tag.block.outline(board, 0)
    )?;
    let top = (start.y + end.y - tag.lines.len() as i64 * tags::leading(tag.font)) / 2;
    for (line, above) in tag.lines.iter().zip(0..) {
        let (x, y) = ((start.x + end.x) / 2, top + above * tags::leading(tag.font) + tag.font * 9 / 10);
        write!(out, r##"<text x="{x}" y="{y}" fill="#fff">{}</text>"##, Escaped(line))?;
    }
    writeln!(out, "</g>")
}
