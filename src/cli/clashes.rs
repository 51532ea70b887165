//! Refuses a command whose output would replace one of its inputs, or another of its outputs.
//!
//! It looks at the parsed arguments of any command, and not at each command's own fields. So a new command is covered
//! if its outputs have the usual flags.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command};
use itertools::Itertools;
use pushfight::Error;

use super::picture::Picture;

/// The flags that name an output. `--proof` does so for `mate` alone. Every other path is an input.
const OUTPUTS: [&str; 4] = ["output", "certificate", "picture", "junit"];

/// As many symbolic links in a chain as Linux follows.
const MOST_LINKS: usize = 40;

struct NamedFile {
    /// The argument as a message gives it, such as `--certificate a.cert`.
    argument: String,
    identity: Identity,
    is_output: bool,
}

/// What stays the same however a plain file's path is spelt.
#[derive(PartialEq, Eq)]
enum Identity {
    /// The device and the inode.
    #[cfg(unix)]
    Inode(u64, u64),
    /// The path with no links in it, for a file that does not exist yet.
    Path(PathBuf),
}

pub(super) fn refuse(mut command: &Command, mut matches: &ArgMatches) -> Result<(), Error> {
    while let Some((name, inner)) = matches.subcommand() {
        command = command.find_subcommand(name).expect("the subcommand has been parsed");
        matches = inner;
    }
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
    let identity = match fs::metadata(path) {
        Ok(metadata) if !metadata.is_file() => return None,
        #[cfg(unix)]
        Ok(metadata) => {
            use std::os::unix::fs::MetadataExt;
            Identity::Inode(metadata.dev(), metadata.ino())
        }
        Err(_) if !is_output => return None,
        _ => Identity::Path(without_links(path)?),
    };
    Some(NamedFile { argument, identity, is_output })
}

fn without_links(path: &Path) -> Option<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let target = std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS).last()?;
    Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?))
}
