//! The readers and writers of the tool's inputs: positions, lists of positions, point sets, formulas and graphs.
//!
//! ```
//! use pushfight::format::Instance;
//! use pushfight::game::MoveLimit;
//!
//! let instance: Instance = "moves: 3\n#O.x".parse()?;
//! assert_eq!(instance.move_limit(), MoveLimit::AtMost(3));
//! assert_eq!(instance.to_string().parse::<Instance>()?, instance);
//! # Ok::<(), pushfight::Error>(())
//! ```

// To follow a position, start with `source`, which reads the bytes, and `forms`, which tells the forms apart and hands
// each to its reader. The result is an `instance`. Lists are read by `list`, point sets by `points`, and formulas by
// `qdimacs`.
pub(crate) mod assertion;
pub(crate) mod bound;
pub(crate) mod drawing;
mod foreign;
mod forms;
mod formula;
mod graph;
mod grid;
mod instance;
pub(crate) mod json;
pub(crate) mod list;
#[cfg(test)]
pub(crate) mod mutation;
mod overlay;
mod parsed;
mod pf;
mod point_set;
pub(crate) mod points;
pub(crate) mod qdimacs;
pub(crate) mod rewrite;
mod setup_area;
mod shared_game;
mod short;
mod slips;
mod source;
mod spaced;
pub(crate) mod standard;
pub(crate) mod stated;
#[cfg(test)]
mod tests;

pub(crate) use assertion::Assertion;
pub use formula::{Formula, Literal, Quantifier, Variable};
pub use graph::Graph;
pub use instance::Instance;
pub use list::{Label, List, ListEntry};
pub(crate) use overlay::Mark;
pub use parsed::Parsed;
pub(crate) use point_set::enclose;
pub use point_set::{Point, PointSet};
pub use points::Scale;
pub(crate) use source::{Source, printable};
pub(crate) use stated::{Stated, Truth};

pub use crate::runtime::Remedy;
