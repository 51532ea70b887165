//! Boards, positions, turns and the plain rules that judge every engine.
//!
//! ```
//! use pushfight::game::{Colour, Position, Turn};
//!
//! let position: Position = ".O.x".parse()?;
//! let turn: Turn = "b1-c1,c1-d1".parse()?;
//! assert_eq!(position.play(&turn)?.winner(), Some(Colour::White));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod arrangements;
mod board;
mod piece;
mod position;
mod rules;
mod setup;
mod square;
mod turn;

pub(crate) use area::Area;
pub(crate) use arrangements::Arrangements;
pub(crate) use board::Cell;
pub use board::{Board, Edge};
pub use piece::{Colour, Kind, Piece};
pub use position::Position;
pub use rules::{IllegalTurn, Played};
pub(crate) use setup::{Setup, Tile};
pub use square::{Direction, NotationError, Square};
pub use turn::{MoveLimit, Step, Turn};
