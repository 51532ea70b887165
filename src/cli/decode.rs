//! `pushfight decode`.

use std::path::PathBuf;

use clap::Args;
use pushfight::export::{Decoded, SolverOutput};
use pushfight::{Error, Verdict};

use super::exit::Exit;
use super::options::Limits;
use super::progress::Progress;

/// Turn an outside solver's output into a checked turn
#[derive(Debug, Args)]
#[command(after_help = "\
An answer without a witness is put to the auto engine, for 5 seconds or the --timeout.

Example:
  pushfight encode mate .OX.....oxY....Oox.....OX. --format cnf -o mate.cnf
  cadical mate.cnf mate.drat > mate.out
  pushfight decode mate.cnf mate.out
  pushfight decode mate.cnf mate.out --proof mate.drat")]
pub(super) struct Decode {
    /// The file that `encode` wrote
    encoding: PathBuf,
    /// What a SAT, MaxSAT, pseudo-Boolean, QBF or ILP solver wrote for it; - for standard input
    #[arg(value_name = "SOLVER-OUTPUT")]
    output: PathBuf,
    /// Check this DRAT or LRAT proof of a "no" for a CNF export, as text or binary; exit 1 unless it refutes the export
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

impl Decode {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        // Both are read before the clock starts, as a solver may still be writing to a pipe.
        let output = SolverOutput::read(&self.encoding, &self.output, self.proof.as_deref())?;
        let budget = self.limits.question(&self.limits.start());
        let progress = Progress::start(None, &budget);
        let decoded = output.decode(&budget)?;
        drop(progress);
        let answer = &decoded.answer;
        answer.note.iter().filter(|_| answer.verdict != Verdict::Unknown).for_each(super::note);
        super::print(|out| match self.json {
            true => writeln!(out, "{}", super::json(&decoded)),
            false => writeln!(out, "{}", summary(&decoded))
                .and(answer.turn.iter().try_for_each(|turn| writeln!(out, "{turn}"))),
        })?;
        Ok(if answer.verdict == Verdict::Unknown { Exit::Unknown } else { Exit::Answered })
    }
}

fn summary(Decoded { position, moves, depth, answer, confirmed, .. }: &Decoded) -> String {
    let mover = position.mover();
    let turns = depth.map(|depth| super::count(depth, "turn"));
    let said = match (answer.verdict, turns) {
        (Verdict::Yes, Some(turns)) => format!("yes: {mover} wins within {turns} ({})", answer.engine),
        (Verdict::No, Some(turns)) => {
            format!("no: {mover} cannot force a win within {turns} ({})", answer.engine)
        }
        _ => super::mate::summary(answer, mover, *moves, false),
    };
    match confirmed {
        Some(true) => said + "; confirmed by auto",
        Some(false) if answer.certified.is_none() => said + "; trusted, as auto did not settle it in time",
        _ => said,
    }
}
