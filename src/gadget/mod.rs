//! Gadgets as files: a drawing, its doors and its contract.
//!
//! A gadget either wastes White's moves, or is one that the white king passes through. [`Gadget::check`] decides
//! a contract over every position that can arise, [`Gadget::describe`] works out what a drawing does, and
//! [`Gadget::machine`] what any number of visits can do. [`find`] searches for a gadget that wastes a given number of
//! moves, and [`find_like`] for a passage. `docs/methods/gadgets.md` explains the methods.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::gadget::{Gadget, Ruling};
//!
//! let gadget: Gadget = "expect: wastes 3\n-####-\n#oooo#\n-..Yo-\n-####-".parse()?;
//! let Ruling::Broken(breach) = gadget.check(1, &Budget::default())?.ruling else { panic!("it holds") };
//! assert_eq!(breach.reason, "Black can force a mate");
//! assert_eq!(breach.play.line.len(), 2);
//!
//! assert_eq!(gadget.describe(1, &Budget::default())??.wasting.unwrap().wastes, Some(4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// To read the code, start with `harness` and `graph`, and then `wasting` and `passage`.
mod behaviour;
mod check;
mod contract;
mod correction;
mod count;
mod drawing;
mod file;
mod folder;
pub(crate) mod graph;
pub(crate) mod harness;
mod machine;
mod mate;
mod passage;
pub(crate) mod passage_game;
mod read;
mod ruling;
mod search;
pub(crate) mod shape;
#[cfg(test)]
mod tests;
mod visits;
pub(crate) mod wasting;
mod way;

pub use behaviour::{Behaviour, Entrance, Waste, Way};
pub use contract::Chooser;
pub(crate) use drawing::Drawing;
pub use file::Gadget;
pub(crate) use file::Role;
pub use folder::{BUILT_IN, copy_built_in, files};
pub use machine::{Machine, Transition};
pub use ruling::{Breach, Inspection, Playthrough, Ruling};
pub(crate) use ruling::{CheckError, PositionCounter};
pub use search::{Coverage, GadgetSpace, Hunt, Model, PassageCoverage, PassageHunt, Wanted, find, find_like};
