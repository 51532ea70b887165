//! A figure for a LaTeX paper: one `tikzpicture`, which needs the `tikz` package and no library.
//!
//! The title and the caption become comments, since the paper has a caption of its own.

pub(super) mod escape;
mod layout;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use itertools::Itertools;

use super::drawing::geometry::Point;
use super::drawing::tags::{self, Region, Tag};
use super::drawing::{arrows, blocks, board, marks};
use super::panels::Panel;
use super::scene::{Replayed, Scene};
use super::text;
use crate::format::Mark;
use crate::game::{Area, Board, Colour, Edge, Kind, Position, Square, Tile};
use escape::Typeset;
use layout::{LABEL_FONT, Layout};

/// TeX keeps a whole picture in memory. Larger boards show blocks of flat colour in place of pieces.
const MOST_DRAWN_SQUARES: usize = 6_000;

const COMMENT_COLUMNS: usize = 100;
const MOST_COMMENT_LINES: usize = 40;

/// The anchor, from the centre of its square.
const ANCHOR: &str = "(0,.11) -- (0,-.25) (-.11,.04) -- (.11,.04) (0,.175) circle[radius=.0625] \
                      (-.2,-.09) to[out=-80,in=180] (0,-.25) to[out=0,in=-100] (.2,-.09)";

/// Writes the figure as a file for `\input`.
pub(super) fn write(scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let comments = [&scene.title].into_iter().chain(&scene.caption);
    let lines = comments.flat_map(|comment| text::wrap(comment, COMMENT_COLUMNS, MOST_COMMENT_LINES));
    text::shorten(lines, MOST_COMMENT_LINES).iter().try_for_each(|line| writeln!(out, "% {line}"))?;
    writeln!(out, r"% Needs \usepackage{{tikz}}.")?;
    let panels = scene.panels();
    let marks = scene.figure_marks();
    let layout = Layout::of(&panels, &marks, &scene.style);
    writeln!(out, r"\noindent\begin{{tikzpicture}}[{}]", layout.options())?;
    writeln!(out, r"\useasboundingbox {};", layout.bounding_box())?;
    for (number, panel) in panels.iter().enumerate() {
        writeln!(out, r"\begin{{scope}}[{}]", layout.shift(number))?;
        draw_panel(&layout, panel, &marks, number == 0, out)?;
        if scene.style.labels.coordinates {
            draw_coordinates(&layout, panel.position.board(), out)?;
        }
        let label = layout.label_lines(panel).iter().map(|line| format!("{{{}}}", Typeset(line))).join(r"\\");
        if !label.is_empty() {
            writeln!(
                out,
                r"\node[below, align=center, {LABEL_FONT}] at {} {{{label}}};",
                layout.label_place(number)
            )?;
        }
        writeln!(out, r"\end{{scope}}")?;
    }
    writeln!(out, r"\end{{tikzpicture}}")
}

/// Only the first panel of a figure names its regions.
fn draw_panel(
    layout: &Layout,
    panel: &Panel,
    marks: &[Mark],
    has_names: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let board = panel.position.board();
    for (edge, points) in board::edges(board) {
        let style = if edge == Edge::Rail { "rail" } else { "open" };
        writeln!(out, r"\draw[{style}] {};", layout.path(points))?;
    }
    draw_tiles(layout, &panel.position, out)?;
    for ends in marks::segments(board, marks) {
        writeln!(out, r"\draw[tree] {};", layout.path(ends))?;
    }
    let mut regions = tags::regions(board, marks, layout.text_scale);
    if !has_names {
        regions.iter_mut().for_each(|region| region.tag = None);
    }
    draw_regions(layout, board, &regions, out)?;
    for path in &panel.paths {
        let points = arrows::path_points(board, path);
        writeln!(out, r"\draw[walk] {};", layout.path(points.iter().copied()))?;
        writeln!(out, r"\path[start] {} circle[radius={}];", layout.at(points[0]), layout.length(6))?;
    }
    panel.turn.iter().try_for_each(|turn| draw_turn(layout, board, turn, out))
}

fn draw_tiles(layout: &Layout, position: &Position, out: &mut dyn Write) -> io::Result<()> {
    let board = position.board();
    let tiles = blocks::cover(board, |square| Some(position.tile(square)).filter(|&tile| tile != Tile::Off));
    if board.area() > MOST_DRAWN_SQUARES {
        return tiles.into_iter().try_for_each(|(tile, block)| {
            let fill = match tile.piece().map(|piece| (piece.colour, piece.kind)) {
                None => "dba545",
                Some((Colour::White, Kind::Pawn)) => "fbf6ea",
                Some((Colour::White, Kind::King)) => "0b5cc4",
                Some((Colour::Black, Kind::Pawn)) => "1a1a1a",
                Some((Colour::Black, Kind::King)) => "d1242f",
            };
            writeln!(out, r"\fill[color={}] {};", layout.colour(fill), layout.rectangle(block.corners(board)))
        });
    }
    for ((), block) in blocks::cover(board, |square| board.contains(square).then_some(())) {
        let (top_left, bottom_right) = block.corners(board);
        let (from, to) = (layout.at(top_left), layout.at(bottom_right));
        writeln!(out, r"\filldraw[squares] {from} rectangle {to}; \draw[floor] {from} grid[step=1] {to};")?;
    }
    for (tile, block) in tiles {
        let Some(piece) = tile.piece() else { continue };
        let shape = match piece.kind {
            Kind::Pawn => "circle[radius=.375]",
            Kind::King => "+(-.375,-.375) rectangle +(.375,.375)",
        };
        let (fill, ink) = if piece.colour == Colour::White { ("white", "black") } else { ("black", "white") };
        let (repeat, centre) = each_centre(block);
        writeln!(out, r"{repeat}\filldraw[piece, fill={fill}] {centre} {shape};")?;
        if matches!(tile, Tile::Anchored(_)) {
            writeln!(out, r"\draw[anchor mark, {ink}, shift={{{centre}}}] {ANCHOR};")?;
        }
    }
    Ok(())
}

/// The TikZ `\foreach` loops that run over a block's squares, and the centre of a square in terms of their variables.
fn each_centre(block: Area) -> (String, String) {
    let [(across, x), (up, y)] =
        [(r"\x", Square::column as fn(Square) -> u32), (r"\y", Square::row)].map(|(name, axis)| {
            match (axis(block.low), axis(block.high)) {
                (low, high) if low == high => (String::new(), format!("{low}.5")),
                (low, high) => (format!(r"\foreach {name} in {{{low},...,{high}}} "), format!("{name}.5")),
            }
        });
    (across + &up, format!("({x},{y})"))
}

fn draw_coordinates(layout: &Layout, board: &Board, out: &mut dyn Write) -> io::Result<()> {
    let font = layout.font(layout.text_scale.units(board::FONT));
    let [columns, rows] = board::coordinates(board, layout.text_scale);
    for (names, anchor) in [(columns, "base"), (rows, "base east")] {
        for (at, name) in names {
            writeln!(out, r"\node[black!65, anchor={anchor}, {font}] at {} {{{name}}};", layout.at(at))?;
        }
    }
    Ok(())
}

fn draw_regions(
    layout: &Layout,
    board: &Board,
    regions: &[Region<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    for region in regions {
        let ink = layout.colour(region.colour);
        let (start, end) = region.area.corners(board);
        let outline = layout.rectangle((start.plus(1, 1), end.plus(-1, -1)));
        writeln!(out, r"\filldraw[region, color={ink}] {outline};")?;
        if let Some(tag) = &region.tag {
            writeln!(out, r"\draw[leader, color={ink}] {};", layout.path(tag.leader))?;
        }
    }
    for region in regions {
        let Some(Tag { top_left: start, bottom_right: end, font, text, .. }) = &region.tag else { continue };
        let centre = layout.at(Point { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 + font / 3 });
        writeln!(
            out,
            r"\fill[color={}] {};",
            layout.colour(region.colour),
            layout.rectangle((*start, *end))
        )?;
        writeln!(
            out,
            r"\node[white, anchor=base, {}] at {centre} {{{}}};",
            layout.font(*font),
            Typeset(text)
        )?;
    }
    Ok(())
}

fn draw_turn(layout: &Layout, board: &Board, turn: &Replayed, out: &mut dyn Write) -> io::Result<()> {
    let arrows = arrows::of_moves(board, &turn.moves);
    for arrow in &arrows {
        writeln!(out, r"\draw[move] {};", layout.path(arrow.points.iter().copied()))?;
    }
    if board.contains(turn.push.step.from) {
        writeln!(out, r"\path[push] {} -- cycle;", layout.path(arrows::push_outline(board, turn.push.step)))?;
    }
    let font = layout.font(arrows::NUMBER_FONT);
    (1..).zip(&arrows).try_for_each(|(number, arrow)| {
        writeln!(out, r"\node[number, {font}] at {} {{{number}}};", layout.at(arrow.number))
    })
}
