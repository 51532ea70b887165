//! Questions as files for outside solvers, and their solutions back as checked turns.
//!
//! [`Export`] writes one question, [`Batch`] a folder of them, and [`decode`] reads a solver's answer.
//! [`decode_with_proof`] also checks the solver's proof of a "no".

mod batch;
mod clauses;
mod decode;
mod header;
mod opinion;
mod proof;
mod question;
mod relay;
#[cfg(test)]
mod tests;
mod write;

pub use batch::Batch;
pub use clauses::{MateEncoding, encode_mate};
pub use decode::{Decoded, decode, decode_files};
pub(crate) use decode::{from_sources, read_pair};
pub use proof::decode_with_proof;
pub(crate) use proof::{certify, read_with_proof};
pub(crate) use question::ExportKind;
pub use question::{GameFormat, MateFormat};
pub use write::Export;
