//! Options of a query that exclude each other. They are typed, so that the command line can name its flags.

use super::Engine;
use crate::runtime::Error;

/// An option that only an engine with a solver has a use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverOption {
    /// [`MateQuery::certify`](super::MateQuery::certify).
    #[error("a checked refutation")]
    Certify,
    /// [`MateQuery::proof`](super::MateQuery::proof).
    #[error("a written refutation")]
    Proof,
    /// [`SolveQuery::dump_queries`](super::SolveQuery::dump_queries).
    #[error("saving queries")]
    DumpQueries,
    /// A solver other than the built-in one.
    #[error("an outside solver")]
    OutsideSolver,
}

impl SolverOption {
    /// The engines that can serve it, in words.
    pub fn engines(self) -> &'static str {
        if self == Self::OutsideSolver { "sat or ilp" } else { "sat" }
    }
}

/// Options of a query that exclude each other. Asking such a query is an [`Error::Usage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Conflict {
    /// The option is set, and the chosen engine has no use for it.
    #[error("{0} needs the {engines} engine, not {1}", engines = .0.engines())]
    WrongEngine(SolverOption, Engine),
    /// The chosen engine answers no mate question.
    #[error("the engines of mate are auto, search, classes, bounds, sat and ilp")]
    NoMateEngine,
    /// The chosen engine solves no game.
    #[error("the engines of solve are auto, search, sat and ilp")]
    NoGameEngine,
    /// Both a table and an engine are chosen.
    #[error("a table is looked up, and has no use for the {0} engine")]
    TableWithEngine(Engine),
    /// `classes` is asked for the fewest moves.
    #[error("the classes engine cannot find the fewest moves; use auto")]
    ClassesForFewest,
    /// `classes` is given a limit on moves.
    #[error("the classes engine needs unlimited moves")]
    ClassesWithLimit,
    /// A refutation is asked of an outside solver.
    #[error("a refutation needs the built-in solver; for another's proof, run it on the exported CNF")]
    OutsideRefutation,
    /// A refutation is asked for, with no limit on moves.
    #[error("a refutation is for a number of moves; give a limit, or ask for the fewest")]
    UnlimitedRefutation,
}

impl From<Conflict> for Error {
    fn from(conflict: Conflict) -> Self {
        Self::Usage(conflict.to_string())
    }
}

/// The engine to run, given the options that are set. With any of them, `auto` means `sat`.
pub(super) fn engine_for(asked: Engine, options: &[(bool, SolverOption)]) -> Result<Engine, Conflict> {
    let mut set = options.iter().filter(|(is_set, _)| *is_set);
    set.try_fold(asked, |engine, &(_, option)| match (engine, option) {
        (Engine::Auto | Engine::Sat, _) => Ok(Engine::Sat),
        (Engine::Ilp, SolverOption::OutsideSolver) => Ok(Engine::Ilp),
        _ => Err(Conflict::WrongEngine(option, engine)),
    })
}
