//! Squares and pieces in the paper's notation.

use std::io::{self, Write};

use itertools::Itertools;

use super::blocks;
use super::geometry::{Point, SQUARE};
use crate::game::{Board, Colour, Kind, Position, Tile};

/// Larger boards are filled with patterns. Smaller ones get an element for each square, because converters to
/// PDF may turn patterns into bitmaps.
const MOST_SQUARE_ELEMENTS: usize = 2_000;

/// SVG path data for the picture of an anchor, within a square.
const ANCHOR: &str = "M20 15.5V30M15.5 18.5h9M12 23.5q1.5 6.5 8 6.5t8-6.5\
                      M20 10.5a2.5 2.5 0 0 0 0 5 2.5 2.5 0 0 0 0-5";

/// The tiles that a square can hold.
fn all() -> impl Iterator<Item = Tile> {
    ".oOPxXY".chars().filter_map(Tile::from_letter)
}

/// The colour of a square. Pieces on a large board are too small to make out, so there the holes get a colour of their
/// own.
fn square_colour(board: &Board, tile: Tile) -> &'static str {
    match tile {
        _ if board.area() <= MOST_SQUARE_ELEMENTS => "#e9d3a3",
        Tile::Empty => "#dba545",
        _ => "#fbf6ea",
    }
}

/// Defines, for each tile's letter L, `piece-L` alone, `tile-L` with its square, and the pattern `fill-L`.
pub(crate) fn define(board: &Board, out: &mut dyn Write) -> io::Result<()> {
    for tile in all() {
        let letter = tile.letter();
        write!(out, r#"<g id="tile-{letter}"><path d="M0 0h{SQUARE}v{SQUARE}H0z" "#)?;
        write!(out, r##"fill="{}" stroke="#b39b68"/>"##, square_colour(board, tile))?;
        if let Some(piece) = tile.piece() {
            let (fill, contrast) = match piece.colour {
                Colour::White => ("#fff", "#1a1a1a"),
                Colour::Black => ("#1a1a1a", "#fff"),
            };
            let shape = match piece.kind {
                Kind::Pawn => r#"circle cx="20" cy="20" r="15""#,
                Kind::King => r#"rect x="5" y="5" width="30" height="30" rx="1""#,
            };
            write!(
                out,
                r##"<g id="piece-{letter}"><{shape} fill="{fill}" stroke="#1a1a1a" stroke-width="1.5"/>"##
            )?;
            if matches!(tile, Tile::Anchored(_)) {
                write!(out, r#"<path d="{ANCHOR}" fill="none" stroke="{contrast}" "#)?;
                write!(out, r#"stroke-width="2" stroke-linecap="round"/>"#)?;
            }
            write!(out, "</g>")?;
        }
        write!(out, r#"</g><pattern id="fill-{letter}" width="{SQUARE}" height="{SQUARE}" "#)?;
        writeln!(out, r##"patternUnits="userSpaceOnUse"><use href="#tile-{letter}"/></pattern>"##)?;
    }
    Ok(())
}

/// Draws every square with what it holds.
pub(crate) fn draw(position: &Position, out: &mut dyn Write) -> io::Result<()> {
    let board = position.board();
    if board.area() <= MOST_SQUARE_ELEMENTS {
        return board.squares().try_for_each(|square| {
            let Point { x, y } = Point::corner(board, square);
            writeln!(out, r##"<use href="#tile-{}" x="{x}" y="{y}"/>"##, position.tile(square).letter())
        });
    }
    let blocks = blocks::cover(board, |square| Some(position.tile(square)).filter(|&tile| tile != Tile::Off));
    for tile in all() {
        let path = blocks
            .iter()
            .filter(|&&(held, _)| held == tile)
            .map(|(_, block)| block.outline(board, 0))
            .join("");
        if !path.is_empty() {
            writeln!(out, r#"<path fill="url(#fill-{})" d="{path}"/>"#, tile.letter())?;
        }
    }
    Ok(())
}
