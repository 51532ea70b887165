//! `pushfight decode`.

use std::path::PathBuf;

use clap::Args;

use super::exit::Exit;
use crate::engine::Verdict;
use crate::export::decode::{Decoded, decode};
use crate::format::Source;
use crate::runtime::Error;

/// Turn an outside solver's output into a checked turn
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight encode mate .OX.....oxY....Oox.....OX. --format cnf -o mate.cnf
  cadical mate.cnf > mate.out
  pushfight decode mate.cnf mate.out")]
pub(super) struct Decode {
    /// The file that `encode` wrote
    encoding: PathBuf,
    /// What cadical, cryptominisat, minisat, depqbf, cbc or glpsol wrote for it; - for standard input
    #[arg(value_name = "SOLVER-OUTPUT")]
    output: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Decode {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        if [&self.encoding, &self.output].iter().all(|file| file.as_os_str() == "-") {
            return Err(Error::Usage("only one of the two files can be standard input".into()));
        }
        let Decoded { position, moves, depth, answer } =
            decode(&Source::read(&self.encoding)?, &Source::read(&self.output)?)?;
        let (mover, turns) = (position.mover(), depth.map(|depth| super::count(depth, "turn")));
        let summary = match (answer.verdict, turns) {
            (Verdict::Yes, Some(turns)) => format!("yes: {mover} wins within {turns} ({})", answer.engine),
            (Verdict::No, Some(turns)) => {
                format!("no: {mover} cannot force a win within {turns} ({})", answer.engine)
            }
            _ => super::mate::summary(&answer, mover, moves, false),
        };
        answer.note.iter().filter(|_| answer.verdict != Verdict::Unknown).for_each(super::note);
        super::print(|out| match self.json {
            true => writeln!(out, "{}", super::json(&answer)),
            false => writeln!(out, "{summary}")
                .and(answer.turn.iter().try_for_each(|turn| writeln!(out, "{turn}"))),
        })?;
        Ok(if answer.verdict == Verdict::Unknown { Exit::Unknown } else { Exit::Answered })
    }
}
