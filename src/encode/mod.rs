//! Questions to constraints, and models back to turns. Nothing here knows a solver.
//!
//! The pages in `encodings/` give each encoding's variables, constraints and size, and why it is exact.

mod builder;
pub(crate) mod cnf;
pub(crate) mod flow;
mod footprint;
pub(crate) mod linear;
pub(crate) mod mate_cnf;
pub(crate) mod mate_ilp;
pub(crate) mod names;
mod push;
pub(crate) mod qbf;
pub(crate) mod scope;
mod step;
#[cfg(test)]
mod tests;
pub(crate) mod turn;
