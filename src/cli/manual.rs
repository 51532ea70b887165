//! `pushfight completions` and `pushfight man`.

use std::io::{self, Write};

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use pushfight::Error;

use super::Arguments;
use super::exit::Exit;

/// Print a completion script for a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight completions bash > pushfight.bash")]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "pushfight", &mut script);
        super::print(|out| out.write_all(&script)).map(|()| Exit::Answered)
    }
}

/// Print the man page
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight man > pushfight.1")]
pub(super) struct Man {}

impl Man {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let mut command = Arguments::command().disable_help_subcommand(true);
        command.build();
        let page = clap_mangen::Man::new(command.clone());
        super::print(|out| {
            page.render_title(out)?;
            page.render_name_section(out)?;
            page.render_synopsis_section(out)?;
            page.render_options_section(out)?;
            describe(&command, out)?;
            page.render_version_section(out)
        })
        .map(|()| Exit::Answered)
    }
}

/// Writes a section for each command with no subcommands, and then the examples, all in one page.
fn describe(command: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    let mut text = Vec::new();
    if command.has_subcommands() {
        command.get_subcommands().try_for_each(|inner| describe(inner, out))?;
    } else {
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
    }
    let name = command.get_bin_name().unwrap_or(command.get_name());
    if !text.is_empty() || !name.contains(' ') {
        writeln!(out, ".SH \"{}\"", if text.is_empty() { "NOTES".into() } else { name.to_uppercase() })?;
        write!(out, "{}", String::from_utf8_lossy(&text).replace(".SH ", ".SS "))?;
        let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        writeln!(out, ".PP\n.nf\n{}\n.fi", examples.replace('-', "\\-"))?;
    }
    Ok(())
}
