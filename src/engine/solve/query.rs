//! A game question and its options.

use std::path::PathBuf;

use crate::backend::SatSolver;
use crate::engine::Engine;
use crate::game::MoveLimit;
use crate::runtime::{Error, limits};

/// The options of [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolveQuery {
    pub(super) moves: MoveLimit,
    pub(super) depth: Option<u32>,
    engine: Engine,
    pub(super) solver: SatSolver,
    pub(super) dump: Option<PathBuf>,
}

impl SolveQuery {
    /// Asks who wins with this many moves a turn, however long it takes them.
    pub fn new(moves: MoveLimit) -> Self {
        Self { moves, depth: None, engine: Engine::Auto, solver: SatSolver::Varisat, dump: None }
    }

    /// Asks only about wins within this many of the winner's turns, and for the least such depth.
    pub fn depth(self, depth: u32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Uses this engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Uses the `sat` engine, on this solver.
    pub fn solver(self, solver: SatSolver) -> Self {
        Self { solver, ..self }
    }

    /// Uses the `sat` engine, and saves each of its queries in this folder as CNF.
    pub fn dump_queries(self, folder: impl Into<PathBuf>) -> Self {
        Self { dump: Some(folder.into()), ..self }
    }

    /// The engine to run, unless the options exclude each other.
    pub(crate) fn checked_engine(&self) -> Result<Engine, Error> {
        self.depth.map(limits::check_depth).transpose()?;
        let options =
            [(self.dump.is_some(), "--dump-queries"), (self.solver != SatSolver::Varisat, "--solver")];
        match self.engine.needing_sat(options.iter().find(|option| option.0).map(|option| option.1))? {
            Engine::Auto => Ok(Engine::Search),
            engine @ (Engine::Search | Engine::Sat | Engine::Ilp) => Ok(engine),
            _ => Err(Error::Usage("the engines of solve are auto, search, sat and ilp".into())),
        }
    }
}
