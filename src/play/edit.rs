//! Changes to the first position, while it is being set up.

use serde::Deserialize;

use super::game::{MOST_PLACES, check_size};
use crate::format::{Instance, Mark};
use crate::game::{Area, Direction, Edge, Kind, Position, Setup, Square, Tile};
use crate::runtime::Error;

/// Places are counted from the top left of the board, and may lie one outside it.
#[derive(Deserialize)]
#[serde(tag = "change", rename_all = "lowercase")]
pub(super) enum Edit {
    /// Puts down the tile with this letter of the position format, or takes it up if it is there.
    Tile {
        x: i32,
        y: i32,
        letter: char,
    },
    /// Takes up a piece.
    Erase {
        x: i32,
        y: i32,
    },
    /// Starts again with an empty rectangle that has no rails.
    Blank {
        width: u32,
        height: u32,
    },
    /// Adds a square, or removes it.
    Square {
        x: i32,
        y: i32,
    },
    /// Moves the anchor to a king, or takes it off.
    Anchor {
        x: i32,
        y: i32,
    },
    /// Adds a rail, or removes it.
    Rail {
        x: i32,
        y: i32,
        side: String,
    },
    /// Takes off all pieces.
    Clear,
    Moves {
        limit: String,
    },
}

pub(super) struct Edited {
    pub(super) instance: Instance,
    /// How far the old squares have moved right and down, from the top left of the board.
    pub(super) shift: [i64; 2],
}

fn usage(cause: impl ToString) -> Error {
    Error::Usage(cause.to_string())
}

impl Edit {
    pub(super) fn apply(&self, start: Instance) -> Result<Edited, Error> {
        check_size(&start.position)?;
        let mut setup = with_margin(&start.position);
        let mut moves = start.moves;
        let (width, height) = (setup.width(), setup.height());
        let place = |x: i32, y: i32| {
            let square = Square::at(i64::from(x) + 1, i64::from(height) - 2 - i64::from(y));
            let inside = square.filter(|square| square.column() < width && square.row() < height);
            inside.ok_or_else(|| usage("that place is too far from the board"))
        };
        match *self {
            Self::Tile { x, y, letter } => {
                let square = place(x, y)?;
                let tile = Tile::from_letter(letter).ok_or_else(|| usage("no such piece"))?;
                setup.set(square, if setup.get(square).piece() == tile.piece() { Tile::Empty } else { tile });
            }
            Self::Erase { x, y } => {
                let square = place(x, y)?;
                setup.get(square).piece().ok_or_else(|| usage("there is no piece to take off there"))?;
                setup.set(square, Tile::Empty);
            }
            Self::Blank { width, height } => {
                if !(1..=MOST_PLACES).contains(&(u64::from(width) * u64::from(height))) {
                    return Err(usage(format!("a board has from 1 to {MOST_PLACES} squares")));
                }
                let blank = format!("{}\n", ".".repeat(width as usize)).repeat(height as usize);
                let position = blank.parse::<Position>()?;
                return Ok(Edited { instance: Instance { moves, ..position.into() }, shift: [0; 2] });
            }
            Self::Square { x, y } => {
                let square = place(x, y)?;
                setup.set(square, if setup.get(square) == Tile::Off { Tile::Empty } else { Tile::Off });
            }
            Self::Anchor { x, y } => move_anchor(&mut setup, place(x, y)?)?,
            Self::Rail { x, y, ref side } => {
                let square = place(x, y)?;
                let side = side.parse().map_err(usage)?;
                if setup.is_open(square, side) { setup.rail(square, side) } else { setup.open(square, side) }
            }
            Self::Clear => {
                let occupied: Vec<_> =
                    setup.places().filter(|&place| setup.get(place).piece().is_some()).collect();
                occupied.into_iter().for_each(|square| setup.set(square, Tile::Empty));
            }
            Self::Moves { ref limit } => moves = Some(limit.trim().parse().map_err(usage)?),
        }
        let position = setup.build().map_err(usage)?;
        check_size(&position)?;
        let kept = Area::around(setup.places().filter(|&place| setup.get(place) != Tile::Off))
            .expect("it has been built");
        let [right, up] = [kept.low.column(), kept.low.row()].map(|first| 1 - i64::from(first));
        let shift = [right, i64::from(kept.high.row()) + 2 - i64::from(height)];
        Ok(Edited { instance: carried_over(&start, Instance { moves, ..position.into() }, right, up), shift })
    }
}

/// Gives the edited position the old one's comments, marks and areas, which move with their squares. Its notes say what
/// could not be kept.
fn carried_over(old: &Instance, mut new: Instance, right: i64, up: i64) -> Instance {
    let board = new.position.board();
    let moved = |square: Square| {
        let within = |at: u32, by: i64, size: u32| (i64::from(at) + by).clamp(0, i64::from(size) - 1) as u32;
        Square::new(within(square.column(), right, board.width()), within(square.row(), up, board.height()))
    };
    let moved_area = |area: Area| Area { low: moved(area.low), high: moved(area.high) };
    let moved_mark = |mark: &Mark| match mark {
        Mark::Region { area, name } => Mark::Region { area: moved_area(*area), name: name.clone() },
        Mark::Segment { from, to } => Mark::Segment { from: moved(*from), to: moved(*to) },
    };
    new.marks = old.marks.iter().map(moved_mark).collect();
    new.comments = old.comments.clone();
    new.areas = old.areas.clone();
    new.areas.iter_mut().for_each(|stated| stated.area = moved_area(stated.area));
    new.areas.retain(|stated| stated.area.squares().any(|square| board.contains(square)));
    if new.areas.len() < old.areas.len() {
        new.notes.push("An `area:` line has no square left, and is dropped.".into());
    }
    if !old.expectations.is_empty() {
        new.notes.push("The file's `expect:` lines were about the old position, and are dropped.".into());
    }
    new
}

/// The position with a ring of places around it. Edges that an edit lays bare are open.
fn with_margin(position: &Position) -> Setup {
    let board = position.board();
    let mut setup = Setup::new(board.width() + 2, board.height() + 2, Tile::Off);
    itertools::iproduct!(setup.places(), Direction::ALL).for_each(|(place, side)| setup.open(place, side));
    for square in board.squares() {
        let place = Square::new(square.column() + 1, square.row() + 1);
        setup.set(place, position.tile(square));
        let rails = Direction::ALL.into_iter().filter(|&side| board.edge(square, side) == Some(Edge::Rail));
        rails.for_each(|side| setup.rail(place, side));
    }
    setup
}

fn move_anchor(setup: &mut Setup, square: Square) -> Result<(), Error> {
    let tile = setup.get(square);
    let king = tile
        .piece()
        .filter(|piece| piece.kind == Kind::King)
        .ok_or_else(|| usage("the anchor goes on a king"))?;
    for place in setup.places() {
        if let Some(piece) = setup.get(place).piece() {
            setup.set(place, Tile::Piece(piece));
        }
    }
    if tile == Tile::Piece(king) {
        setup.set(square, Tile::Anchored(king.colour));
    }
    Ok(())
}
