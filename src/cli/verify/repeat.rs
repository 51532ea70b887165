//! The command that checks a failed case again.

use std::fmt::Display;
use std::path::Path;

use pushfight::verify::{Judge, Rerun};

/// A command with the options that it was given, apart from its inputs.
#[derive(Clone)]
pub(super) struct Repeat {
    command: String,
    options: Vec<String>,
    /// Options that only the user's own file needs, and those that only a saved input needs.
    for_original: Vec<String>,
    for_saved: Vec<String>,
}

impl Repeat {
    /// For a command such as `verify q3sat`.
    pub(super) fn new(command: &str) -> Self {
        Self { command: command.into(), options: Vec::new(), for_original: Vec::new(), for_saved: Vec::new() }
    }

    pub(super) fn command(&self) -> String {
        format!("pushfight {}", self.command)
    }

    pub(super) fn with(mut self, flag: &str, value: Option<impl Display>) -> Self {
        self.options.extend(value.into_iter().flat_map(|value| [flag.to_owned(), value.to_string()]));
        self
    }

    /// Each flag comes with its value, if it takes one.
    pub(super) fn with_all(mut self, flags: Vec<(&str, Option<String>)>) -> Self {
        self.options
            .extend(flags.into_iter().flat_map(|(flag, value)| [flag.to_owned()].into_iter().chain(value)));
        self
    }

    pub(super) fn with_engines(self, engines: &[Judge]) -> Self {
        self.with("--engine", (!engines.is_empty()).then(|| itertools::join(engines, ",")))
    }

    pub(super) fn with_options_for_original(self, for_original: Vec<String>) -> Self {
        Self { for_original, ..self }
    }

    pub(super) fn with_options_for_saved(self, for_saved: Vec<String>) -> Self {
        Self { for_saved, ..self }
    }

    pub(super) fn line(&self, rerun: &Rerun) -> String {
        let input = match rerun {
            Rerun::File { path, problem, .. } => {
                let problem = problem.iter().flat_map(|number| ["--problem".into(), number.to_string()]);
                [argument(path)].into_iter().chain(problem).chain(self.for_original.clone()).collect()
            }
            Rerun::Saved(path) => [vec![argument(path)], self.for_saved.clone()].concat(),
            Rerun::Squares(squares) => vec!["--squares".into(), squares.to_string()],
            _ => Vec::new(),
        };
        let words = input.iter().chain(&self.options);
        let quoted = words.map(|word| shlex::try_quote(word).map_or(word.clone(), Into::into));
        itertools::join([self.command()].into_iter().chain(quoted), " ")
    }
}

/// A file's name in a form that is not taken for a flag.
fn argument(path: &Path) -> String {
    let name = path.display().to_string();
    if name.starts_with('-') && name != "-" && path.exists() { format!("./{name}") } else { name }
}
