//! Changes to a position that change no answer.

use std::fmt;

use crate::game::{Colour, Direction, Piece, Position, Setup, Square, Tile};

#[derive(Clone, Copy, Debug)]
pub(super) enum Symmetry {
    Rotation,
    Reflection,
    ColourSwap,
}

impl Symmetry {
    pub(super) const ALL: [Self; 3] = [Self::Rotation, Self::Reflection, Self::ColourSwap];

    pub(super) fn apply(self, position: &Position) -> Position {
        let old = position.setup();
        let (width, height) = (old.width(), old.height());
        let mut new = match self {
            Self::Rotation => Setup::new(height, width, Tile::Off),
            _ => Setup::new(width + 2, height, Tile::Off),
        };
        for square in position.board().squares() {
            let image = match self {
                Self::Rotation => Square::new(height - 1 - square.row(), square.column()),
                Self::Reflection => Square::new(width - 1 - square.column(), square.row()),
                Self::ColourSwap => square,
            };
            new.set(image, self.tile(old.get(square)));
            for side in Direction::ALL.into_iter().filter(|&side| old.is_open(square, side)) {
                new.open(image, self.direction(side));
            }
        }
        // Black is the mover only if a white king has the anchor. So such a king is added on an isolated square with
        // rails all round, where it can take no part in the game.
        if let (Self::ColourSwap, None) = (self, position.anchor()) {
            new.set(Square::new(width + 1, 0), Tile::Anchored(Colour::White));
        }
        new.build().expect("the image has squares, and at most one anchor")
    }

    fn tile(self, tile: Tile) -> Tile {
        match (self, tile) {
            (Self::ColourSwap, Tile::Piece(piece)) => {
                Tile::Piece(Piece { colour: piece.colour.other(), ..piece })
            }
            (Self::ColourSwap, Tile::Anchored(colour)) => Tile::Anchored(colour.other()),
            _ => tile,
        }
    }

    fn direction(self, direction: Direction) -> Direction {
        match (self, direction) {
            (Self::Rotation, Direction::Up) => Direction::Left,
            (Self::Rotation, Direction::Left) => Direction::Down,
            (Self::Rotation, Direction::Down) => Direction::Right,
            (Self::Rotation, Direction::Right) => Direction::Up,
            (Self::Reflection, Direction::Left | Direction::Right) => direction.opposite(),
            _ => direction,
        }
    }
}

impl fmt::Display for Symmetry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rotation => "a quarter turn",
            Self::Reflection => "a reflection",
            Self::ColourSwap => "a swap of colours",
        })
    }
}
