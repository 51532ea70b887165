//! Reads what outside solvers print.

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
