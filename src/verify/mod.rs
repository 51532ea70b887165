//! Cross-checks of the engines and the reductions.
//!
//! | To check that | Use |
//! | --- | --- |
//! | a board's fewest moves match a shortest tree | [`steiner::Steiner`] |
//! | White wins exactly if a formula is true | [`q3sat::Q3sat`] |
//! | your own reduction keeps every answer | [`reduction::Check`] |
//! | the Q3SAT gadgets keep their lemmas | [`gadgets::Trial`] |
//! | the engines agree on a position | [`engines::Engines`] |
//! | no bound or shortcut is wrong on boards where it nearly is | [`hunt::Hunt`] |
//! | the paper's counts hold on small boards | [`paper`] |
//!
//! Each check gives a [`Record`] for one input, has inputs to sweep, and shrinks one that fails. A [`Plan`] runs a
//! check on many inputs side by side, as the commands `verify` and `test` do. [`generate`] makes families of positions
//! with known answers.

mod allowance;
mod boards;
mod certify;
mod claim;
mod comparison;
mod doubt;
pub mod engines;
pub mod gadgets;
pub mod generate;
pub mod hunt;
mod judge;
mod mismatch;
mod options;
pub mod paper;
mod plan;
mod program;
pub mod q3sat;
pub mod reduction;
mod statements;
pub mod steiner;
mod suite;
mod sweep;
#[cfg(test)]
mod tests;

pub use boards::Reduction;
pub use certify::Certification;
#[doc(hidden)]
pub use claim::CensusEntry;
use claim::Claim;
use claim::cell;
pub use claim::{Facts, Record};
pub use doubt::Doubt;
use doubt::{Checked, require};
pub use judge::Judge;
use mismatch::Mismatch;
pub use options::Options;
pub use plan::{Inputs, Plan, Problems, Report, Settings, Status};
pub use program::Program;
pub use suite::{Findings, Suite};
pub use sweep::Rerun;
use sweep::{Case, Sweep};
