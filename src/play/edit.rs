//! Changes to the first position, while it is being set up.

use serde::Deserialize;

use super::game::check_size;
use crate::format::Instance;
use crate::game::{Direction, Edge, Kind, Position, Setup, Square, Tile};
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

fn usage(cause: impl ToString) -> Error {
    Error::Usage(cause.to_string())
}

impl Edit {
    pub(super) fn apply(&self, start: Instance) -> Result<Instance, Error> {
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
        // Comments, marks and expected answers were about the position as it was.
        Ok(Instance { moves, ..setup.build().map_err(usage)?.into() })
    }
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
