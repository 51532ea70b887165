//! Cross-checks of the engines and the reductions.
//!
//! Each is a [`Claim`] about one input. The command line runs it on files or on a [`Sweep`], and shrinks the
//! inputs that refute it.

mod claim;
pub(crate) mod engines;
pub(crate) mod gadgets;
mod judge;
pub mod paper;
pub(crate) mod q3sat;
pub(crate) mod steiner;
mod sweep;
#[cfg(test)]
mod tests;

use claim::{Checked, cell, require};
pub(crate) use claim::{Claim, Doubt, Facts, Record};
pub(crate) use judge::Judge;
pub(crate) use sweep::{Case, Sweep};
