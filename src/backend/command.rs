//! The command line of an outside solver.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::runtime::Error;
use crate::runtime::process::CommandLine;

pub(super) const PROBLEM: &str = "{}";
pub(super) const ANSWER: &str = "{model}";

/// The command line of an outside solver, split as a shell would but not run by one.
///
/// `{}` stands for the problem's file, which is otherwise the last argument. `{model}` stands for a file that the
/// solver writes its answer to; minisat and glucose are given one unasked. For an integer program, `cbc`, `glpsol`,
/// `highs` and `scip` are given all that they need to read it, solve it and write the solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand(CommandLine);

impl FromStr for SolverCommand {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self)
    }
}

impl fmt::Display for SolverCommand {
    /// The text that parses as this command.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl SolverCommand {
    /// Whether the program is one of the solvers of integer programs that are known by name.
    pub(crate) fn is_ilp_solver(&self) -> bool {
        ["cbc", "glpsol", "highs", "scip"].iter().any(|solver| self.is(solver))
    }

    pub(super) fn program(&self) -> &str {
        &self.0.program
    }

    /// Whether the program's file name starts with this solver's name.
    pub(super) fn is(&self, solver: &str) -> bool {
        let name = Path::new(self.program()).file_name().unwrap_or_default();
        name.to_string_lossy().to_ascii_lowercase().starts_with(solver)
    }

    pub(super) fn arguments(&self) -> impl Iterator<Item = &str> {
        self.0.arguments.iter().map(String::as_str)
    }

    pub(super) fn mentions(&self, text: &str) -> bool {
        self.arguments().any(|argument| argument.contains(text))
    }

    /// The command with more arguments around the user's, and with the files in place of their placeholders.
    pub(super) fn complete(
        &self,
        before: &[&str],
        after: &[&str],
        problem: &Path,
        answer: &Path,
    ) -> CommandLine {
        let fill = |word: &str| {
            word.replace(PROBLEM, &problem.to_string_lossy()).replace(ANSWER, &answer.to_string_lossy())
        };
        let arguments =
            before.iter().copied().chain(self.arguments()).chain(after.iter().copied()).map(fill).collect();
        CommandLine { program: self.0.program.clone(), arguments }
    }
}
