//! The boundary of a board, and its coordinates.

use std::io::{self, Write};

use super::blocks;
use super::geometry::{Point, SQUARE, Scale, text_width};
use crate::game::{Area, Board, Direction, Edge, Square};

/// The size of coordinates, in pixels.
const FONT: i64 = 13;

/// Draws rails as shaded bands and open edges as thin lines. Each is a stroke along the edge, whose inner half
/// the tiles then cover.
pub(crate) fn draw_edges(board: &Board, out: &mut dyn Write) -> io::Result<()> {
    let (mut rails, mut open) = (String::new(), String::new());
    for side in Direction::ALL {
        for (edge, block) in
            blocks::cover(board, |at| board.edge(at, side).filter(|&edge| edge != Edge::Inner))
        {
            let path = if edge == Edge::Rail { &mut rails } else { &mut open };
            path.push_str(&stretch(board, block, side, edge));
        }
    }
    writeln!(out, r##"<g fill="none"><path class="open" stroke="#8a7547" stroke-width="2" d="{open}"/>"##)?;
    writeln!(
        out,
        r##"<path class="rails" stroke="#70757d" stroke-width="{}" d="{rails}"/></g>"##,
        2 * rail(board)
    )
}

/// A rail's thickness. It stays under half a square, so that it cannot reach across a gap in the board.
fn rail(board: &Board) -> i64 {
    Scale::of(board).units(8).min(SQUARE * 2 / 5)
}

/// Path data for one side of a block, clockwise. It turns the next corner if the edge there is alike.
fn stretch(board: &Board, block: Area, side: Direction, edge: Edge) -> String {
    let (top_left, bottom_right) = block.corners(board);
    let (top_right, bottom_left) =
        (Point { y: top_left.y, ..bottom_right }, Point { y: bottom_right.y, ..top_left });
    let (start, end, last, along) = match side {
        Direction::Up => (top_left, top_right, block.high, Direction::Right),
        Direction::Right => (top_right, bottom_right, block.low, Direction::Down),
        Direction::Down => (bottom_right, bottom_left, block.low, Direction::Left),
        Direction::Left => (bottom_left, top_left, block.high, Direction::Up),
    };
    if board.edge(last, along) == Some(edge) {
        format!("M{start} {end} {}", end.moved(side.opposite(), SQUARE / 2))
    } else {
        format!("M{start} {end}")
    }
}

/// The room that rails and coordinates need on each side of a board.
pub(crate) fn margin(board: &Board) -> i64 {
    let scale = Scale::of(board);
    rail(board) + scale.units(6) + text_width(board.height().to_string().len().max(2), scale.units(FONT))
}

/// Writes row numbers on the left and column letters below, skipping some where they would touch.
pub(crate) fn draw_coordinates(board: &Board, out: &mut dyn Write) -> io::Result<()> {
    let scale = Scale::of(board);
    let (font, gap) = (scale.units(FONT), rail(board) + scale.units(5));
    let letters = Square::new(board.width() - 1, 0).column_name().len();
    writeln!(out, r##"<g font-size="{font}" fill="#555" text-anchor="middle">"##)?;
    for square in (0..board.width()).step_by(stride(text_width(letters + 1, font))).map(|x| Square::new(x, 0))
    {
        let Point { x, y } = Point::centre(board, square).plus(0, SQUARE / 2 + gap + font * 3 / 4);
        writeln!(out, r#"<text x="{x}" y="{y}">{}</text>"#, square.column_name())?;
    }
    writeln!(out, r#"<g text-anchor="end">"#)?;
    let rows = stride(font * 3 / 2);
    for row in (0..board.height()).filter(|&row| row == 0 || (row as usize + 1).is_multiple_of(rows)) {
        let y = Point::centre(board, Square::new(0, row)).y + font / 3;
        writeln!(out, r#"<text x="-{gap}" y="{y}">{}</text>"#, row + 1)?;
    }
    writeln!(out, "</g></g>")
}

/// A round number of squares that is long enough for a label.
fn stride(length: i64) -> usize {
    let round = (0..9).flat_map(|power| [5, 10, 20].map(|digit| digit * 10usize.pow(power)));
    [1].into_iter().chain(round).find(|&squares| squares as i64 * SQUARE >= length).unwrap_or(usize::MAX)
}
