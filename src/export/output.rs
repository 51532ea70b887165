//! An export and a solver's output, read from their files but not yet judged.

use std::path::{Path, PathBuf};

use super::decode::{Decoded, from_sources, read_pair};
use super::proof;
use crate::format::Source;
use crate::runtime::{Budget, Error};

/// What a solver wrote for an export. Reading it takes no budget, as the solver may still be writing to a pipe.
///
/// ```
/// use pushfight::Verdict;
/// use pushfight::export::SolverOutput;
///
/// let [export, output, proof] = ["cnf", "out", "drat"].map(|end| format!("tests/fixtures/proofs/no.{end}"));
/// let decoded = SolverOutput::read(export, output, Some(proof.as_ref()))?.decode(&Default::default())?;
/// assert_eq!((decoded.answer.verdict, decoded.answer.certified), (Verdict::No, Some(true)));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub struct SolverOutput {
    export: Source,
    output: Source,
    proof: Option<PathBuf>,
}

impl SolverOutput {
    /// Reads the export and the output. Any file may be compressed, and one may be `-` for standard input.
    ///
    /// `proof` is the solver's proof that a CNF export has no model, in DRAT or LRAT, as text or binary.
    pub fn read(
        export: impl AsRef<Path>,
        output: impl AsRef<Path>,
        proof: Option<&Path>,
    ) -> Result<Self, Error> {
        let standard_input = Path::new("-");
        if proof == Some(standard_input) && [export.as_ref(), output.as_ref()].contains(&standard_input) {
            return Err(Error::Usage("only one of the three files can be standard input".into()));
        }
        let (export, output) = read_pair(export.as_ref(), output.as_ref())?;
        Ok(Self { export, output, proof: proof.map(Into::into) })
    }

    /// Judges the output, as [`decode`](super::decode()) does.
    ///
    /// If a proof refutes the export, the answer is "no", and its field `certified` is true. If the budget ends first,
    /// the answer is unknown. Any other proof is [`Error::Rejected`], and so is an export with a clause that does not
    /// belong to its question.
    pub fn decode(&self, budget: &Budget) -> Result<Decoded, Error> {
        match &self.proof {
            Some(proof) => proof::certify(&self.export, &self.output, proof, budget),
            None => from_sources(&self.export, &self.output, budget),
        }
    }
}
