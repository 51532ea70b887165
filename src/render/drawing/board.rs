//! The boundary of a board, and its coordinates.

use std::io::{self, Write};

use itertools::Itertools;

use super::blocks;
use super::geometry::{Point, SQUARE, Scale, text_width};
use crate::game::{Area, Board, Direction, Edge, Square};

/// The size of coordinates, in pixels.
pub(crate) const FONT: i64 = 13;

/// The boundary, in straight stretches of one kind.
pub(crate) fn edges(board: &Board) -> impl Iterator<Item = (Edge, Vec<Point>)> {
    Direction::ALL.into_iter().flat_map(move |side| {
        let blocks = blocks::cover(board, |at| board.edge(at, side).filter(|&edge| edge != Edge::Inner));
        blocks.into_iter().map(move |(edge, block)| (edge, stretch(board, block, side, edge)))
    })
}

/// Draws rails as shaded bands and open edges as thin lines. Each is a stroke along the edge, whose inner half
/// the tiles then cover.
pub(crate) fn draw_edges(board: &Board, out: &mut dyn Write) -> io::Result<()> {
    let mut rails = String::new();
    let mut open = String::new();
    for (edge, points) in edges(board) {
        let path = if edge == Edge::Rail { &mut rails } else { &mut open };
        path.push_str(&format!("M{}", points.iter().join(" ")));
    }
    writeln!(out, r##"<g fill="none"><path class="open" stroke="#8a7547" stroke-width="2" d="{open}"/>"##)?;
    writeln!(
        out,
        r##"<path class="rails" stroke="#70757d" stroke-width="{}" d="{rails}"/></g>"##,
        2 * rail(board)
    )
}

/// A rail's thickness. It stays under half a square, so that it cannot reach across a gap in the board.
pub(crate) fn rail(board: &Board) -> i64 {
    Scale::of(board).units(8).min(SQUARE * 2 / 5)
}

/// The points along one side of a block, clockwise. If the edge after the next corner is of the same kind, the line
/// goes on around that corner, so that the two strokes join without a notch.
fn stretch(board: &Board, block: Area, side: Direction, edge: Edge) -> Vec<Point> {
    let (top_left, bottom_right) = block.corners(board);
    let top_right = Point { y: top_left.y, ..bottom_right };
    let bottom_left = Point { y: bottom_right.y, ..top_left };
    let (start, end, last, along) = match side {
        Direction::Up => (top_left, top_right, block.high, Direction::Right),
        Direction::Right => (top_right, bottom_right, block.low, Direction::Down),
        Direction::Down => (bottom_right, bottom_left, block.low, Direction::Left),
        Direction::Left => (bottom_left, top_left, block.high, Direction::Up),
    };
    let corner = (board.edge(last, along) == Some(edge)).then(|| end.moved(side.opposite(), SQUARE / 2));
    [start, end].into_iter().chain(corner).collect()
}

/// The room that rails and coordinates need on each side of a board.
pub(crate) fn margin(board: &Board, scale: Scale) -> i64 {
    rail(board) + scale.units(6) + text_width(board.height().to_string().len().max(2), scale.units(FONT))
}

/// The column letters, which go below the board, and the row numbers, which go on its left. A letter's point is the
/// middle of its baseline, and a number's point is the right end of its baseline. Some labels are skipped where they
/// would touch.
pub(crate) fn coordinates(board: &Board, scale: Scale) -> [Vec<(Point, String)>; 2] {
    let font = scale.units(FONT);
    let gap = rail(board) + scale.units(5);
    let letters = Square::new(board.width() - 1, 0).column_name().len();
    let columns = (0..board.width()).step_by(label_interval(text_width(letters + 1, font))).map(|column| {
        let square = Square::new(column, 0);
        (Point::centre(board, square).plus(0, SQUARE / 2 + gap + font * 3 / 4), square.column_name())
    });
    let every = label_interval(font * 5 / 4);
    let rows = (0..board.height()).filter(|&row| row == 0 || (row as usize + 1).is_multiple_of(every));
    let rows = rows.map(|row| {
        (Point { x: -gap, y: Point::centre(board, Square::new(0, row)).y + font / 3 }, (row + 1).to_string())
    });
    [columns.collect(), rows.collect()]
}

pub(crate) fn draw_coordinates(board: &Board, out: &mut dyn Write) -> io::Result<()> {
    let font = Scale::of(board).units(FONT);
    for (names, anchor) in coordinates(board, Scale::of(board)).into_iter().zip(["middle", "end"]) {
        writeln!(out, r##"<g font-size="{font}" fill="#555" text-anchor="{anchor}">"##)?;
        for (Point { x, y }, name) in names {
            writeln!(out, r#"<text x="{x}" y="{y}">{name}</text>"#)?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(())
}

/// The squares from one label to the next: the first of 1, 5, 10, 20, 50, 100 and so on that spans `length`.
fn label_interval(length: i64) -> usize {
    let round = (0..9).flat_map(|power| [5, 10, 20].map(|digit| digit * 10usize.pow(power)));
    [1].into_iter().chain(round).find(|&squares| squares as i64 * SQUARE >= length).unwrap_or(usize::MAX)
}
