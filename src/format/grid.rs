//! A board as rows of letters, which the text and JSON formats share.
//!
//! An edge of a square is a rail if it faces a `#`, and open if it faces a `-`, a space or nothing. A place that faces
//! both a rail and an open edge cannot be written so, and an *override* such as `rail: c4 left` then sets the one edge.
//!
//! ```text
//! -###-
//! #O.x-     The only open edge is to the right of the black pawn.
//! -###-
//! ```

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{Source, standard};
use crate::game::{Direction, Edge, NotationError, Position, Setup, Square, Tile};
use crate::runtime::{Error, InputError, limits};

/// One side of a square, written `c4 left`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Side(Square, Direction);

impl FromStr for Side {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, NotationError> {
        let words = text.split_whitespace().collect_tuple();
        let (square, side) = words.ok_or_else(|| NotationError::new(text, "an edge, such as `c4 left`"))?;
        Ok(Self(square.parse()?, side.parse()?))
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0, self.1)
    }
}

/// Builds a position from its rows, top first, and its overrides. All strings are slices of the source.
pub(super) fn read(source: &Source, rows: &[&str], overrides: &[(Edge, &str)]) -> Result<Position, Error> {
    let mut left = usize::MAX;
    let mut right = 0;
    let mut top = usize::MAX;
    let mut bottom = 0;
    let mut anchored = false;
    for (y, row) in rows.iter().enumerate() {
        for (x, letter) in row.char_indices().filter(|(_, letter)| !matches!(letter, '#' | '-' | ' ')) {
            let fail = |cause: String| source.error_at(&row[x..x + letter.len_utf8()], cause);
            let tile = Tile::from_letter(letter).ok_or_else(|| fail(misplaced(letter, row)))?;
            if matches!(tile, Tile::Anchored(_)) && std::mem::replace(&mut anchored, true) {
                return Err(fail("this is a second anchor, and a position has at most one".into()).into());
            }
            left = left.min(x);
            right = right.max(x);
            top = top.min(y);
            bottom = y;
        }
    }
    if left > right {
        return Err(source.error("there is no board: expected rows of the letters .oOPxXY").into());
    }
    let (width, height) = limits::check_board((right - left + 1) as u64, (bottom - top + 1) as u64)?;
    let letter_at = |square: Square, (dx, dy): (i32, i32)| {
        let row = rows.get((bottom - square.row() as usize).checked_add_signed(-dy as isize)?)?;
        let x = (left + square.column() as usize).checked_add_signed(dx as isize)?;
        row.as_bytes().get(x).copied().map(char::from)
    };
    let mut setup = Setup::new(width, height, Tile::Off);
    for square in setup.places() {
        let Some(tile) = letter_at(square, (0, 0)).and_then(Tile::from_letter) else { continue };
        setup.set(square, tile);
        for side in Direction::ALL {
            if matches!(letter_at(square, side.offset()), None | Some('-' | ' ')) {
                setup.open(square, side);
            }
        }
    }
    // A grid of the standard shape that says nothing about its edges is the standard board, with its rails.
    if overrides.is_empty() && standard::has_shape(&setup) && !rows.iter().any(|row| row.contains('#')) {
        standard::set_rails(&mut setup);
    }
    overridden(source, setup, overrides)
}

/// The position of a setup, once these edges have been changed.
pub(super) fn overridden(
    source: &Source,
    mut setup: Setup,
    overrides: &[(Edge, &str)],
) -> Result<Position, Error> {
    apply(source, &mut setup, overrides)?;
    Ok(setup.build().map_err(|error| source.error(error))?)
}

/// The message for a character that is no board letter, with a guess at what was meant.
fn misplaced(letter: char, row: &str) -> String {
    let strangers = row.chars().filter(|&c| c.is_alphanumeric() && Tile::from_letter(c).is_none()).count();
    match letter {
        '\t' => "a tab inside a board has no fixed width; replace it with spaces or `-`".into(),
        '0'..='9' if row.trim_start().starts_with(letter) && row.contains("  ") => {
            format!("`{letter}` is not a board letter; if `show` drew these rows, paste all that it printed")
        }
        _ if strangers > 1 && row.trim_start().starts_with(['#', '/', '%']) => {
            format!("`{letter}` is not a board letter; if this line is a comment, start it with `;`")
        }
        _ => format!("`{letter}` is not a board letter; use .oOPxXY for squares and # or - off the board"),
    }
}

fn apply(source: &Source, setup: &mut Setup, overrides: &[(Edge, &str)]) -> Result<(), InputError> {
    let mut stated = rustc_hash::FxHashMap::default();
    for &(edge, text) in overrides {
        let side @ Side(square, direction) = source.parse(text)?;
        if setup.get(square) == Tile::Off {
            return Err(source.error_at(text, format!("{square} is not on the board")));
        }
        if !setup.is_boundary(square, direction) {
            return Err(
                source.error_at(text, format!("{side} lies between two squares, not on the boundary"))
            );
        }
        if stated.insert(side, edge).is_some_and(|earlier| earlier != edge) {
            return Err(source.error_at(text, format!("{side} is given as both a rail and open")));
        }
        match edge {
            Edge::Open => setup.open(square, direction),
            _ => setup.rail(square, direction),
        }
    }
    Ok(())
}

/// The rows and overrides that [`read`] turns back into the same position.
pub(super) struct GridText {
    pub(super) rows: Vec<String>,
    pub(super) rails: Vec<Side>,
    pub(super) open: Vec<Side>,
}

pub(super) fn write(position: &Position) -> GridText {
    let board = position.board();
    let mut written = GridText { rows: Vec::new(), rails: Vec::new(), open: Vec::new() };
    let mut any_rail = false;
    for y in (-1..=i64::from(board.height())).rev() {
        let letters = (-1..=i64::from(board.width())).map(|x| {
            if let Some(tile) = Square::at(x, y).map(|at| position.tile(at)).filter(|&tile| tile != Tile::Off)
            {
                return tile.letter();
            }
            let facing = Direction::ALL.into_iter().filter_map(|side| {
                let (dx, dy) = side.offset();
                let from = Square::at(x - i64::from(dx), y - i64::from(dy))?;
                Some((board.edge(from, side)?, Side(from, side)))
            });
            let (rails, open): (Vec<_>, Vec<_>) = facing.partition(|&(edge, _)| edge == Edge::Rail);
            any_rail |= !rails.is_empty();
            if !rails.is_empty() && open.is_empty() {
                return '#';
            }
            written.rails.extend(rails.into_iter().map(|(_, side)| side));
            '-'
        });
        let row = letters.collect();
        written.rows.push(row);
    }
    // Without one override, this grid would be read as the standard board with its rails.
    if !any_rail && board.area() == standard::SQUARES && standard::has_shape(&position.setup()) {
        written.open.push(Side(Square::new(2, 3), Direction::Up));
    }
    written
}
