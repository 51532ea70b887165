//! Runs an outside SAT solver on one query.

use super::command::{ANSWER, PROBLEM, SolverCommand};
use super::dimacs;
use super::reply::{self, Reply};
use crate::encode::cnf::{Cnf, Lit, Model};
use crate::format::Source;
use crate::runtime::process::Workspace;
use crate::runtime::{Budget, Halt};

/// A model of the formula and the assumptions, or `None` if the solver says that there is none.
///
/// The caller checks the model. "Unsatisfiable" is trusted, provided that the solver also exits normally.
pub(super) fn solve(
    command: &SolverCommand,
    cnf: &Cnf,
    assumptions: &[Lit],
    budget: &Budget,
) -> Result<Option<Model>, Halt> {
    let space = Workspace::new()?;
    let program = command.program();
    let query = space.write("query.cnf", budget, |out| dimacs::write_query(out, cnf, assumptions))?;
    let model = space.path("model");
    let wants_file = (command.is("minisat") || command.is("glucose")) && !command.mentions(ANSWER);
    let files: &[&str] = match command.mentions(PROBLEM) {
        true => &[],
        false if wants_file => &[PROBLEM, ANSWER],
        false => &[PROBLEM],
    };
    let ended = space.run(&command.complete(&[], files, &query, &model), None, budget)?;

    let mut said = reply::sat(&Source::read(if model.exists() { &model } else { &ended.stdout })?);
    // Glucose prints its status, and writes only the literals to its file.
    if model.exists() && matches!(said, Ok(Reply::Unknown(_))) {
        let both = [Source::read(&ended.stdout)?.text(), Source::read(&model)?.text()].join("\n");
        said = reply::sat(&Source::new(program, &both));
    }
    // clasp exits with 30 when it has found a model and knows that there is no other, and a solver that
    // has listed every model may exit with 20.
    match (said, ended.status.code()) {
        (Ok(Reply::Yes(literals)), Some(0 | 10 | 30)) if literals.is_empty() && cnf.variables() > 0 => {
            let remedy = "if it writes one to a file, put {model} in the command";
            Err(Halt::GaveUp(format!("{program} said satisfiable but gave no model; {remedy}")))
        }
        (Ok(Reply::Yes(literals)), Some(0 | 10 | 20 | 30))
            if !literals.is_empty() || cnf.variables() == 0 =>
        {
            Ok(Some(Model::from_literals(cnf.variables(), literals)))
        }
        (Ok(Reply::No), Some(0 | 20)) => Ok(None),
        (reply, _) => {
            let cause = ended.complaint().or(reply.err().map(|error| error.cause().to_owned()));
            let cause = cause.map_or(String::new(), |cause| format!(": {cause}"));
            Err(Halt::GaveUp(format!("{program} ended without an answer ({}){cause}", ended.status)))
        }
    }
}
