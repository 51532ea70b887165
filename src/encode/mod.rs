//! Questions to constraints, and models back to turns. Nothing here knows a solver.
//!
//! The pages in `encodings/` give each encoding's variables, constraints and size, and why it is exact.

pub(crate) mod audit;
mod builder;
mod cardinality;
mod census;
mod clearing;
pub(crate) mod cnf;
mod corridor;
pub(crate) mod flow;
pub(crate) mod focus;
mod frame;
mod hanan;
pub(crate) mod linear;
pub(crate) mod mate_cnf;
pub(crate) mod mate_ilp;
pub(crate) mod names;
pub(crate) mod network;
mod path;
pub(crate) mod pattern;
mod push;
pub(crate) mod qbf;
pub(crate) mod scope;
pub(crate) mod set_cnf;
mod step;
pub(crate) mod steps_cnf;
#[cfg(test)]
mod tests;
pub(crate) mod turn;
