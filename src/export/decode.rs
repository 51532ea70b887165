//! Turns an outside solver's output into a checked answer, from the export and that output alone.
//!
//! A mate is replayed by the plain rules. A "no", or a win in a game, has no such witness, so one of our own engines is
//! asked for a second opinion.

use std::path::Path;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::header::{self, Subject};
use super::opinion::{self, Opinion};
use super::question::{ExportKind, GameFormat, MateFormat};
use crate::backend::dimacs;
use crate::backend::reply::linear::{self, Status};
use crate::backend::reply::sizes::Sizes;
use crate::backend::reply::{self, Reply};
use crate::encode::cnf::Lit;
use crate::encode::names::{self, Choice};
use crate::engine::{Basis, Engine, MateAnswer, Verdict, replay_mate};
use crate::format::Source;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::{Budget, Error, Outcome, Stop};

/// An export's question, with a solver's answer to it. It serialises as `pushfight decode --json` prints it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Decoded {
    /// The position that was exported.
    #[serde(skip)]
    pub position: Position,
    /// The moves allowed in a turn.
    #[serde(skip)]
    pub moves: MoveLimit,
    /// The depth of a game question; `None` for mate.
    #[serde(skip)]
    pub depth: Option<u32>,
    /// The answer. For a game question, its turn is the first of the winning strategy.
    #[serde(flatten)]
    pub answer: MateAnswer,
    /// For a "no", and for a win: true if an engine has found the same, and false if it rests on the solver's word
    /// or proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub confirmed: Option<bool>,
}

impl Outcome for Decoded {
    fn stopped(&self) -> Option<Stop> {
        self.answer.stopped()
    }
}

/// Reads what a solver wrote for an export, both given as text.
///
/// An answer that is shown to be false, or that is for another export, is [`Error::Rejected`]. The budget is for the
/// second opinion on an answer without a witness; if it has no deadline, that gets five seconds.
///
/// ```
/// use pushfight::export::{Export, MateFormat, decode};
/// use pushfight::game::MoveLimit;
/// use pushfight::{Budget, Error, Verdict};
///
/// let budget = Budget::default();
/// let cnf = |moves| {
///     let mut text = Vec::new();
///     Export::mate(&"#O.x".parse()?, MoveLimit::AtMost(moves), MateFormat::Cnf)?.write(&mut text, &budget)?;
///     Ok::<_, Box<dyn std::error::Error>>(String::from_utf8(text)?)
/// };
/// let decoded = decode(&cnf(0)?, "s UNSATISFIABLE", &budget)?;
/// assert_eq!((decoded.answer.verdict, decoded.confirmed), (Verdict::No, Some(true)));
/// // With one move, White mates.
/// assert!(matches!(decode(&cnf(1)?, "s UNSATISFIABLE", &budget), Err(Error::Rejected(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn decode(export: &str, output: &str, budget: &Budget) -> Result<Decoded, Error> {
    from_sources(&Source::new("the export", export), &Source::new("the output", output), budget)
}

/// [`decode`], for two files. Either may be compressed, and one may be `-` for standard input.
///
/// ```
/// let budget = pushfight::Budget::default();
/// let decoded = pushfight::export::decode_files("tests/fixtures/v1.lp", "tests/fixtures/cbc.out", &budget)?;
/// assert_eq!(decoded.answer.turn, Some("a1-b1,b1-c1".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn decode_files(
    export: impl AsRef<Path>,
    output: impl AsRef<Path>,
    budget: &Budget,
) -> Result<Decoded, Error> {
    let (export, output) = read_pair(export.as_ref(), output.as_ref())?;
    from_sources(&export, &output, budget)
}

pub(super) fn read_pair(export: &Path, output: &Path) -> Result<(Source, Source), Error> {
    if [export, output] == [Path::new("-"); 2] {
        return Err(Error::Usage("only one of the two files can be standard input".into()));
    }
    Ok((Source::read(export)?, Source::read(output)?))
}

/// What a solver's output claims, in any format.
enum SolverClaim {
    /// There is a solution. It comes with the variables that are true, if the output lists any values.
    Yes(Option<FxHashSet<i32>>),
    /// The solver gave values without saying that they are a solution. These variables are true.
    Perhaps(FxHashSet<i32>),
    /// There is no solution.
    No,
    /// A "no" that may stand for a time-out.
    Doubtful,
    /// The solver gave no answer.
    Nothing,
}

/// Reads what the output claims. It fails if the output's sizes show that it is for another export.
fn read_claim(question: ExportKind, export: &Source, output: &Source) -> Result<SolverClaim, Error> {
    let (sizes, is_linear) = match question {
        ExportKind::Mate(MateFormat::Lp | MateFormat::Mps) => (Some(Sizes::of_linear(export.text())), true),
        // SCIP answers OPB in its own form.
        ExportKind::Mate(MateFormat::Opb | MateFormat::Opb24) => {
            (Sizes::of_opb(export.text()), !reply::has_status_line(output) && linear::read(output).is_ok())
        }
        ExportKind::Win(_, GameFormat::Qcir) => (None, false),
        _ => (Some(Sizes::of_dimacs(export.text())), false),
    };
    sizes.iter().try_for_each(|sizes| sizes.compare(export, output))?;
    if !is_linear {
        let set = |literals: Vec<Lit>| {
            literals.into_iter().filter(|literal| literal.is_positive()).map(Lit::dimacs).collect()
        };
        return Ok(match reply::sat(output)? {
            Reply::Yes(literals) => SolverClaim::Yes((!literals.is_empty()).then(|| set(literals))),
            Reply::No => SolverClaim::No,
            Reply::Unknown(literals) if literals.is_empty() || question.depth().is_some() => {
                SolverClaim::Nothing
            }
            Reply::Unknown(literals) => {
                let set = set(literals);
                let is_weighted = question == ExportKind::Mate(MateFormat::Wcnf);
                let has_clauses = is_weighted || question == ExportKind::Mate(MateFormat::Cnf);
                let is_broken = has_clauses && check_model(export, is_weighted, &set).is_err();
                if is_broken { SolverClaim::Nothing } else { SolverClaim::Perhaps(set) }
            }
        });
    }
    let solution = linear::read(output)?;
    let set = solution.set().into_iter().filter_map(|column| i32::try_from(column.0 + 1).ok()).collect();
    Ok(match solution.status {
        Status::Optimal | Status::Feasible => SolverClaim::Yes((!solution.values.is_empty()).then_some(set)),
        Status::Infeasible => SolverClaim::No,
        Status::Doubtful => SolverClaim::Doubtful,
        Status::Open if solution.values.is_empty() => SolverClaim::Nothing,
        Status::Open => SolverClaim::Perhaps(set),
    })
}

pub(super) fn from_sources(export: &Source, output: &Source, budget: &Budget) -> Result<Decoded, Error> {
    let (Subject { position, moves, question }, choices) = header::read(export)?;
    let moves = MoveLimit::AtMost(moves.into());
    let depth = question.depth();
    let mut answer = MateAnswer::new(Verdict::Yes, Engine::External);
    let mut confirmed = None;
    let second_opinion = || opinion::on_question(&position, moves, depth, budget);
    let is_false = |said: &str, truth: &str| {
        let output = output.name();
        let export = export.name();
        Error::Rejected(format!(
            "{output} says {said}, but {truth}; is it left from another file than {export}?"
        ))
    };
    match (read_claim(question, export, output)?, depth) {
        (SolverClaim::No, _) => match second_opinion()? {
            Opinion::Holds(truth) => return Err(is_false("no", &truth)),
            other => {
                answer.verdict = Verdict::No;
                confirmed = Some(matches!(other, Opinion::Fails));
            }
        },
        (SolverClaim::Doubtful, _) => match second_opinion()? {
            Opinion::Fails => {
                answer.verdict = Verdict::No;
                confirmed = Some(true);
            }
            _ => answer = unknown(Some(DOUBT)),
        },
        (SolverClaim::Nothing, _) => answer = unknown(None),
        (SolverClaim::Perhaps(set), _) => match mating_turn(&position, moves, &choices, &set) {
            Ok(turn) => answer.turn = Some(turn),
            Err(_) => {
                answer =
                    unknown(Some("the solver did not say that it found a solution, and its values are none"))
            }
        },
        (SolverClaim::Yes(None), None) => return Err(output.error(NO_MODEL).into()),
        (SolverClaim::Yes(Some(set)), None) => {
            if matches!(question, ExportKind::Mate(MateFormat::Cnf | MateFormat::Wcnf)) {
                check_model(export, question == ExportKind::Mate(MateFormat::Wcnf), &set)?;
            }
            answer.turn = Some(mating_turn(&position, moves, &choices, &set)?);
        }
        (SolverClaim::Yes(set), Some(depth)) => {
            answer.turn = set
                .map(|set| names::turn_on(&position, &choices, |variable| set.contains(&variable)))
                .transpose()?;
            let (opinion, fault) = match &answer.turn {
                Some(turn) => (
                    opinion::on_first_turn(&position, turn, moves, depth, budget)?,
                    format!("{turn} starts no"),
                ),
                None => (second_opinion()?, "there is no".into()),
            };
            if let Opinion::Fails = opinion {
                return Err(is_false("yes", &format!("{fault} win within depth {depth}")));
            }
            confirmed = Some(matches!(opinion, Opinion::Holds(_)));
            answer.note = answer.turn.is_none().then(|| NO_FIRST_TURN.into());
        }
    }
    answer.basis = match answer.verdict {
        Verdict::Unknown => None,
        Verdict::Yes if depth.is_none() => Some(Basis::Replay),
        Verdict::Yes | Verdict::No => Some(Basis::Engine),
    };
    Ok(Decoded { position, moves, depth, answer, confirmed })
}

const DOUBT: &str =
    "cbc also says \"integer infeasible\" when it runs out of time, and this one was not confirmed";
const NO_FIRST_TURN: &str = "the solver printed no first turn; depqbf needs --qdo for that";
const NO_MODEL: &str = "this says that there is a solution but has no model; \
    minisat writes it to a file (`minisat CNF FILE`), and Glucose and Z3 print it with -model";

fn unknown(note: Option<&str>) -> MateAnswer {
    let mut answer = MateAnswer::new(Verdict::Unknown, Engine::External);
    answer.stop = Some(Stop::SolverGaveUp);
    answer.at_least = Some(0);
    answer.note = note.map(Into::into);
    answer
}

fn mating_turn(
    position: &Position,
    moves: MoveLimit,
    choices: &[(i32, Choice)],
    set: &FxHashSet<i32>,
) -> Result<Turn, Error> {
    let turn = names::turn_on(position, choices, |variable| set.contains(&variable))?;
    replay_mate(position, &turn, moves).map(|()| turn)
}

/// Checks every hard clause. Variables that the model does not list count as false.
fn check_model(export: &Source, is_weighted: bool, set: &FxHashSet<i32>) -> Result<(), Error> {
    let holds = |literal: &Lit| set.contains(&literal.dimacs().abs()) == literal.is_positive();
    let mut number = 0u64;
    let mut first_broken = None;
    dimacs::each_clause(export, is_weighted, &mut |clause| {
        number += 1;
        if first_broken.is_none() && !clause.iter().any(holds) {
            first_broken = Some(number);
        }
    })?;
    match first_broken {
        Some(number) => {
            Err(Error::Rejected(format!("the model breaks clause {number} of {}", export.name())))
        }
        None => Ok(()),
    }
}
