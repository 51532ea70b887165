//! Works out a drawing's [machine](super::machine), names it, and checks a contract that states one.
//!
//! `plain` and `quick` each work out one visit.

mod check;
mod known;
mod plain;
pub(super) mod quick;
#[cfg(test)]
mod tests;

pub(super) use self::known::{known_machine, known_names};
