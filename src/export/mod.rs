//! Questions as files for outside solvers, and their solutions back as checked turns.
//!
//! [`Export`] writes one question, [`Batch`] a folder of them, and [`decode`] reads a solver's answer.

mod batch;
mod decode;
mod header;
mod opinion;
mod question;
mod relay;
#[cfg(test)]
mod tests;
mod write;

pub use batch::Batch;
pub use decode::{Decoded, decode, decode_files};
pub(crate) use decode::{from_sources, read_pair};
pub(crate) use question::ExportKind;
pub use question::{GameFormat, MateFormat};
pub use write::Export;
