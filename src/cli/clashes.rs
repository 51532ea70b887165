//! Refuses a command whose output would replace one of its inputs, or another of its outputs.
//!
//! It looks at the parsed arguments of any command, and not at each command's own fields. So a new command is covered
//! if its outputs have the usual flags.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command};
use itertools::Itertools;
use pushfight::Error;
use pushfight::files::FileIdentity;

use super::picture::Picture;

/// The flags that name an output. `--proof` does so for `mate` alone. Every other path is an input.
const OUTPUTS: [&str; 5] = ["output", "diagram", "certificate", "picture", "junit"];

struct NamedFile {
    /// The argument as a message gives it, such as `--certificate a.cert`.
    argument: String,
    identity: FileIdentity,
    is_output: bool,
}

/// `command` is the innermost subcommand.
pub(super) fn refuse(command: &Command, matches: &ArgMatches) -> Result<(), Error> {
    // It reads all of its position first, so that a turn can be played in place.
    if command.get_name() == "show" {
        return Ok(());
    }
    let mut files =
        command.get_arguments().flat_map(|argument| named_files(command, argument, matches)).collect_vec();
    if let (Ok(Some(_)), Ok(Some(folder))) =
        (matches.try_get_one::<PathBuf>("batch"), matches.try_get_one::<PathBuf>("output"))
    {
        files.extend(named_file("its manifest".into(), &folder.join("manifest.tsv"), true));
    }
    for output in files.iter().filter(|file| file.is_output) {
        if let Some(other) =
            files.iter().find(|&other| !std::ptr::eq(other, output) && other.identity == output.identity)
        {
            let role = if other.is_output { "output" } else { "input" };
            let cause = format!(
                "{} would replace the {role} {}; choose another name",
                output.argument, other.argument
            );
            return Err(Error::Usage(cause));
        }
    }
    Ok(())
}

fn named_files(command: &Command, argument: &Arg, matches: &ArgMatches) -> Vec<NamedFile> {
    let id = argument.get_id().as_str();
    let paths =
        matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten().map(PathBuf::as_path);
    let picture = matches.try_get_one::<Picture>(id).ok().flatten().map(Picture::path);
    let flag = argument.get_long();
    let is_output =
        flag.is_some_and(|flag| OUTPUTS.contains(&flag) || (flag, command.get_name()) == ("proof", "mate"));
    let prefix = flag.map_or(String::new(), |flag| format!("--{flag} "));
    paths
        .chain(picture)
        .filter_map(|path| named_file(format!("{prefix}{}", path.display()), path, is_output))
        .collect()
}

/// It is `None` for what cannot be replaced: a folder, a pipe, a device, or an input that is no file.
fn named_file(argument: String, path: &Path, is_output: bool) -> Option<NamedFile> {
    let path = match path.to_str() {
        Some("-") if is_output => return None,
        // The shell may have opened a file as standard input.
        Some("-") => Path::new("/dev/stdin"),
        _ => path,
    };
    let identity = FileIdentity::of(path).filter(|_| is_output || path.exists())?;
    Some(NamedFile { argument, identity, is_output })
}
