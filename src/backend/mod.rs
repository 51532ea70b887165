//! Solvers and the file formats that solvers read and write. Nothing here knows the game.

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
