//! How large a file for a solver is.

/// What a writer has counted in the file that it wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ProblemSize {
    /// The variables, or the columns of a linear program.
    pub(crate) variables: u64,
    /// The clauses, soft ones included; the rows of a linear program; or the gates of a circuit.
    pub(crate) constraints: u64,
}
