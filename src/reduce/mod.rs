//! The paper's two reductions, each beside a solver for its source problem, and solvers for two problems on graphs.
//!
//! Those solvers share no code with the game's engines, so each side can judge the other.
//!
//! ```
//! use pushfight::reduce::{q3sat, steiner};
//!
//! let mate = steiner::board(&"0 0\n3 2".parse()?, 5)?;
//! assert!(mate.instance().to_string().contains("moves: 8"));
//!
//! let game = q3sat::board(&"p cnf 1 1\ne 1 0\n1 0".parse()?)?;
//! assert_eq!(game.instance().position.board().height(), 14);
//! # Ok::<(), pushfight::Error>(())
//! ```

pub(crate) mod graph;
#[cfg(test)]
mod known_answers;
pub mod q3sat;
pub mod steiner;
