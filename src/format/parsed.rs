//! A value read from text, with what the user should know about how it was read.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parsed<T> {
    pub(crate) value: T,
    /// Warnings for standard error. Each starts with the name of the source.
    pub(crate) notes: Vec<String>,
}
