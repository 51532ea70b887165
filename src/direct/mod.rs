//! The algorithms that work on the board itself, with no solver.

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
