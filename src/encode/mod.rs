//! Turns questions into constraints, and models back into turns. Nothing here knows a solver.
//!
//! The pages in `encodings/` give each encoding's variables, constraints and size, and say why it is exact.
//!
//! | To read about | Start with | Which uses |
//! | --- | --- | --- |
//! | mate as CNF | `mate_cnf` | `scope`, then `steps_cnf` and `reachability` for the moves, and `set_cnf` for the connected set |
//! | mate as an integer program | `mate_ilp` | `scope`; `flow` states the connected set |
//! | the connected set, a lower bound on the moves | `network` | `hanan` for its graph, `ascent` for its counter, and `clearing` to make a turn of it |
//! | a whole turn and its result | `turn` | `step` and `path` for a move, `push`, `pattern`, `movable`, `focus` and `situation` |
//! | a game as a quantified formula | `qbf` | `turn` |
//!
//! Every encoder writes to a sink, which is a solver or a file: see `cnf` and `linear`.

pub(crate) mod ascent;
pub(crate) mod audit;
mod builder;
mod cardinality;
mod clearing;
pub(crate) mod cnf;
mod corridor;
pub(crate) mod flow;
pub(crate) mod focus;
mod frame;
mod hanan;
mod hole_counters;
pub(crate) mod linear;
pub(crate) mod mate_cnf;
pub(crate) mod mate_ilp;
pub(crate) mod movable;
pub(crate) mod names;
pub(crate) mod network;
mod path;
pub(crate) mod pattern;
pub(crate) mod pattern_set;
mod push;
pub(crate) mod qbf;
pub(crate) mod reachability;
pub(crate) mod scope;
pub(crate) mod set_cnf;
pub(crate) mod situation;
mod step;
pub(crate) mod steps_cnf;
#[cfg(test)]
mod tests;
pub(crate) mod turn;
