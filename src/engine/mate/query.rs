//! A mate question and its options.

use std::path::PathBuf;

use crate::backend::SatSolver;
use crate::engine::Engine;
use crate::game::MoveLimit;
use crate::runtime::Error;

/// The options of [`mate`](crate::mate).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MateQuery {
    pub(super) moves: MoveLimit,
    pub(super) fewest: bool,
    engine: Engine,
    pub(super) solver: SatSolver,
    pub(super) certify: bool,
    pub(super) proof: Option<PathBuf>,
}

impl MateQuery {
    /// Asks for any mate within this many moves.
    pub fn new(moves: MoveLimit) -> Self {
        Self {
            moves,
            fewest: false,
            engine: Engine::Auto,
            solver: SatSolver::Varisat,
            certify: false,
            proof: None,
        }
    }

    /// Asks for a mate with the fewest moves.
    pub fn fewest(self) -> Self {
        Self { fewest: true, ..self }
    }

    /// Uses this engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Uses the `sat` engine, on this solver.
    pub fn solver(self, solver: SatSolver) -> Self {
        Self { solver, ..self }
    }

    /// Uses the `sat` engine, and checks its refutation: of a "no", or of one move less than the fewest.
    pub fn certify(self) -> Self {
        Self { certify: true, ..self }
    }

    /// Uses the `sat` engine, and writes that refutation as DRAT. With nothing to refute, no file is written.
    pub fn proof(self, file: impl Into<PathBuf>) -> Self {
        Self { proof: Some(file.into()), ..self }
    }

    pub(super) fn wants_refutation(&self) -> bool {
        self.certify || self.proof.is_some()
    }

    /// The engine to run, unless the options exclude each other.
    pub(crate) fn checked_engine(&self) -> Result<Engine, Error> {
        let other_solver = self.solver != SatSolver::Varisat;
        let options =
            [(self.certify, "--certify"), (self.proof.is_some(), "--proof"), (other_solver, "--solver")];
        let engine =
            self.engine.needing_sat(options.iter().find(|option| option.0).map(|option| option.1))?;
        let unlimited = self.moves == MoveLimit::Unlimited;
        let fault = match engine {
            Engine::Bounds | Engine::External => "the engines of mate are auto, search, classes, sat and ilp",
            Engine::Classes if self.fewest => "the classes engine cannot find the fewest moves; use auto",
            Engine::Classes if !unlimited => {
                "the classes engine needs unlimited moves; add --moves unlimited"
            }
            Engine::Sat if self.wants_refutation() && other_solver => {
                "--certify and --proof use the built-in solver; for another's proof, run it on the CNF from `encode mate`"
            }
            Engine::Sat if self.wants_refutation() && unlimited && !self.fewest => {
                "a refutation is for a number of moves; give --moves K, or --fewest"
            }
            Engine::Auto if self.moves.cap() <= 2 => return Ok(Engine::Search),
            _ => return Ok(engine),
        };
        Err(Error::Usage(fault.into()))
    }
}
