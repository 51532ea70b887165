//! `pushfight solve`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use pushfight::game::{Colour, MoveLimit, Position, Value};
use pushfight::prove::Prover;
use pushfight::{Budget, Engine, Error, SolveAnswer, SolveQuery};

use super::batch::{Cases, Printable};
use super::check::{CertificateFile, CheckChoice};
use super::conflict;
use super::exit::Exit;
use super::options::{Limits, SolverChoice};
use super::table_choice::TableChoice;

/// Who wins?
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight solve .OX.....oxY....Oox.....OX. --depth 2")]
pub(super) struct Solve {
    /// Ask only about wins within this many of the winner's turns, and give the least depth
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    depth: Option<u32>,
    /// Moves allowed in a turn: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// The method to use
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: SolveEngine,
    /// Save each SAT query in this folder as CNF
    #[arg(long, value_name = "DIR", conflicts_with = "batch")]
    dump_queries: Option<PathBuf>,
    /// Look the answer up in this table, from `pushfight table` [default: $PUSHFIGHT_TABLE, if it suits]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engine", "solver", "dump_queries"])]
    table: Option<PathBuf>,
    #[command(flatten)]
    check: CheckChoice,
    #[command(flatten)]
    certificate: CertificateFile,
    #[command(flatten)]
    solver: SolverChoice,
    #[command(flatten)]
    cases: Cases,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum SolveEngine {
    #[default]
    Auto,
    Search,
    Sat,
    Ilp,
}

impl Solve {
    fn query(&self, moves: MoveLimit) -> SolveQuery {
        let engine = match self.engine {
            SolveEngine::Auto => Engine::Auto,
            SolveEngine::Search => Engine::Search,
            SolveEngine::Sat => Engine::Sat,
            SolveEngine::Ilp => Engine::Ilp,
        };
        let query =
            SolveQuery::new(moves).solver(self.solver.solver()).check(self.check.check()).engine(engine);
        let query = self.depth.into_iter().fold(query, SolveQuery::depth);
        self.dump_queries.iter().fold(query, SolveQuery::dump_queries)
    }

    pub(super) fn run(&self) -> Result<Exit, Error> {
        // Options that exclude each other are one error, not one for each position of a batch.
        self.depth.map(SolveQuery::check_depth).transpose()?;
        conflict::refuse(self.query(MoveLimit::STANDARD).conflict())?;
        let names_a_method = !matches!(self.engine, SolveEngine::Auto)
            || self.solver.is_given()
            || self.dump_queries.is_some();
        let table =
            if names_a_method { TableChoice::None } else { TableChoice::open(self.table.as_deref())? };
        self.cases.run(&self.limits, |instance, budget| {
            let position = &instance.position;
            let moves = self.moves.unwrap_or(instance.move_limit());
            let query =
                table.for_game(position, moves).into_iter().fold(self.query(moves), SolveQuery::table);
            let prover = |answer: &_| Prover::for_game(position, moves, self.depth, answer);
            self.certificate.around(budget, || self.ask(position, &query, budget), prover)
        })
    }

    fn ask(
        &self,
        position: &Position,
        query: &SolveQuery,
        budget: &Budget,
    ) -> Result<Printable<SolveAnswer>, Error> {
        let answer = pushfight::solve(position, query, budget)?;
        let summary = format!("{} ({})", summary(&answer, position.mover(), self.depth), answer.engine);
        let known = answer.value.is_some() && self.check.is_met(answer.unchecked);
        Ok(Printable {
            known,
            stop: answer.stop.or(answer.unchecked.filter(|_| !known)),
            summary,
            note: self.check.note(answer.unchecked),
            turns: answer.line.clone(),
            answer,
        })
    }
}

fn summary(answer: &SolveAnswer, mover: Colour, depth: Option<u32>) -> String {
    match answer.value {
        Some(Value::Loss(0)) => {
            format!("loss in 0: {mover} has no push that keeps their pieces on the board")
        }
        Some(value @ Value::Win(_)) => format!("{value}: {mover} is to move, and wins"),
        Some(value @ Value::Loss(_)) => format!("{value}: {mover} is to move, and {} wins", mover.other()),
        Some(Value::Draw) => "draw: neither side can ever force a win".into(),
        Some(Value::Undecided) => {
            format!("undecided: neither side wins within depth {}", depth.unwrap_or_default())
        }
        Some(value) => value.to_string(),
        None => {
            let cause = answer.note.clone().or(answer.stop.map(|stop| stop.to_string())).unwrap_or_default();
            let least = answer.ruled_out.map(|depth| format!("; neither side wins within depth {depth}"));
            let most = answer.proved.map(|value| format!("; a {value} is proved for {mover}"));
            format!("unknown: {cause}{}{}", least.unwrap_or_default(), most.unwrap_or_default())
        }
    }
}
