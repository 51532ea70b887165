//! Rectilinear Steiner trees, and their reduction to mate in one with k moves.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::game::{Colour, MoveLimit};
//! use pushfight::reduce::steiner::{self, PointSet};
//!
//! let points = PointSet::new([(0, 1), (2, 0), (4, 1), (2, 3)])?;
//! let tree = steiner::shortest_tree(&points, &Budget::default())?;
//! assert_eq!(tree.length(), 7);
//!
//! let board = steiner::board(&points, tree.length())?;
//! let turn = board.turn_from_tree(&tree)?;
//! let played = board.instance().position.play_within(&turn, MoveLimit::AtMost(10))?;
//! assert_eq!(played.winner(), Some(Colour::White));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod layout;
mod proof;
mod solver;
#[cfg(test)]
mod tests;
mod tree;

pub use crate::format::{Point, PointSet};
pub(crate) use layout::{EXTRA_MOVES, check_size};
pub use layout::{SteinerBoard, board, check_size_at};
pub use solver::{check_solvable, shortest_tree};
pub use tree::{Segment, Tree};
