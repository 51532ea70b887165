//! Exact, cross-checked answers about generalized Push Fight.
//!
//! ```
//! use pushfight::game::{MoveLimit, Position};
//! use pushfight::{Budget, Engine, MateQuery, Verdict};
//!
//! // A white king and pawn, and a black pawn at the open end of a row.
//! let position: Position = "#.O.o.x".parse()?;
//! for engine in [Engine::Search, Engine::Sat, Engine::Ilp] {
//!     let query = MateQuery::new(MoveLimit::Unlimited).fewest().engine(engine);
//!     let answer = pushfight::mate(&position, &query, &Budget::default())?;
//!     assert_eq!((answer.verdict, answer.moves()), (Verdict::Yes, Some(2)));
//! }
//! # Ok::<(), pushfight::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | read a position, and play turns on it | [`format::Instance`], [`game`] |
//! | build a position, and list its turns | [`game::Setup`], [`game::Position::turns`] |
//! | answer many questions side by side | [`map_in_order`] |
//! | limit, watch or cancel the work | [`Budget`] |
//! | ask for a mate in this turn | [`mate`] |
//! | ask who wins | [`solve`] |
//! | choose which answers are checked, and see what one rests on | [`Check`], [`Basis`] |
//! | write a certificate of an answer, and check one | [`prove`], [`certificate`] |
//! | write a question for an outside solver, and read its answer | [`export`] |
//! | build the boards of the paper's reductions | [`reduce`] |
//! | check a reduction or the engines, and make families of positions | [`verify`] |
//! | check, describe or find a gadget | [`gadget`] |
//! | solve a whole game | [`table`] |
//! | value every turn, or review a game | [`analyse`] |
//! | draw a position or a line | [`render`] |
//! | check an answer on a small position | [`brute`] |
//! | test billions of small positions for a mate | [`Kernel`] |
//!
//! The folder `examples` has a short program for each first step: `list_turns`, `play_out`, `cancel`, `own_solver` and
//! `sweep_reduction`. Every fault converts into [`Error`] with `?`. A question that runs out of budget is no fault: its
//! result is an [`Outcome`] that says why it [stopped](Stop), and [`Outcome::known`] turns that into an error.
//!
//! The feature `play` adds a module of that name, which serves a page to play on. The default feature `cli` adds
//! that and the `pushfight` command. Turn it off to build without the command line's crates.

// The command line names the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as pushfight;

mod backend;
#[cfg(test)]
#[path = "../tests/boards/mod.rs"]
mod boards;
pub mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod direct;
mod encode;
mod engine;
pub mod export;
pub mod format;
pub mod gadget;
pub mod game;
#[cfg(feature = "play")]
pub mod play;
pub mod reduce;
pub mod render;
mod runtime;
pub mod verify;

pub use backend::{SatSolver, SolverCommand};
pub use direct::kernel::{Kernel, Masks};
#[doc(hidden)]
pub use direct::search::fitting;
pub use direct::tablebase as table;
pub use engine::{
    Basis, Check, Conflict, Engine, MateAnswer, MateQuery, SolveAnswer, SolveQuery, SolverOption, Verdict,
    mate, solve,
};
pub use engine::{analyse, prove};
pub use export::{Export, MateFormat};
pub use game::{Value, brute};
pub use runtime::{Budget, Crowd, CrowdMember, Error, InputError, Outcome, Shard, Stop, map_in_order};

/// The names of files, and output files that appear whole or not at all. Those are compressed if their names end in
/// `.gz`, `.xz` or `.bz2`.
pub mod files {
    pub use crate::runtime::compress::input_name;
    pub use crate::runtime::identity::FileIdentity;
    pub use crate::runtime::output::{Draft, checked_ending, ending, write_file};
}

/// For a program that handles signals: the library's outside programs, temporary files and waits for pipes.
pub mod process {
    pub use crate::runtime::memory::has_allocation_limit;
    pub use crate::runtime::pipe::{Pipe, longest_wait};
    pub use crate::runtime::process::leftovers::clean_up;
    #[cfg(unix)]
    pub use crate::runtime::process::leftovers::while_paused;
}
