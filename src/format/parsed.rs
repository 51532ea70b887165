//! A value read from text, with what the user should know about how it was read.

/// A value read from a file, with notes on what was skipped or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What the file holds.
    pub value: T,
    /// Warnings for the user. Each starts with the file's name.
    pub notes: Vec<String>,
}
