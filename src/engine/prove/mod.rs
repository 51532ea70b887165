//! Writes certificates.
//!
//! The evidence can be built from the claim alone, so it does not matter which engine found the answer. What a bound
//! has worked out already comes with its answer, and is used again. Nothing here has to be trusted:
//! [`certificate::check`](crate::certificate::check) confirms the result.
//!
//! ```
//! use pushfight::game::{MoveLimit, Position};
//! use pushfight::prove::Prover;
//! use pushfight::{Budget, SolveQuery, certificate};
//!
//! let (position, budget): (Position, _) = ("#O..x".parse()?, Budget::default());
//! let answer = pushfight::solve(&position, &SolveQuery::new(MoveLimit::STANDARD).depth(3), &budget)?;
//! let prover = Prover::for_game(&position, MoveLimit::STANDARD, Some(3), &answer).expect("a known answer");
//! let mut text = Vec::new();
//! assert_eq!(prover.write(&mut text, &budget)?, Ok(()));
//! assert!(certificate::check(&text[..], &budget)?.is_valid());
//! # Ok::<(), pushfight::Error>(())
//! ```

mod advisor;
mod classes;
mod labels;
mod no_mate;
mod patterns;
mod strategy;
#[cfg(test)]
mod tests;
mod trees;
mod zones;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::workings::Workings;
use super::{Engine, MateAnswer, MateQuery, SolveAnswer, Verdict, supervise};
use crate::certificate::{Assertion, Obligation, Statement, replay};
use crate::direct::search::GameSearch;
use crate::game::{MoveLimit, Position, Turn, Value};
use crate::runtime::output::{Draft, checked_ending};
use crate::runtime::{Budget, Error, Halt, Meter, Stop, stack};

/// Writes the certificate of one statement.
#[derive(Clone, Debug)]
pub struct Prover {
    statement: Statement,
    /// A mate that an engine has found already.
    mate: Option<Turn>,
    workings: Arc<Workings>,
}

/// Where the lines of a certificate go.
struct Transcript<'a> {
    out: &'a mut (dyn Write + Send),
    name: &'a Path,
}

impl Transcript<'_> {
    fn line(&mut self, line: impl fmt::Display) -> Result<(), Halt> {
        writeln!(self.out, "{line}").map_err(|error| Error::io("write", self.name)(error).into())
    }

    fn lines(&mut self, lines: impl Iterator<Item = String>, meter: &mut Meter) -> Result<(), Halt> {
        for line in lines {
            meter.spend(8)?;
            self.line(line)?;
        }
        Ok(())
    }
}

/// The prover has found that the claim is false.
fn refuted(reason: impl fmt::Display) -> Halt {
    Error::Rejected(reason.to_string()).into()
}

impl Prover {
    /// A prover for any statement.
    pub fn new(statement: Statement) -> Self {
        Self { statement, mate: None, workings: Arc::default() }
    }

    /// A prover for the answer to a mate question with this limit, unless the answer is unknown.
    ///
    /// ```
    /// use pushfight::game::{MoveLimit, Position};
    /// use pushfight::{Budget, MateQuery, prove::Prover};
    ///
    /// let position: Position = "#O.o.x".parse()?;
    /// let answer = pushfight::mate(&position, &MateQuery::new(MoveLimit::Unlimited).fewest(), &Budget::default())?;
    /// let prover = Prover::for_mate(&position, MoveLimit::Unlimited, true, &answer).expect("a known answer");
    /// assert_eq!(prover.statement().claim.to_string(), "fewest 2");
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn for_mate(
        position: &Position,
        moves: MoveLimit,
        fewest: bool,
        answer: &MateAnswer,
    ) -> Option<Self> {
        let claim = match answer.verdict {
            Verdict::Unknown => return None,
            Verdict::Yes if fewest => Assertion::Fewest(answer.moves()),
            Verdict::No if fewest && moves == MoveLimit::Unlimited => Assertion::Fewest(None),
            verdict => Assertion::Mate(verdict == Verdict::Yes),
        };
        Some(Self {
            statement: Statement::new(position.clone(), moves, claim),
            mate: answer.turn.clone(),
            workings: answer.workings.clone(),
        })
    }

    /// A prover for the answer to a game question with this limit and depth, unless the answer is unknown.
    pub fn for_game(
        position: &Position,
        moves: MoveLimit,
        depth: Option<u32>,
        answer: &SolveAnswer,
    ) -> Option<Self> {
        let is_least = depth.is_some() || answer.engine == Engine::Table;
        let claim = match (answer.value?, is_least) {
            (Value::Win(least), true) => Assertion::Win(least),
            (Value::Loss(least), true) => Assertion::Loss(least),
            (Value::Win(found), false) => Assertion::WinWithin(found),
            (Value::Loss(found), false) => Assertion::LossWithin(found),
            (Value::Undecided, _) => Assertion::Undecided(depth?),
            (Value::Draw, _) => Assertion::Draw,
        };
        let mates =
            |turn: &&Turn| position.play(turn).is_ok_and(|played| played.winner() == Some(position.mover()));
        let mate = answer.line.first().filter(mates).cloned();
        Some(Self {
            statement: Statement::new(position.clone(), moves, claim),
            mate,
            workings: answer.workings.clone(),
        })
    }

    /// What the certificate will claim.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Writes the certificate. The inner result says if the budget ran out, and what was written is then of no use.
    /// A claim that turns out to be false is [`Error::Rejected`].
    pub fn write(&self, out: &mut (dyn Write + Send), budget: &Budget) -> Result<Result<(), Stop>, Error> {
        self.run(Transcript { out, name: "the certificate".as_ref() }, budget)
    }

    /// [`Self::write`] to a file, whole or not at all. It is compressed if its name ends in `.gz`, `.xz` or `.bz2`.
    ///
    /// ```
    /// use pushfight::certificate::{self, Assertion, Statement};
    /// use pushfight::{Budget, game::MoveLimit, prove::Prover};
    ///
    /// let (folder, budget) = (tempfile::tempdir()?, Budget::default());
    /// let prover = Prover::new(Statement::new("#O.o.x".parse()?, MoveLimit::AtMost(1), Assertion::Mate(false)));
    /// assert_eq!(prover.save(folder.path().join("row.cert.gz"), &budget)?, Ok(()));
    /// assert!(certificate::check_file(folder.path().join("row.cert.gz"), &budget)?.is_valid());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, budget: &Budget) -> Result<Result<(), Stop>, Error> {
        checked_ending(path.as_ref(), &["cert"])?;
        match self.fill(Draft::new(path.as_ref())?, budget) {
            Err(Error::Stopped(stop)) => Ok(Err(stop)),
            written => written.map(Ok),
        }
    }

    /// [`Self::save`], to a file that was opened before the question was asked. If the budget runs out, that is
    /// [`Error::Stopped`].
    pub fn fill(&self, mut draft: Draft, budget: &Budget) -> Result<(), Error> {
        let name = draft.name().to_owned();
        self.run(Transcript { out: &mut draft, name: &name }, budget)??;
        draft.finish()
    }

    fn run(&self, mut transcript: Transcript, budget: &Budget) -> Result<Result<(), Stop>, Error> {
        // The game search recurses deeply.
        let written = std::thread::scope(|scope| {
            stack::join(
                stack::spawn(scope, || self.evidence(&mut transcript, budget)).map_err(|_| Stop::Thread)?,
            )
        });
        match written.map_err(supervise::reason) {
            Ok(()) => Ok(Ok(())),
            Err(Ok((stop, _))) => Ok(Err(stop)),
            Err(Err(Error::Rejected(reason))) => {
                Err(Error::Rejected(format!("`{}` cannot be proved: {reason}", self.statement.claim)))
            }
            Err(Err(error)) => Err(error),
        }
    }

    fn evidence(&self, transcript: &mut Transcript, budget: &Budget) -> Result<(), Halt> {
        let statement @ Statement { position, moves, .. } = &self.statement;
        let mut search = None;
        budget.check()?;
        transcript.line(statement.first_line())?;
        for obligation in statement.obligations() {
            match obligation {
                Obligation::Mate(limit) => {
                    transcript.line(format_args!("mates {}", self.mate(limit, budget)?))?
                }
                Obligation::NoMate(limit) => {
                    no_mate::write(position, limit, &self.workings, transcript, budget)?
                }
                Obligation::Strategy(duty) => {
                    let search =
                        search.get_or_insert_with(|| GameSearch::new(position.board(), *moves, budget));
                    if !zones::write(
                        statement,
                        duty,
                        self.workings.zones.as_ref(),
                        search,
                        transcript,
                        budget,
                    )? {
                        strategy::write(statement, duty, self.mate.as_ref(), search, transcript, budget)?;
                    }
                }
            }
        }
        transcript.line("end")
    }

    fn mate(&self, limit: MoveLimit, budget: &Budget) -> Result<Turn, Halt> {
        let position = &self.statement.position;
        if let Some(turn) = &self.mate {
            let mates =
                replay(position, turn, limit, &Meter::new(budget))?.winner() == Some(position.mover());
            return if mates { Ok(turn.clone()) } else { Err(refuted(format_args!("{turn} is no mate"))) };
        }
        let answer = super::mate::unchecked(position, &MateQuery::new(limit), budget)?;
        answer.turn.ok_or_else(|| answer.stop.map_or_else(|| refuted("there is no such mate"), Halt::from))
    }
}
