//! Answers a question with a chosen method, within a budget, and replays the witness.

pub mod analyse;
mod conflict;
mod mate;
mod method;
pub mod prove;
mod solve;
mod supervise;

pub(crate) use conflict::{Conflict, SolverOption};
pub(crate) use mate::replay as replay_mate;
pub use mate::{MateAnswer, MateQuery, Verdict, mate};
pub use method::Engine;
pub use solve::{SolveAnswer, SolveQuery, solve};
