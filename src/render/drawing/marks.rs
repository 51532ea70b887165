//! What a file's comments lay over the board: a Steiner tree, and named regions.

use std::io::{self, Write};

use itertools::Itertools;

use super::geometry::{Point, SQUARE, Scale};
use super::tags::{self, Region, Tag};
use crate::format::Mark;
use crate::game::Board;
use crate::render::text::Escaped;

/// The ends of the tree's segments.
pub(crate) fn segments<'a>(board: &'a Board, marks: &'a [Mark]) -> impl Iterator<Item = [Point; 2]> {
    marks.iter().filter_map(|mark| match *mark {
        Mark::Segment { from, to } => Some([from, to].map(|end| Point::centre(board, end))),
        Mark::Region { .. } => None,
    })
}

pub(crate) fn draw(board: &Board, marks: &[Mark], out: &mut dyn Write) -> io::Result<()> {
    let tree = segments(board, marks).map(|[from, to]| format!("M{from} {to}")).join("");
    let scale = Scale::of(board);
    if !tree.is_empty() {
        write!(out, r##"<path class="tree" d="{tree}" fill="none" stroke="#0a9648" opacity=".6" "##)?;
        writeln!(out, r#"stroke-width="{}" stroke-linecap="round"/>"#, scale.units(4).max(14))?;
    }
    let width = scale.units(3).min(SQUARE / 5);
    let regions = tags::regions(board, marks, scale);
    for Region { area, colour, tag, .. } in &regions {
        write!(out, r#"<path class="region" d="{}" "#, area.outline(board, width / 2))?;
        writeln!(out, r##"fill="#{colour}" fill-opacity=".1" stroke="#{colour}" stroke-width="{width}"/>"##)?;
        if let Some(Tag { leader: [from, to], .. }) = tag {
            write!(out, r##"<path class="leader" d="M{from} {to}" stroke="#{colour}" "##)?;
            writeln!(out, r#"stroke-width="{}" stroke-dasharray="{width}"/>"#, width * 2 / 3)?;
        }
    }
    regions.iter().try_for_each(|region| draw_tag(region, out))
}

fn draw_tag(Region { name, colour, tag, .. }: &Region<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some(Tag { top_left: start, bottom_right: end, font, text, .. }) = tag else { return Ok(()) };
    write!(
        out,
        r#"<g class="tag" font-size="{font}" text-anchor="middle"><title>{}</title>"#,
        Escaped(name)
    )?;
    write!(out, r##"<path d="M{start}H{}V{}H{}z" fill="#{colour}"/>"##, end.x, end.y, start.x)?;
    let (x, y) = ((start.x + end.x) / 2, (start.y + end.y) / 2 + font / 3);
    writeln!(out, r##"<text x="{x}" y="{y}" fill="#fff">{}</text></g>"##, Escaped(text))
}
