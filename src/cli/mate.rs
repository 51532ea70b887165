//! `pushfight mate`.

use std::fmt::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use pushfight::files::checked_ending;
use pushfight::game::{Colour, MoveLimit, Position};
use pushfight::prove::Prover;
use pushfight::{Budget, Engine, Error, MateAnswer, MateQuery, Verdict};

use super::batch::{Cases, Printable};
use super::check::{CertificateFile, CheckChoice};
use super::conflict;
use super::count;
use super::exit::Exit;
use super::options::{Limits, SolverChoice};

/// Can the mover push an enemy piece off in this turn?
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  pushfight mate .OX.....oxY....Oox.....OX.
  pushfight mate O.o...O.Y...X....Xox.O..x. --fewest --engine sat --certify")]
pub(super) struct Mate {
    /// Moves allowed before the push: a number, or `unlimited` [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Find a turn with the fewest moves; only --moves then limits them
    #[arg(long)]
    fewest: bool,
    /// The method to use
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    engine: MateEngine,
    /// Check the SAT refutation of a "no", or of one move less than the fewest
    #[arg(long)]
    certify: bool,
    /// Write that refutation as DRAT, for the CNF of `encode mate`
    #[arg(long, value_name = "FILE", conflicts_with = "batch")]
    proof: Option<PathBuf>,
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
enum MateEngine {
    #[default]
    Auto,
    Search,
    Classes,
    Bounds,
    Sat,
    Ilp,
}

impl Mate {
    fn query(&self, moves: MoveLimit) -> MateQuery {
        let engine = match self.engine {
            MateEngine::Auto => Engine::Auto,
            MateEngine::Search => Engine::Search,
            MateEngine::Classes => Engine::Classes,
            MateEngine::Bounds => Engine::Bounds,
            MateEngine::Sat => Engine::Sat,
            MateEngine::Ilp => Engine::Ilp,
        };
        let mut query =
            MateQuery::new(moves).solver(self.solver.solver()).check(self.check.check()).engine(engine);
        if self.fewest {
            query = query.fewest();
        }
        if self.certify {
            query = query.certify();
        }
        self.proof.iter().fold(query, MateQuery::proof)
    }

    pub(super) fn run(&self) -> Result<Exit, Error> {
        if self.proof.as_ref().is_some_and(|file| file.as_os_str() == "-") {
            return Err(Error::Usage("--proof needs a file, as the answer goes to standard output".into()));
        }
        self.proof.iter().try_for_each(|file| checked_ending(file, &["drat"]).map(drop))?;
        let given = self.moves.or(self.fewest.then_some(MoveLimit::Unlimited));
        // Options that exclude each other are one error, not one for each position of a batch.
        if let Some(moves) = given.filter(|_| self.cases.is_batch()) {
            conflict::refuse(self.query(moves).conflict())?;
        }
        self.cases.run(&self.limits, |instance, budget| {
            let position = &instance.position;
            let moves = given.unwrap_or(instance.move_limit());
            let prover = |answer: &_| Prover::for_mate(position, moves, self.fewest, answer);
            self.certificate.around(budget, || self.ask(position, moves, budget), prover)
        })
    }

    fn ask(
        &self,
        position: &Position,
        moves: MoveLimit,
        budget: &Budget,
    ) -> Result<Printable<MateAnswer>, Error> {
        let query = self.query(moves);
        conflict::refuse(query.conflict())?;
        let answer = pushfight::mate(position, &query, budget)?;
        if let Some(file) = &self.proof {
            super::note(match answer.refuted {
                Some(moves) => format!("{} refutes the CNF of `encode mate --moves {moves}`", file.display()),
                None => format!("no formula was refuted, so {} was not written", file.display()),
            });
        }
        let summary = summary(&answer, position.mover(), moves, self.fewest);
        let known = answer.verdict != Verdict::Unknown && self.check.is_met(answer.unchecked);
        let turns = answer.turn.iter().cloned().collect();
        let stop = answer.stop.or(answer.unchecked.filter(|_| !known));
        Ok(Printable { note: self.check.note(answer.unchecked), answer, known, stop, summary, turns })
    }
}

pub(super) fn summary(answer: &MateAnswer, mover: Colour, limit: MoveLimit, fewest: bool) -> String {
    const USUAL_BYTES: usize = 64;
    let mut text = String::with_capacity(USUAL_BYTES);
    // Writing to a string cannot fail.
    let _ =
        write_verdict(answer, mover, limit, fewest, &mut text).and_then(|()| write_engine(answer, &mut text));
    text
}

fn write_verdict(
    answer: &MateAnswer,
    mover: Colour,
    limit: MoveLimit,
    fewest: bool,
    out: &mut String,
) -> fmt::Result {
    match (answer.verdict, limit) {
        (Verdict::Yes, _) => {
            write!(out, "yes: {mover} mates with {}", count(answer.moves().unwrap_or_default(), "move"))?;
            out.write_str(if fewest { ", the fewest" } else { "" })
        }
        (Verdict::No, MoveLimit::AtMost(moves)) => {
            write!(out, "no: {mover} cannot mate within {}", count(moves, "move"))
        }
        (Verdict::No, MoveLimit::Unlimited) => {
            write!(out, "no: {mover} cannot mate with any number of moves")
        }
        (Verdict::Unknown, _) => {
            let cause = answer.note.clone().or(answer.stop.map(|stop| stop.to_string())).unwrap_or_default();
            write!(out, "unknown: {cause}")?;
            if let Some(moves @ 1..) = answer.at_least {
                write!(out, "; a mate needs at least {}", count(moves, "move"))?;
            }
            answer
                .at_most
                .iter()
                .try_for_each(|&moves| write!(out, "; one with {} exists", count(moves, "move")))
        }
    }
}

fn write_engine(answer: &MateAnswer, out: &mut String) -> fmt::Result {
    let engine = answer.engine;
    match (answer.certified, answer.refuted) {
        (Some(true), Some(moves)) => {
            write!(out, " ({engine}, refutation of {} checked)", count(moves, "move"))
        }
        (Some(false), _) if answer.verdict == Verdict::No => {
            write!(out, " ({engine}, not certified: give --moves K)")
        }
        _ => write!(out, " ({engine})"),
    }
}
