//! Runs an outside SAT solver on one query.

use std::fs::File;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use command_group::{CommandGroup, GroupChild};

use super::command::SolverCommand;
use super::dimacs;
use super::reply::{self, Reply};
use super::varisat::Guarded;
use crate::encode::cnf::{Cnf, Lit, Model};
use crate::format::Source;
use crate::runtime::{Budget, Error, Halt, output};

/// Kills the solver and whatever it started, however the query ends.
struct Running(GroupChild);

impl Drop for Running {
    fn drop(&mut self) {
        // Both fail only when the group is already gone.
        let _ = self.0.kill();
        let _ = self.0.inner().wait();
    }
}

impl Running {
    fn wait(mut self, budget: &Budget) -> Result<ExitStatus, Halt> {
        let mut pause = Duration::from_micros(200);
        loop {
            let lost = |source| Error::Io { action: "wait for the solver".into(), source };
            if let Some(status) = self.0.inner().try_wait().map_err(lost)? {
                return Ok(status);
            }
            budget.check()?;
            std::thread::sleep(pause);
            pause = (pause + pause / 4).min(Duration::from_millis(20));
        }
    }
}

/// The caller checks the model. "Unsatisfiable" is taken on the solver's word, if it also exits normally.
pub(super) fn solve(
    command: &SolverCommand,
    cnf: &Cnf,
    assumptions: &[Lit],
    budget: &Budget,
) -> Result<Option<Model>, Halt> {
    let folder = tempfile::tempdir().map_err(Error::io("make a folder in", &std::env::temp_dir()))?;
    let [query, model, printed, errors] =
        ["query.cnf", "model", "stdout", "stderr"].map(|x| folder.path().join(x));
    let written = output::write_file(&query, |out| {
        let mut out = std::io::BufWriter::new(Guarded(out, budget.clone()));
        dimacs::write_query(&mut out, cnf, assumptions).and_then(|()| std::io::Write::flush(&mut out))
    });
    budget.check()?;
    written?;
    let fill =
        |x: &String| x.replace("{}", &query.to_string_lossy()).replace("{model}", &model.to_string_lossy());
    let child = Command::new(&command.program)
        .args(command.arguments.iter().map(fill))
        .stdin(Stdio::null())
        .stdout(File::create(&printed).map_err(Error::io("write", &printed))?)
        .stderr(File::create(&errors).map_err(Error::io("write", &errors))?)
        .group_spawn()
        .map_err(Error::io("start the solver", command.program.as_ref()))?;
    let status = Running(child).wait(budget)?;

    let output = Source::read(if model.exists() { &model } else { &printed })?;
    match (reply::sat(&output), status.code()) {
        (Ok(Reply::Yes(literals)), Some(0 | 10)) if literals.is_empty() && cnf.variables() > 0 => {
            let remedy = "if it writes one to a file, put {model} in the command";
            Err(Halt::GaveUp(format!("{} said satisfiable but gave no model; {remedy}", command.program)))
        }
        (Ok(Reply::Yes(literals)), Some(0 | 10)) => Ok(Some(Model::from_literals(cnf.variables(), literals))),
        (Ok(Reply::No), Some(0 | 20)) => Ok(None),
        (reply, _) => {
            let complaint =
                Source::read(&errors)?.text().lines().rfind(|x| !x.trim().is_empty()).map(str::to_owned);
            let cause = complaint.or(reply.err().map(|error| error.cause().to_owned()));
            let cause = cause
                .map_or(String::new(), |cause| format!(": {}", cause.chars().take(200).collect::<String>()));
            Err(Halt::GaveUp(format!("{} ended without an answer ({status}){cause}", command.program)))
        }
    }
}
