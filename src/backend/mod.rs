//! Solvers and the file formats that solvers read and write. Nothing here knows the game.

mod choice;
pub(crate) mod cnf;
pub(crate) mod dimacs;
mod external;
pub(crate) mod linear;
pub(crate) mod lp_file;
pub(crate) mod microlp;
pub(crate) mod proof;
pub(crate) mod reply;
mod varisat;

pub(crate) use choice::with_dump;
pub use choice::{SatSolver, SolverCommand};
