//! Questions as files for outside solvers, and their solutions back as checked turns.
//!
//! [`Export`] writes one question, [`Batch`] a folder of them, and [`decode`] reads a solver's answer.
//! [`SolverOutput`] can also check the solver's proof of a "no".

mod batch;
mod clauses;
mod decode;
mod header;
mod manifest;
mod opinion;
mod output;
mod proof;
mod question;
mod relay;
#[cfg(test)]
mod tests;
mod write;

pub use batch::Batch;
pub use clauses::{MateEncoding, encode_mate};
pub use decode::{Decoded, decode, decode_files};
pub use output::SolverOutput;
pub use question::{ExportKind, GameFormat, MateFormat};
pub use write::Export;
