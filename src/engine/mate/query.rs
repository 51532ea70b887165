//! A mate question and its options.

use std::path::PathBuf;

use crate::backend::SatSolver;
use crate::engine::conflict::{Conflict, SolverOption, engine_for};
use crate::engine::{Check, Engine};
use crate::game::MoveLimit;

/// The options of [`mate`](crate::mate).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MateQuery {
    pub(in crate::engine) moves: MoveLimit,
    pub(in crate::engine) fewest: bool,
    pub(in crate::engine) check: Check,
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
            check: Check::default(),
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

    /// Gives these answers to the checker. The default is [`Check::Quick`].
    pub fn check(self, check: Check) -> Self {
        Self { check, ..self }
    }

    /// Uses this solver: for the `ilp` engine if that is chosen, and otherwise for `sat`.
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

    /// The options that exclude each other, if some do.
    pub fn conflict(&self) -> Option<Conflict> {
        self.checked_engine().err()
    }

    /// The engine to run, unless the options exclude each other.
    pub(super) fn checked_engine(&self) -> Result<Engine, Conflict> {
        let outside = self.solver != SatSolver::Varisat;
        let unlimited = self.moves == MoveLimit::Unlimited;
        let options = [
            (self.certify, SolverOption::Certify),
            (self.proof.is_some(), SolverOption::Proof),
            (outside, SolverOption::OutsideSolver),
        ];
        match engine_for(self.engine, &options)? {
            Engine::Classes if self.fewest => Err(Conflict::ClassesForFewest),
            Engine::Classes if !unlimited => Err(Conflict::ClassesWithLimit),
            Engine::Sat if self.wants_refutation() && outside => Err(Conflict::OutsideRefutation),
            Engine::Sat if self.wants_refutation() && unlimited && !self.fewest => {
                Err(Conflict::UnlimitedRefutation)
            }
            Engine::Auto if self.moves.cap() <= 2 => Ok(Engine::Search),
            engine @ (Engine::Auto
            | Engine::Search
            | Engine::Classes
            | Engine::Bounds
            | Engine::Sat
            | Engine::Ilp) => Ok(engine),
            _ => Err(Conflict::NoMateEngine),
        }
    }
}
