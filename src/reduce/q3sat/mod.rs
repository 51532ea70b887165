//! Quantified Boolean formulas, and their reduction to the question of who wins.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::reduce::q3sat::{self, Formula};
//!
//! // For all x there is a y that equals it.
//! let formula: Formula = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0".parse()?;
//! assert!(formula.truth(&Budget::default())?);
//!
//! let board = q3sat::board(&formula)?;
//! assert_eq!(board.instance().position.board().area(), 567);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod corridors;
mod enumeration;
mod gadgets;
mod layout;
mod line;
mod normal;
mod plan;
mod sketch;
mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod wasting_section;

pub use crate::format::{Formula, Literal, Quantifier, Variable};
pub use gadgets::Gadgets;
pub(crate) use layout::ROWS_BELOW_KING;
pub use layout::{board, board_from};
pub use line::Q3satBoard;
pub(crate) use wasting_section::WastingSection;
