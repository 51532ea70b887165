//! Puts one question to every engine that suits it, and keeps who agreed.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::question::{Answer, Question};
use super::size::Size;
use crate::engine::Engine;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::Budget;
use crate::verify::judge::OutsideSolver;
use crate::verify::{Checked, Judge, require};

/// An answer, and all that bears it out.
#[derive(Debug)]
pub(super) struct Agreement {
    pub(super) question: Question,
    pub(super) answer: Answer,
    pub(super) engines: Vec<Judge>,
    /// Whether the file has an `expect:` line with this answer.
    pub(super) expected: bool,
}

impl Agreement {
    /// Whether two sources that share no method give this answer, of which the file may be one.
    pub(super) fn is_confirmed(&self) -> bool {
        let has = |judge| self.engines.contains(&judge);
        self.is_independent() || self.expected || (has(Judge::Classes) && self.methods() > 0)
    }

    /// Whether the answer may be recorded with no certificate. Every mate is replayed by the plain rules, which
    /// proves a yes.
    pub(super) fn is_independent(&self) -> bool {
        self.methods() >= 2 || self.engines.contains(&Judge::Brute) || self.answer == Answer::Mate(true)
    }

    /// How many of search, clauses and integer programs give the answer. `auto` runs the other engines, so it does
    /// not count, and an outside solver shares an encoding with `sat` or `ilp`.
    fn methods(&self) -> usize {
        let count = |judges: &[Judge]| judges.iter().filter(|judge| self.engines.contains(judge)).count();
        count(&[Judge::Search]) + count(&[Judge::Sat, Judge::Ilp]).max(count(&[Judge::External]))
    }
}

impl Serialize for Agreement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("question", &self.question.to_string())?;
        map.serialize_entry("answer", &self.answer.to_string())?;
        map.serialize_entry("engines", &self.engines)?;
        map.serialize_entry("expected", &self.expected)?;
        map.serialize_entry("confirmed", &self.is_confirmed())?;
        map.end()
    }
}

pub(super) struct Contestants<'a> {
    pub(super) position: &'a Position,
    pub(super) size: Size,
    /// If there are none, the size decides.
    pub(super) chosen: &'a [Judge],
    /// An outside solver, and the limit of the mate that it is asked about whatever the size.
    pub(super) outside: Option<(&'a OutsideSolver, MoveLimit)>,
    pub(super) budget: &'a Budget,
    pub(super) agreements: Vec<Agreement>,
    /// The first turns that any answer came with.
    pub(super) line: Vec<Turn>,
}

impl Contestants<'_> {
    /// The answer that `auto` gives, unless another engine gives a different one.
    pub(super) fn ask(&mut self, question: Question) -> Checked<&mut Agreement> {
        let known = self.agreements.iter().position(|agreement| agreement.question == question);
        let place = known.unwrap_or(self.agreements.len());
        if known.is_none() {
            self.poll(question).map_err(|doubt| doubt.at(format_args!("`{question}`")))?;
        }
        Ok(&mut self.agreements[place])
    }

    fn poll(&mut self, question: Question) -> Checked {
        let (answer, line) = question.put(Judge::Auto, self.position, self.budget)?;
        if self.line.is_empty() {
            self.line.clone_from(&line);
        }
        let fewest =
            self.agreements.iter().map(|agreement| agreement.answer).chain([answer]).find_map(|answer| {
                match answer {
                    Answer::Fewest(moves) => moves,
                    _ => None,
                }
            });
        let mut engines = vec![Judge::Auto];
        let mut agree = |judge: Judge, other: Answer| {
            let fault =
                || format!("{judge} says {other}, against {answer} from {}", itertools::join(&engines, ", "));
            require(other == answer, fault).map(|()| engines.push(judge))
        };
        let suits = |judge| self.size.suits(judge, question, answer, fewest);
        for judge in Judge::ALL.iter().copied().filter(|&judge| judge != Judge::Auto) {
            let is_chosen = self.chosen.contains(&judge) && (suits(judge) || judge != Judge::Classes);
            if is_chosen || (suits(judge) && self.chosen.is_empty()) {
                agree(judge, question.put(judge, self.position, self.budget)?.0)?;
            }
        }
        if let Some((solver, own_limit)) = self.outside {
            let like = if solver.engine == Engine::Ilp { Judge::Ilp } else { Judge::Sat };
            if suits(like) || question == Question::Mate(own_limit) {
                let other = question.put_outside(solver, line.first(), self.position, self.budget)?;
                other.into_iter().try_for_each(|other| agree(Judge::External, other))?;
            }
        }
        self.agreements.push(Agreement { question, answer, engines, expected: false });
        Ok(())
    }
}
