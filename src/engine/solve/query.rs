//! A game question and its options.

use std::path::PathBuf;

use crate::backend::SatSolver;
use crate::direct::tablebase::Table;
use crate::engine::conflict::{Conflict, SolverOption, engine_for};
use crate::engine::{Check, Engine};
use crate::game::MoveLimit;
use crate::runtime::{Error, limits};

/// The options of [`solve`](crate::solve).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolveQuery {
    pub(in crate::engine) moves: MoveLimit,
    pub(in crate::engine) depth: Option<u32>,
    pub(in crate::engine) check: Check,
    engine: Engine,
    pub(super) solver: SatSolver,
    pub(super) dump: Option<PathBuf>,
    pub(super) table: Option<Table>,
}

impl SolveQuery {
    /// Asks who wins with this many moves a turn, however long it takes them.
    pub fn new(moves: MoveLimit) -> Self {
        Self {
            moves,
            depth: None,
            check: Check::default(),
            engine: Engine::Auto,
            solver: SatSolver::Varisat,
            dump: None,
            table: None,
        }
    }

    /// Asks only about wins within this many of the winner's turns, and for the least such depth.
    pub fn depth(self, depth: u32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Uses this engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Gives these answers to the checker. The default is [`Check::Quick`].
    pub fn check(self, check: Check) -> Self {
        Self { check, ..self }
    }

    /// Uses this solver: for the `ilp` engine if that is chosen, and otherwise for `sat`.
    pub fn solver(self, solver: SatSolver) -> Self {
        Self { solver, ..self }
    }

    /// Uses the `sat` engine, and saves each of its queries in this folder as CNF.
    pub fn dump_queries(self, folder: impl Into<PathBuf>) -> Self {
        Self { dump: Some(folder.into()), ..self }
    }

    /// Looks the answer up in this table, which must be for the position's board, pieces and limit on moves.
    /// The depth is then the least, and both sides play their best in the line.
    pub fn table(self, table: Table) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Whether any method may answer.
    pub(super) fn is_auto(&self) -> bool {
        self.engine == Engine::Auto && self.checked_engine() == Ok(Engine::Search)
    }

    /// The options that exclude each other, if some do.
    pub fn conflict(&self) -> Option<Conflict> {
        self.checked_engine().err()
    }

    /// Fails if a depth is above the limit that every question about a game has.
    pub fn check_depth(depth: u32) -> Result<(), Error> {
        limits::check_depth(depth)
    }

    /// The engine to run, unless the options exclude each other.
    pub(super) fn checked_engine(&self) -> Result<Engine, Conflict> {
        let options = [
            (self.dump.is_some(), SolverOption::DumpQueries),
            (self.solver != SatSolver::Varisat, SolverOption::OutsideSolver),
        ];
        match engine_for(self.engine, &options)? {
            Engine::Auto | Engine::Table if self.table.is_some() => Ok(Engine::Table),
            engine if self.table.is_some() => Err(Conflict::TableWithEngine(engine)),
            Engine::Auto => Ok(Engine::Search),
            engine @ (Engine::Search | Engine::Sat | Engine::Ilp) => Ok(engine),
            _ => Err(Conflict::NoGameEngine),
        }
    }
}
