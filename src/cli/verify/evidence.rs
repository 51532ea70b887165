//! What a failure leaves behind: a small input in a file, the command that repeats it, and a picture.

use std::fmt::Display;
use std::path::PathBuf;

use clap::Args;

use super::report::Row;
use crate::cli::picture::{self, Picture};
use crate::runtime::{Budget, Error, output};
use crate::verify::{Claim, Judge};

#[derive(Debug, Args)]
#[command(next_help_heading = "Files written")]
pub(super) struct Written {
    /// Draw the first failure, or else the first case, in this .svg or .html file
    #[arg(long, value_name = "FILE")]
    pub(super) picture: Option<Picture>,
    /// Save shrunk failures in this folder
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    failures: PathBuf,
}

/// The command that checks one input again, apart from that input.
pub(super) struct Repeat {
    command: String,
    /// The ending of an input's file.
    ending: &'static str,
    options: Vec<String>,
    /// A flag that only a saved input needs.
    flag_for_saved: Option<&'static str>,
}

impl Repeat {
    /// For a subcommand of `verify`.
    pub(super) fn new(command: &str, ending: &'static str) -> Self {
        Self { command: format!("verify {command}"), ending, options: Vec::new(), flag_for_saved: None }
    }

    /// For `test`. A shrunk input states nothing, so only the thorough test finds its fault.
    pub(super) fn test(is_thorough: bool) -> Self {
        const THOROUGH: &str = "--thorough";
        let options = is_thorough.then(|| THOROUGH.into()).into_iter().collect();
        Self {
            command: "test".into(),
            ending: "txt",
            options,
            flag_for_saved: (!is_thorough).then_some(THOROUGH),
        }
    }

    pub(super) fn command(&self) -> &str {
        &self.command
    }

    pub(super) fn with(mut self, flag: &str, value: Option<impl Display>) -> Self {
        self.options.extend(value.into_iter().flat_map(|value| [flag.to_owned(), value.to_string()]));
        self
    }

    pub(super) fn with_engines(self, engines: &[Judge]) -> Self {
        self.with("--engine", (!engines.is_empty()).then(|| itertools::join(engines, ",")))
    }

    pub(super) fn line(&self, arguments: &[String]) -> String {
        let words = arguments.iter().chain(&self.options);
        let quoted = words.map(|word| shlex::try_quote(word).map_or(word.clone(), Into::into));
        itertools::join([format!("pushfight {}", self.command)].into_iter().chain(quoted), " ")
    }
}

impl Written {
    /// Shrinks a failure, and saves it unless `arguments` name it already. Equal inputs share a file.
    pub(super) fn keep<C: Claim>(
        &self,
        claim: &C,
        input: &C::Input,
        arguments: &mut Option<Vec<String>>,
        row: &mut Row<C::Facts>,
        repeat: &Repeat,
        budget: impl Fn() -> Budget,
    ) -> Result<(), Error> {
        let text = match claim.shrink(input, &row.record, budget) {
            Some((smaller, record)) => {
                (row.record.exhibit, row.shrunk) = (record.exhibit, record.doubt);
                smaller.to_string()
            }
            None if arguments.is_some() => return Ok(()),
            None => input.to_string(),
        };
        let hash = xxhash_rust::xxh3::xxh3_64(text.as_bytes()) as u32;
        let file = self.failures.join(format!("failure-{hash:08x}.{}", repeat.ending));
        let text = row.input.insert(text);
        std::fs::create_dir_all(&self.failures).map_err(Error::io("create", &self.failures))?;
        output::write_file(&file, |out| out.write_all(text.as_bytes()))?;
        let name = row.file.insert(file.display().to_string()).clone();
        *arguments = Some([name].into_iter().chain(repeat.flag_for_saved.map(String::from)).collect());
        Ok(())
    }
}

pub(super) fn draw<F>(file: &Picture, rows: &[Row<F>]) -> Result<(), Error> {
    let row = rows.iter().find(|row| row.record.failed()).or(rows.first());
    let Some((row, exhibit)) = row.and_then(|row| Some((row, row.record.exhibit.as_ref()?))) else {
        crate::cli::note("no board was built, so there is no picture");
        return Ok(());
    };
    file.write(&format!("{}: {}", picture::title(&row.name), row.result()), &exhibit.0, &exhibit.1)
}
