//! The algorithms that work on the board itself, with no SAT or ILP solver.
//!
//! | Module | The question that it answers |
//! | --- | --- |
//! | `kernel` | Is there a mate with at most two moves, on a small board? |
//! | `mate` | Is there a mate with at most k moves, and which has the fewest? |
//! | `classes` | Is there a mate with any number of moves? This takes polynomial time. |
//! | `bound` | How many moves must a mate have, going by the Steiner trees that it has to clear? |
//! | `slide` | How many moves must a mate have, on a board so crowded that it is a sliding-block puzzle? |
//! | `search` | Who wins the game from this position? |
//! | `tablebase` | Who wins from every position of one board? |
//!
//! They share sets of squares as bitboards (`bits`), and a board (`layout`) and a position (`state`) made of
//! such sets. These state the rules a second time, for speed. The engines replay every turn that is found
//! here by the plain rules.

mod bits;
pub(crate) mod bound;
pub(crate) mod classes;
pub(crate) mod handover;
pub(crate) mod kernel;
mod layout;
pub(crate) mod mate;
pub(crate) mod search;
mod shuffle;
pub(crate) mod slide;
mod state;
pub mod tablebase;
