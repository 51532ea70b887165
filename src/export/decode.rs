//! Turns an outside solver's output into a checked answer, from the export and that output alone.
//!
//! A turn is replayed through the plain rules. A "no" has no witness, and rests on the solver's word.

use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{MateFormat, Question, header};
use crate::backend::reply::{self, Reply};
use crate::encode::cnf::Lit;
use crate::encode::names;
use crate::engine::{Engine, MateAnswer, MateQuery, Verdict, replay_mate};
use crate::format::Source;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::{Budget, Error, Stop};

pub(crate) struct Decoded {
    pub(crate) position: Position,
    pub(crate) moves: MoveLimit,
    /// The depth of a game question; `None` for mate.
    pub(crate) depth: Option<u32>,
    pub(crate) answer: MateAnswer,
}

pub(crate) fn decode(encoding: &Source, output: &Source) -> Result<Decoded, Error> {
    let (export, choices) = header::read(encoding)?;
    let (position, moves) = (export.position, MoveLimit::AtMost(export.moves.into()));
    let reply = match export.question {
        Question::Mate(MateFormat::Lp | MateFormat::Mps) => reply::linear(output)?,
        _ => same_formula(encoding, output).and_then(|()| Ok(reply::sat(output)?))?,
    };
    let depth = if let Question::Win(depth) = export.question { Some(depth) } else { None };
    let mut answer = MateAnswer::new(Verdict::Yes, Engine::External);
    match reply {
        Reply::No => answer.verdict = Verdict::No,
        Reply::Doubtful if confirms_no(&position, moves)? => answer.verdict = Verdict::No,
        Reply::Unknown | Reply::Doubtful => {
            let doubt = "cbc also says \"integer infeasible\" when it runs out of time, and this one was not confirmed";
            answer.note = (reply == Reply::Doubtful).then(|| doubt.into());
            (answer.verdict, answer.stop, answer.at_least) =
                (Verdict::Unknown, Some(Stop::SolverGaveUp), Some(0));
        }
        Reply::Yes(literals) if literals.is_empty() && depth.is_some() => {
            answer.note = Some("the solver printed no first turn; depqbf needs --qdo for that".into());
        }
        Reply::Yes(literals) if literals.is_empty() && export.question == Question::Mate(MateFormat::Cnf) => {
            let cause =
                "this says satisfiable but has no model; minisat writes it to a file: `minisat CNF FILE`";
            return Err(output.error(cause).into());
        }
        Reply::Yes(literals) => {
            let held: FxHashSet<i32> =
                literals.into_iter().filter(|x| x.is_positive()).map(Lit::dimacs).collect();
            if export.question == Question::Mate(MateFormat::Cnf) {
                check_model(encoding, &held)?;
            }
            let turn = names::turn_on(&position, &choices, |variable| held.contains(&variable))?;
            if depth.is_some() {
                replay_first(&position, &turn, moves)?
            } else {
                replay_mate(&position, &turn, moves)?
            }
            answer.turn = Some(turn);
        }
    }
    Ok(Decoded { position, moves, depth, answer })
}

/// A short second opinion, for a status that may stand for a time-out.
fn confirms_no(position: &Position, moves: MoveLimit) -> Result<bool, Error> {
    let budget = Budget::default().with_timeout(Duration::from_secs(5));
    Ok(crate::engine::mate(position, &MateQuery::new(moves), &budget)?.verdict == Verdict::No)
}

/// The two numbers after `marker`, on the first line that has them.
fn sizes(text: &str, marker: &[&str]) -> Option<(u64, u64)> {
    text.lines().filter(|line| line.contains("cnf")).find_map(|line| {
        let words = line.split([' ', '\t', '\'']).filter(|word| !word.is_empty()).collect_vec();
        let start = words.windows(marker.len()).position(|window| window == marker)? + marker.len();
        words[start..].iter().take(2).map_while(|word| word.parse().ok()).collect_tuple()
    })
}

/// Some solvers repeat the formula's header, which tells the output of another formula apart.
fn same_formula(encoding: &Source, output: &Source) -> Result<(), Error> {
    let markers: [&[&str]; 3] = [&["p", "cnf"], &["s", "cnf", "0"], &["s", "cnf", "1"]];
    let said = markers.iter().find_map(|marker| sizes(output.text(), marker));
    match said.zip(sizes(encoding.text(), markers[0])).filter(|(said, own)| said != own) {
        None => Ok(()),
        Some(((variables, clauses), own)) => Err(Error::Rejected(format!(
            "{} is for a formula of {variables} variables and {clauses} clauses, but {} has {} and {}",
            output.name(),
            encoding.name(),
            own.0,
            own.1
        ))),
    }
}

/// Variables that the model does not list count as false.
fn check_model(encoding: &Source, held: &FxHashSet<i32>) -> Result<(), Error> {
    let lines = encoding.text().lines().map(str::trim_start).filter(|line| !line.starts_with(['c', 'p']));
    let (mut clause, mut satisfied) = (1, false);
    for word in lines.flat_map(str::split_whitespace) {
        match word.parse::<i32>().map_err(|_| encoding.error_at(word, "expected a literal"))? {
            0 if !satisfied => {
                return Err(Error::Rejected(format!(
                    "the model breaks clause {clause} of {}",
                    encoding.name()
                )));
            }
            0 => (clause, satisfied) = (clause + 1, false),
            literal => satisfied |= held.contains(&literal.saturating_abs()) == (literal > 0),
        }
    }
    Ok(())
}

/// The first turn of a strategy can only be checked for being legal and not losing by itself.
fn replay_first(position: &Position, turn: &Turn, moves: MoveLimit) -> Result<(), Error> {
    let fault = match position.play_within(turn, moves) {
        Ok(played) if played.winner() != Some(position.mover().other()) => return Ok(()),
        Ok(_) => format!("{} drops the mover's own piece", turn.push()),
        Err(illegal) => illegal.to_string(),
    };
    Err(Error::Rejected(format!("the turn was rejected: {fault}")))
}
