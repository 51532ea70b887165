//! A "no" that rests on the solver's proof, and not on its word.
//!
//! The proof shows that the clauses in the export have no model. That answers the question in the export's comments
//! only if they are the clauses for that question, so the question is encoded again and the two are compared.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::decode::{Decoded, from_sources};
use super::header::{self, Subject};
use super::opinion::{self, Opinion};
use super::question::{ExportKind, MateFormat};
use super::write::Export;
use crate::backend::dimacs;
use crate::backend::refutation::{self, Fault};
use crate::encode::cnf::{Cnf, Lit, Sink};
use crate::encode::mate_cnf;
use crate::engine::{Basis, Engine, MateAnswer, Verdict};
use crate::format::Source;
use crate::game::MoveLimit;
use crate::runtime::{Budget, Error, Halt, Meter, compress};

pub(super) fn certify(
    export: &Source,
    output: &Source,
    proof: &Path,
    budget: &Budget,
) -> Result<Decoded, Error> {
    let (subject, _) = header::read(export)?;
    if subject.question != ExportKind::Mate(MateFormat::Cnf) {
        let format = subject.question.format_name();
        let cause = format!("a proof is checked only for a cnf export, and {} is {format}", export.name());
        return Err(Error::Usage(cause));
    }
    // The second opinion comes last, so that it takes no time from the proof.
    let said = from_sources(export, output, &budget.clone().with_timeout(Duration::ZERO))?;
    if let Some(turn) = &said.answer.turn {
        let output = output.name();
        let proof = compress::input_name(proof);
        let cause = format!("{output} has the mate {turn}, so {proof} refutes nothing; a yes needs no proof");
        return Err(Error::Rejected(cause));
    }
    let mut answer = MateAnswer::new(Verdict::Unknown, Engine::External);
    let mut confirmed = None;
    match refute(&subject, export, proof, budget) {
        Ok(()) => {
            confirmed = Some(is_confirmed(&said, budget)?);
            answer.verdict = Verdict::No;
            answer.basis = Some(Basis::Engine);
            answer.refuted = Some(subject.moves);
        }
        Err(Halt::Stopped(stop) | Halt::TooLarge(stop, _)) => {
            answer.stop = Some(stop);
            answer.at_least = Some(0);
        }
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::GaveUp(cause)) => return Err(Error::Rejected(cause)),
    }
    answer.certified = Some(answer.refuted.is_some());
    Ok(Decoded { answer, confirmed, ..said })
}

/// Whether an engine also finds no mate, within a few seconds. The proof is about the clauses, and so cannot show a
/// fault in the encoding.
fn is_confirmed(question: &Decoded, budget: &Budget) -> Result<bool, Error> {
    let brief = budget.clone().with_timeout(opinion::DEFAULT_TIME);
    match opinion::on_question(&question.position, question.moves, None, &brief)? {
        Opinion::Holds(truth) => Err(Error::Rejected(format!(
            "the proof refutes the export, but {truth}; this is a fault in pushfight"
        ))),
        Opinion::Fails => Ok(true),
        Opinion::Open => Ok(false),
    }
}

/// Succeeds if the export states its question, and the proof refutes it.
fn refute(subject: &Subject, export: &Source, proof: &Path, budget: &Budget) -> Result<(), Halt> {
    let steps = compress::open(proof, u64::MAX)?;
    let formula = dimacs::read_clauses(export, false).map_err(Error::from)?;
    budget.check()?;
    if let Some(number) = first_foreign_clause(&formula, subject, budget)? {
        return Err(Halt::Failed(Error::Rejected(format!(
            "clause {number} of {} does not belong to the question in its comments, so no proof of it answers that; \
             was the file edited, or written by another release?",
            export.name()
        ))));
    }
    budget.report(format_args!("checking the proof"));
    let name = compress::input_name(proof);
    let rejected =
        |cause: String| Error::Rejected(format!("{name} does not refute {}: {cause}", export.name()));
    refutation::check(&formula, steps, budget).map_err(|fault| match fault {
        Fault::Invalid(cause) => rejected(cause).into(),
        // Damaged compression is one more way to be cut off or garbled.
        Fault::Unreadable(error) if error.kind() == ErrorKind::InvalidData => {
            rejected(error.to_string()).into()
        }
        Fault::Unreadable(error) => Error::io("read", name.as_ref())(error).into(),
        Fault::Stopped(stop) => stop.into(),
    })
}

/// The number of the first clause in the file that the encoding of the question does not have.
///
/// The order of clauses and literals does not matter. The file may also lack clauses: if some of the encoding's clauses
/// have no model, then all of them together have none.
fn first_foreign_clause(formula: &Cnf, subject: &Subject, budget: &Budget) -> Result<Option<usize>, Halt> {
    // The comments may have been edited to ask more than can be encoded.
    Export::new(&subject.position, MoveLimit::AtMost(subject.moves.into()), subject.question)?;
    let mut unmatched = Unmatched::default();
    let mut meter = Meter::new(budget);
    for (number, clause) in (1..).zip(formula.clauses()) {
        meter.spend(clause.len() as u64)?;
        unmatched.numbers.entry(as_set(clause)).or_insert(number);
    }
    mate_cnf::write(&subject.position, subject.moves, &mut unmatched, || budget.check())?;
    Ok(unmatched.numbers.into_values().min())
}

/// A clause's literals, sorted and without repeats.
type LiteralSet = SmallVec<[i32; 4]>;

fn as_set(clause: &[Lit]) -> LiteralSet {
    let mut set: LiteralSet = clause.iter().map(|literal| literal.dimacs()).collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// The clauses of a file that an encoder has not yet stated.
#[derive(Default)]
struct Unmatched {
    /// Each clause with its number in the file.
    numbers: FxHashMap<LiteralSet, usize>,
    variables: u32,
}

impl Sink for Unmatched {
    fn fresh(&mut self, _: fmt::Arguments<'_>) -> Lit {
        Lit::next(&mut self.variables)
    }

    fn clause(&mut self, literals: &[Lit]) {
        self.numbers.remove(&as_set(literals));
    }
}
