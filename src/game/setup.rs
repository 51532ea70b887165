//! A position under construction, validated once into a [`Position`].

use std::sync::Arc;

use super::piece::Occupant;
use super::{Board, Colour, Direction, Edge, Piece, Position, Square};
use crate::runtime::{Error, limits};

/// The content of one place in a [`Setup`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tile {
    Off,
    Empty,
    Piece(Piece),
    Anchored(Colour),
}

impl Tile {
    const LETTERS: [(char, Self); 7] = [
        ('.', Self::Empty),
        ('o', Self::Piece(Piece::pawn(Colour::White))),
        ('O', Self::Piece(Piece::king(Colour::White))),
        ('P', Self::Anchored(Colour::White)),
        ('x', Self::Piece(Piece::pawn(Colour::Black))),
        ('X', Self::Piece(Piece::king(Colour::Black))),
        ('Y', Self::Anchored(Colour::Black)),
    ];

    /// The tile for one of the letters `.oOPxXY`.
    pub(crate) fn from_letter(letter: char) -> Option<Self> {
        Self::LETTERS.iter().find(|entry| entry.0 == letter).map(|entry| entry.1)
    }

    /// The tile's letter in the position format; `-` off the board.
    pub(crate) fn letter(self) -> char {
        Self::LETTERS.iter().find(|entry| entry.1 == self).map_or('-', |entry| entry.0)
    }

    pub(crate) fn piece(self) -> Option<Piece> {
        match self {
            Self::Off | Self::Empty => None,
            Self::Piece(piece) => Some(piece),
            Self::Anchored(colour) => Some(Piece::king(colour)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SetupError {
    #[error("the board has no squares")]
    NoSquares,
    #[error("there are anchors on both {0} and {1}, but a position has at most one")]
    TwoAnchors(Square, Square),
}

/// A position under construction, within a rectangle. Every boundary edge has a rail until it is opened.
///
/// ```
/// use pushfight::game::{Colour, Direction, Piece, Setup};
///
/// let position = Setup::rectangle(3, 1)?
///     .with_piece("a1".parse()?, Piece::king(Colour::White))?
///     .with_anchored_king("c1".parse()?, Colour::Black)?
///     .with_open_edge("c1".parse()?, Direction::Right)?
///     .position()?;
/// assert_eq!(position, "-###-\n#O.Y-\n-###-".parse()?);
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    width: u32,
    height: u32,
    tiles: Vec<Tile>,
    /// One bit for each direction. It matters only where the edge turns out to be a boundary.
    open: Vec<u8>,
}

impl Setup {
    /// An empty board of this many columns and rows, with rails all round.
    pub fn rectangle(width: u32, height: u32) -> Result<Self, Error> {
        limits::check_board(width.into(), height.into())?;
        Ok(Self::new(width, height, Tile::Empty))
    }

    /// Puts a piece on a square, in place of whatever was there.
    pub fn with_piece(self, square: Square, piece: Piece) -> Result<Self, Error> {
        self.with_tile(square, Tile::Piece(piece))
    }

    /// Puts a king with the anchor on a square. The other player is then to move.
    pub fn with_anchored_king(self, square: Square, colour: Colour) -> Result<Self, Error> {
        self.with_tile(square, Tile::Anchored(colour))
    }

    /// Makes a place an empty square.
    pub fn with_hole(self, square: Square) -> Result<Self, Error> {
        self.with_tile(square, Tile::Empty)
    }

    /// Takes a square off the board.
    pub fn without_square(self, square: Square) -> Result<Self, Error> {
        self.with_tile(square, Tile::Off)
    }

    /// Removes the rail from one side of a square, which must be on the boundary already.
    pub fn with_open_edge(mut self, square: Square, side: Direction) -> Result<Self, Error> {
        if self.get(square) == Tile::Off || !self.is_boundary(square, side) {
            return Err(Error::Usage(format!("{square} {side} is no edge on the boundary of the board")));
        }
        self.open(square, side);
        Ok(self)
    }

    /// The position. If the first columns or rows have no square left, the others are named from `a1` again.
    pub fn position(&self) -> Result<Position, Error> {
        self.build().map_err(|fault| Error::Usage(fault.to_string()))
    }

    fn with_tile(mut self, square: Square, tile: Tile) -> Result<Self, Error> {
        if square.column() >= self.width || square.row() >= self.height {
            return Err(Error::Usage(format!(
                "{square} is outside the {} by {} rectangle",
                self.width, self.height
            )));
        }
        self.set(square, tile);
        Ok(self)
    }

    /// The caller has checked the size against [`crate::runtime::limits::check_board`].
    pub(crate) fn new(width: u32, height: u32, fill: Tile) -> Self {
        let places = width as usize * height as usize;
        Self { width, height, tiles: vec![fill; places], open: vec![0; places] }
    }

    pub(crate) fn width(&self) -> u32 {
        self.width
    }

    pub(crate) fn height(&self) -> u32 {
        self.height
    }

    /// Every place in the rectangle, on the board or not, row by row from the bottom left.
    pub(crate) fn places(&self) -> impl Iterator<Item = Square> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |row| (0..width).map(move |column| Square::new(column, row)))
    }

    fn index(&self, square: Square) -> usize {
        assert!(square.column() < self.width, "{square} is outside the setup");
        square.row() as usize * self.width as usize + square.column() as usize
    }

    /// The tile at any place; `Off` outside the rectangle.
    pub(crate) fn get(&self, square: Square) -> Tile {
        let inside = square.column() < self.width && square.row() < self.height;
        if inside { self.tiles[self.index(square)] } else { Tile::Off }
    }

    pub(crate) fn set(&mut self, square: Square, tile: Tile) {
        let index = self.index(square);
        self.tiles[index] = tile;
    }

    pub(crate) fn is_boundary(&self, square: Square, direction: Direction) -> bool {
        square.neighbour(direction).is_none_or(|next| self.get(next) == Tile::Off)
    }

    pub(crate) fn is_open(&self, square: Square, direction: Direction) -> bool {
        self.open[self.index(square)] & 1 << direction.index() != 0
    }

    pub(crate) fn open(&mut self, square: Square, direction: Direction) {
        let index = self.index(square);
        self.open[index] |= 1 << direction.index();
    }

    pub(crate) fn rail(&mut self, square: Square, direction: Direction) {
        let index = self.index(square);
        self.open[index] &= !(1 << direction.index());
    }

    /// The position, cropped to the bounding box of its squares.
    pub(crate) fn build(&self) -> Result<Position, SetupError> {
        let on_board = || self.places().filter(|&place| self.get(place) != Tile::Off);
        let mut left = u32::MAX;
        let mut bottom = u32::MAX;
        let mut right = 0;
        let mut top = 0;
        for place in on_board() {
            (left, right) = (left.min(place.column()), right.max(place.column()));
            (bottom, top) = (bottom.min(place.row()), top.max(place.row()));
        }
        if left > right {
            return Err(SetupError::NoSquares);
        }
        let mut board = Board::blank(right - left + 1, top - bottom + 1);
        let mut pieces = vec![Occupant::default(); board.cell_count()];
        let mut anchor = None;
        for place in on_board() {
            let square = Square::new(place.column() - left, place.row() - bottom);
            let sides = if self.open[self.index(place)] == 0 { &[][..] } else { &Direction::ALL };
            let open = |&side: &Direction| self.is_open(place, side) && self.is_boundary(place, side);
            board.add(square, sides.iter().copied().filter(open));
            pieces[board.cell_in_box(square).index()] = self.get(place).piece().into();
            if let Tile::Anchored(_) = self.get(place)
                && let Some(first) = anchor.replace(square)
            {
                return Err(SetupError::TwoAnchors(square, first));
            }
        }
        let anchor = anchor.map(|square| board.cell_in_box(square));
        Ok(Position { board: Arc::new(board), pieces, anchor, winner: None })
    }
}

impl Position {
    /// What stands at any place, on the board or not.
    pub(crate) fn tile(&self, square: Square) -> Tile {
        match self.board.cell(square).map(|cell| (self.at(cell), self.anchor == Some(cell))) {
            None => Tile::Off,
            Some((None, _)) => Tile::Empty,
            Some((Some(king), true)) => Tile::Anchored(king.colour),
            Some((Some(piece), false)) => Tile::Piece(piece),
        }
    }

    /// An editable copy.
    pub fn setup(&self) -> Setup {
        let mut setup = Setup::new(self.board.width(), self.board.height(), Tile::Off);
        for square in self.board.squares() {
            setup.set(square, self.tile(square));
            for direction in Direction::ALL {
                if self.board.edge(square, direction) == Some(Edge::Open) {
                    setup.open(square, direction);
                }
            }
        }
        setup
    }
}
