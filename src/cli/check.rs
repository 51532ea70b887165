//! `pushfight check`, and the options with which `mate` and `solve` check their answers and write certificates.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itertools::Itertools;
use pushfight::certificate::{self, Assertion, Inspection, Premise, Validity};
use pushfight::files::{self, Draft};
use pushfight::game::MoveLimit;
use pushfight::prove::Prover;
use pushfight::{Budget, Error, Stop};
use serde::Serialize;

use super::batch::Printable;
use super::exit::Exit;
use super::options::Limits;
use super::progress::Progress;

/// Does a certificate prove its claim?
#[derive(Debug, Args)]
#[command(after_help = "\
The exit code is 0 if the evidence proves the claim, 1 if it does not, 2 if the file is no certificate, and 3 if time
or memory ran out.

Example:
  pushfight solve instances/games/win-in-3.pf --depth 3 --certificate win.cert
  pushfight check win.cert")]
pub(super) struct Check {
    /// Certificates, which may be compressed; - for standard input
    #[arg(required = true, value_name = "CERTIFICATE")]
    files: Vec<PathBuf>,
    /// Print JSON, one object for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

/// The JSON for one file.
#[derive(Default, Serialize)]
struct CheckedFile<'a> {
    file: String,
    /// Null if the budget ran out.
    valid: Option<bool>,
    claim: Option<Assertion>,
    trusts: &'a [Premise],
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<MoveLimit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Check {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let run = self.limits.start();
        let mut worst = Exit::Answered;
        for file in &self.files {
            if run.is_interrupted() {
                return Ok(worst.max(Exit::Unknown));
            }
            let budget = self.limits.question(&run);
            let progress = Progress::start(None, &budget);
            let result = certificate::check_file(file, &budget);
            drop(progress);
            worst = worst.max(match result.as_ref().map(|inspection| &inspection.validity) {
                Ok(Validity::Valid(_)) => Exit::Answered,
                Ok(Validity::Invalid(_)) => Exit::Failed,
                Ok(Validity::Unknown(_)) => Exit::Unknown,
                Err(error) => Exit::report(error),
            });
            super::print(|out| match &result {
                _ if self.json => writeln!(out, "{}", super::json(&CheckedFile::new(file, &result))),
                Ok(inspection) => writeln!(out, "{}: {}", file.display(), summary(inspection)),
                Err(_) => Ok(()),
            })?;
        }
        Ok(worst)
    }
}

impl<'a> CheckedFile<'a> {
    fn new(file: &Path, result: &'a Result<Inspection, Error>) -> Self {
        let row = Self { file: file.display().to_string(), valid: Some(false), ..Self::default() };
        let Inspection { statement, validity, .. } = match result {
            Ok(inspection) => inspection,
            Err(error) => return Self { error: Some(error.headline()), ..row },
        };
        let row = Self { claim: Some(statement.claim), moves: Some(statement.moves), ..row };
        match validity {
            Validity::Valid(trusts) => Self { valid: Some(true), trusts, ..row },
            Validity::Invalid(reason) => Self { reason: Some(reason.as_str().into()), ..row },
            Validity::Unknown(stop) => Self { valid: None, reason: serde_json::to_value(stop).ok(), ..row },
        }
    }
}

fn summary(Inspection { statement, validity, .. }: &Inspection) -> String {
    let position = &statement.position;
    let board = statement.position.board();
    let limit = match (statement.claim, statement.moves) {
        (Assertion::Fewest(_), _) => String::new(),
        (_, MoveLimit::Unlimited) => ", with any number of moves".into(),
        (_, MoveLimit::AtMost(moves)) => format!(", with up to {}", super::count(moves, "move")),
    };
    let squares = super::count(board.area() as u64, "square");
    let claim = format!("`{}` for {} on {squares}{limit}", statement.claim, position.mover());
    match validity {
        Validity::Valid(trusts) => format!("valid: {claim}; trusts {}", trusts.iter().join(", ")),
        Validity::Invalid(reason) => format!("invalid: {claim}, is not proved: {reason}"),
        Validity::Unknown(stop) => format!("unknown: {stop} while checking {claim}"),
    }
}

#[derive(Debug, Args)]
pub(super) struct CheckChoice {
    /// Which answers go to the checker before they are printed
    #[arg(long, value_name = "WHEN", value_enum, default_value_t, ignore_case = true)]
    check: When,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum When {
    /// Every answer; the exit code is 3 if the check does not fit the limits
    Always,
    /// One that a bound settled, for a second or as long again as the answer took
    #[default]
    Quick,
    /// None
    Never,
}

impl CheckChoice {
    pub(super) fn check(&self) -> pushfight::Check {
        match self.check {
            When::Always => pushfight::Check::Always,
            When::Quick => pushfight::Check::Quick,
            When::Never => pushfight::Check::Never,
        }
    }

    /// Whether an answer will do, given why its check did not finish, if it did not.
    pub(super) fn is_met(&self, unchecked: Option<Stop>) -> bool {
        unchecked.is_none() || self.check != When::Always
    }

    /// What to tell the user about an answer whose check did not finish.
    pub(super) fn note(&self, unchecked: Option<Stop>) -> Option<String> {
        let stop = unchecked?;
        let is_hurried = self.check == When::Quick && stop == Stop::Timeout;
        let remedy = if is_hurried { "; --check always gives it longer" } else { "" };
        Some(format!("the answer is left to the engine, as its check did not finish: {stop}{remedy}"))
    }
}

#[derive(Debug, Args)]
pub(super) struct CertificateFile {
    /// Write a certificate of the answer, for `check`; compressed if the name ends in .gz
    #[arg(long, value_name = "FILE", conflicts_with = "batch")]
    certificate: Option<PathBuf>,
}

/// An answer, with the certificate's file if one was asked for.
#[derive(Serialize)]
pub(super) struct WithCertificate<A> {
    #[serde(flatten)]
    answer: A,
    /// Null if it was not written.
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<Option<String>>,
}

impl CertificateFile {
    /// Asks a question, and writes the certificate of its answer if that is wanted.
    pub(super) fn around<A>(
        &self,
        budget: &Budget,
        ask: impl FnOnce() -> Result<Printable<A>, Error>,
        prover: impl FnOnce(&A) -> Option<Prover>,
    ) -> Result<Printable<WithCertificate<A>>, Error> {
        let file = self.certificate.as_deref();
        if file == Some("-".as_ref()) {
            return Err(Error::Usage(
                "--certificate needs a file, as the answer goes to standard output".into(),
            ));
        }
        file.map(|file| files::checked_ending(file, &["cert"])).transpose()?;
        let draft = file.map(Draft::new).transpose()?;
        let Printable { answer, mut known, mut stop, summary, turns, note } = ask()?;
        let mut certificate = None;
        if let Some((file, draft)) = file.zip(draft) {
            let name = file.display().to_string();
            let is_written = match prover(&answer).map(|prover| prover.fill(draft, budget)) {
                Some(Ok(())) => true,
                Some(Err(Error::Stopped(cause))) => {
                    super::note(format_args!("the answer is known, but {name} was not written: {cause}"));
                    stop = Some(cause);
                    false
                }
                Some(Err(error)) => return Err(error),
                None => {
                    super::note(format_args!("the answer is unknown, so {name} was not written"));
                    false
                }
            };
            known &= is_written;
            certificate = Some(is_written.then_some(name));
        }
        Ok(Printable { answer: WithCertificate { answer, certificate }, known, stop, summary, turns, note })
    }
}
