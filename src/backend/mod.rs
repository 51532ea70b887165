//! Solvers, and the file formats that solvers read and write. Nothing here knows the game.
//!
//! | Job | Files |
//! | --- | --- |
//! | solve a formula | `solver` is the interface, `varisat` the built-in solver, and `external` runs any other |
//! | solve an integer program | `microlp` is the built-in solver, and `outside_ilp` runs any other |
//! | write a file for a solver | `dimacs`, `opb` and `qcir`, all through `clauses`; `lp_file` |
//! | read what a solver printed | `reply` |
//! | confirm that a formula has no model | `proof` for varisat's own proofs, and `refutation` for DRAT and LRAT from outside |

mod choice;
pub(crate) mod clauses;
mod command;
pub(crate) mod dimacs;
mod external;
pub(crate) mod lp_file;
pub(crate) mod microlp;
pub(crate) mod opb;
pub(crate) mod outside_ilp;
pub(crate) mod proof;
pub(crate) mod qcir;
pub(crate) mod refutation;
pub(crate) mod reply;
mod size;
mod solver;
mod sorter;
mod varisat;

pub use choice::SatSolver;
pub(crate) use choice::with_dump;
pub use command::SolverCommand;
pub(crate) use size::ProblemSize;
pub(crate) use solver::Solver;
