//! The command line: arguments in, results out. It is public only for the binary, and is no part of the API.

#![allow(unreachable_patterns, reason = "seen from outside the library, its enums may gain variants")]

mod analyse;
mod batch;
mod check;
mod clashes;
mod conflict;
mod decode;
mod encode;
mod exit;
mod gadget;
mod generate;
mod manual;
mod mate;
mod options;
mod picture;
mod play;
mod progress;
mod reduce;
mod setups;
mod show;
mod signals;
mod solve;
mod table;
mod table_choice;
mod verify;
mod watchdog;

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use pushfight::process::Pipe;
use pushfight::{Error, files, process};

use self::exit::Exit;

/// Exact, cross-checked answers about generalized Push Fight
#[derive(Debug, Parser)]
#[command(
    name = "pushfight",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  pushfight mate .OX.....oxY....Oox.....OX.

Exit codes: 0 answered or verified, 1 a check failed, 2 bad input, 3 no answer in the time or memory given."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Mate(mate::Mate),
    Solve(solve::Solve),
    #[command(subcommand)]
    Reduce(reduce::Reduce),
    #[command(subcommand)]
    Verify(verify::Verify),
    Test(verify::Test),
    #[command(subcommand)]
    Encode(encode::Encode),
    Decode(decode::Decode),
    Show(show::Show),
    Check(check::Check),
    Generate(generate::Generate),
    Gadget(gadget::Gadget),
    Table(table::Table),
    Setups(setups::Setups),
    Analyse(analyse::Analyse),
    Play(play::Play),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Runs the command in the process's arguments.
pub fn run() -> ExitCode {
    let mut parser = Arguments::command();
    let matches = parser.get_matches_mut();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    watchdog::note_launch();
    signals::catch();
    let (command, matches) = innermost(&parser, &matches);
    options::guard_memory(matches);
    let result = clashes::refuse(command, matches).and_then(|()| dispatch(arguments.command));
    process::clean_up();
    result.unwrap_or_else(|error| Exit::report(&error)).into()
}

/// The subcommand that is run, with its arguments.
fn innermost<'a>(command: &'a clap::Command, matches: &'a ArgMatches) -> (&'a clap::Command, &'a ArgMatches) {
    match matches.subcommand() {
        Some((name, inner)) => innermost(command.find_subcommand(name).expect("it has been parsed"), inner),
        None => (command, matches),
    }
}

fn dispatch(command: Command) -> Result<Exit, Error> {
    match command {
        Command::Mate(command) => command.run(),
        Command::Solve(command) => command.run(),
        Command::Reduce(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Test(command) => command.run(),
        Command::Encode(command) => command.run(),
        Command::Decode(command) => command.run(),
        Command::Show(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Gadget(command) => command.run(),
        Command::Table(command) => command.run(),
        Command::Setups(command) => command.run(),
        Command::Analyse(command) => command.run(),
        Command::Play(command) => command.run(),
        Command::Completions(command) => command.run(),
        Command::Man(command) => command.run(),
    }
}

/// Writes a remark to standard error. If that is closed, there is nobody to tell.
fn note(text: impl std::fmt::Display) {
    let _ = writeln!(Pipe::new(anstream::stderr()), "note: {text}");
}

/// Writes results to standard output. Colours reach it only on a terminal, and not under `NO_COLOR`.
fn print(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Error> {
    let stdout: Box<dyn Write> = match anstream::AutoStream::choice(&std::io::stdout()) {
        anstream::ColorChoice::Never => Box::new(anstream::StripStream::new(std::io::stdout().lock())),
        _ => Box::new(anstream::stdout().lock()),
    };
    let mut out = std::io::BufWriter::with_capacity(1 << 16, Pipe::new(stdout));
    is_still_read(write(&mut out).and_then(|()| out.flush())).map(drop)
}

/// Writes text that has no colours to standard output, and says whether anyone still reads.
fn print_plain(text: &str) -> Result<bool, Error> {
    let mut out = Pipe::new(std::io::stdout().lock());
    is_still_read(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// A reader that closes the pipe has all that it wanted, so that is no error.
fn is_still_read(written: std::io::Result<()>) -> Result<bool, Error> {
    match written {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).map_err(Error::io("write", "standard output".as_ref())),
    }
}

/// Writes to a file, whole or not at all, or to standard output if there is none or it is `-`.
fn save(
    file: Option<&std::path::Path>,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<(), Error> {
    match file.filter(|file| file.as_os_str() != "-") {
        Some(file) => files::write_file(file, write),
        None => print(write),
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("answers have only text keys")
}

/// `1 move`, `2 moves`.
fn count(number: impl Into<u64>, noun: &str) -> impl std::fmt::Display {
    let number = number.into();
    std::fmt::from_fn(move |f| write!(f, "{number} {noun}{}", if number == 1 { "" } else { "s" }))
}
