//! Reads what outside solvers print.
//!
//! `logical` reads the output of SAT, MaxSAT, pseudo-Boolean and QBF solvers. `linear`, `documents` and `z3` read the
//! solutions of integer programs. `sizes` checks that an output belongs to the problem in hand.

mod documents;
pub(crate) mod linear;
mod logical;
pub(crate) mod sizes;
mod solution;
mod stamps;
#[cfg(test)]
mod tests;
mod z3;

pub(crate) use logical::{Reply, has_status_line, read as sat};
