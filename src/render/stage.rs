//! The board as a browser shows it, for the stand-alone pages and for the page of `play`.
//!
//! The drawing is the SVG of the figures. `stage.js` zooms and pans it, and draws the coordinates.

use std::io::{self, Write};

use serde::Serialize;

use super::drawing::geometry::{SQUARE, Scale};
use super::drawing::{arrows, board, marks, tags, tiles};
use crate::format::Mark;
use crate::game::{Board, Position};

pub(crate) const SCRIPT: &str = include_str!("stage.js");

/// Three layers of SVG.
#[derive(Serialize)]
pub(crate) struct Drawing {
    pub(super) definitions: String,
    pub(super) tiles: String,
    pub(super) marks: String,
}

impl Drawing {
    pub(crate) fn of(position: &Position, marks: &[Mark]) -> Self {
        let board = position.board();
        Self {
            definitions: markup(|out| tiles::define(board, out).and_then(|()| arrows::define(out))),
            tiles: markup(|out| board::draw_edges(board, out).and_then(|()| tiles::draw(position, out))),
            marks: markup(|out| marks::draw(board, marks, out)),
        }
    }
}

fn markup(draw: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    draw(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("SVG is text")
}

/// What the script needs to know of a drawing. Lengths are in the drawing's units.
#[derive(Serialize)]
pub(crate) struct Size {
    square: i64,
    columns: u32,
    rows: u32,
    /// How far the regions' names reach above the board, and below it.
    above: i64,
    below: i64,
}

impl Size {
    pub(crate) fn of(board: &Board, marks: &[Mark]) -> Self {
        let (above, below) = tags::room(board, &tags::regions(board, marks, Scale::of(board)));
        Self { square: SQUARE, columns: board.width(), rows: board.height(), above, below }
    }
}
