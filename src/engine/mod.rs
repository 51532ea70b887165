//! Answers a question with a chosen method, within a budget, replays the witness, and has the evidence checked.

pub mod analyse;
mod basis;
mod checked;
mod conflict;
mod mate;
mod method;
pub mod prove;
mod solve;
mod supervise;
mod workings;

pub use basis::{Basis, Check};
pub use checked::{mate, solve};
pub use conflict::{Conflict, SolverOption};
pub(crate) use mate::replay as replay_mate;
pub use mate::{MateAnswer, MateQuery, Verdict};
pub use method::Engine;
pub(crate) use solve::oracle_probe;
pub use solve::{SolveAnswer, SolveQuery};
