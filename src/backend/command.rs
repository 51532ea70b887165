//! The command line of an outside solver.

use std::path::Path;
use std::str::FromStr;

use crate::runtime::Error;

/// The command line of an outside SAT solver, split as a shell would but not run by one.
///
/// `{}` stands for the CNF file, which is otherwise the last argument. `{model}` stands for a file that the
/// solver writes its answer to; minisat and glucose are given one unasked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand {
    pub(super) program: String,
    pub(super) arguments: Vec<String>,
}

impl FromStr for SolverCommand {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unclosed = || Error::Usage("the solver command has a quote that is not closed".into());
        let mut words = shlex::split(text).ok_or_else(unclosed)?.into_iter();
        let program = words.next().ok_or_else(|| Error::Usage("the solver command is empty".into()))?;
        let mut arguments: Vec<String> = words.collect();
        if !arguments.iter().any(|argument| argument.contains("{}")) {
            arguments.push("{}".into());
            let name = Path::new(&program).file_name().unwrap_or_default().to_string_lossy();
            let named = arguments.iter().any(|argument| argument.contains("{model}"));
            if !named && ["minisat", "glucose"].iter().any(|solver| name.starts_with(solver)) {
                arguments.push("{model}".into());
            }
        }
        Ok(Self { program, arguments })
    }
}
