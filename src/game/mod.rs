//! Boards, positions, turns and the plain rules that judge every engine.
//!
//! ```
//! use pushfight::game::{Colour, Position, Turn};
//!
//! let position: Position = ".O.x".parse()?;
//! let turn: Turn = "b1-c1,c1-d1".parse()?;
//! assert_eq!(position.play(&turn)?.winner(), Some(Colour::White));
//! # Ok::<(), pushfight::Error>(())
//! ```

mod area;
mod arrangements;
mod board;
pub mod brute;
mod cell_set;
mod flood;
mod legal;
mod mate_progress;
mod piece;
mod position;
mod rules;
mod setup;
mod square;
mod symmetry;
mod turn;
mod value;

pub use crate::runtime::NotationError;
pub(crate) use area::Area;
pub(crate) use arrangements::{Arrangements, distinct_turns};
pub(crate) use board::Cell;
pub use board::{Board, Edge};
pub(crate) use cell_set::CellSet;
pub(crate) use flood::flood;
pub(crate) use legal::push_attempts;
pub(crate) use mate_progress::{Known, MateProgress};
pub use piece::{Colour, Kind, Piece};
pub use position::Position;
pub use rules::{IllegalTurn, Played};
pub use setup::Setup;
pub(crate) use setup::Tile;
pub use square::{Direction, Square};
pub(crate) use symmetry::Symmetry;
pub use turn::{MoveLimit, Step, Turn};
pub use value::Value;
pub(crate) use value::{GameProgress, Solution};
