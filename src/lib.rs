//! Exact, cross-checked answers about generalized Push Fight.

mod budget;
mod error;
pub mod format;
pub mod game;
mod limits;
mod render;
pub mod reduce;
mod verify;

pub use budget::{Budget, Stop};
pub use error::{Error, InputError};
