//! What a solver says about an integer program, in whichever form it wrote that.

use crate::encode::linear::Column;
use crate::format::Source;
use crate::runtime::InputError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    /// A solution that may not be the best.
    Feasible,
    Infeasible,
    /// cbc's "integer infeasible", which it also writes when its time limit ends preprocessing.
    Doubtful,
    /// The solver stopped early, or the file has no status. Any values may or may not be a solution.
    Open,
}

#[derive(Clone, Debug)]
pub(crate) struct SolutionFile {
    pub(crate) status: Status,
    /// The columns that are not listed are 0.
    pub(crate) values: Vec<(Column, f64)>,
}

impl SolutionFile {
    /// The columns whose values round to 1.
    pub(crate) fn set(&self) -> Vec<Column> {
        self.values.iter().filter(|(_, value)| *value > 0.5).map(|&(column, _)| column).collect()
    }
}

/// The number in a name such as `x7` or `r7`.
pub(super) fn numbered(name: &str, letter: char) -> Option<u32> {
    name.strip_prefix(letter)?.parse().ok().filter(|&number| number > 0)
}

/// Reads a column's value, which is a slice of the source. It may have a decimal comma.
pub(super) fn value(source: &Source, text: &str) -> Result<f64, InputError> {
    let value = text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| source.error_at(text, "expected a number"))
}
