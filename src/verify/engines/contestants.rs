//! Puts a question to every engine that can answer it, requires equal answers, and records which engines gave them.

use std::collections::BTreeMap;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::question::{Answer, Question};
use super::size::Size;
use crate::engine::Engine;
use crate::game::{MoveLimit, Position, Turn};
use crate::runtime::Budget;
use crate::verify::allowance::{Omission, SECOND, attempt};
use crate::verify::judge::OutsideSolver;
use crate::verify::{Checked, Judge, require};

/// The allowance of each engine for one question.
const ALLOWANCES: [(Judge, u64); 3] =
    [(Judge::Search, SECOND / 2), (Judge::Sat, SECOND), (Judge::Ilp, SECOND / 20)];

/// An engine that has been left out of one question gets its allowance divided by this for the others.
const LATER_DIVISOR: u64 = 10;

/// A question, its answer, and the sources that gave that answer.
#[derive(Debug)]
pub(super) struct Agreement {
    pub(super) question: Question,
    pub(super) answer: Answer,
    pub(super) engines: Vec<Judge>,
    /// Whether the file has an `expect:` line with this answer.
    pub(super) expected: bool,
}

impl Agreement {
    /// Whether two sources that share no method give this answer. The file's `expect:` line may be one of them.
    pub(super) fn is_confirmed(&self) -> bool {
        let has = |judge| self.engines.contains(&judge);
        self.is_independent() || self.expected || (has(Judge::Classes) && self.methods() > 0)
    }

    /// Whether the answer may be written into a file with no certificate: two independent methods give it, or brute
    /// force does, or it says that there is a mate. The last is enough because the plain rules replay every mate.
    pub(super) fn is_independent(&self) -> bool {
        self.methods() >= 2 || self.engines.contains(&Judge::Brute) || self.answer == Answer::Mate(true)
    }

    /// How many of the three independent methods (search, SAT and ILP) give the answer. `auto` runs the other engines,
    /// so it does not count. An outside solver shares an encoding with `sat` or `ilp`, so it counts only if neither
    /// does.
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

/// The engines that are compared on one position, with the answers that they have agreed on so far.
pub(super) struct Contestants<'a> {
    pub(super) position: &'a Position,
    pub(super) size: Size,
    /// The engines that the user has chosen. If there are none, each gets an allowance of work.
    pub(super) chosen: &'a [Judge],
    /// An outside solver, and the position's own limit on moves. It is always asked for a mate within that limit.
    pub(super) outside: Option<(&'a OutsideSolver, MoveLimit)>,
    pub(super) budget: &'a Budget,
    pub(super) agreements: Vec<Agreement>,
    /// The engines that have been left out of a question, each with the first reason.
    pub(super) omitted: BTreeMap<Judge, Omission>,
    /// The turns of the first answer that came with any, for the picture of the case.
    pub(super) line: Vec<Turn>,
}

impl Contestants<'_> {
    /// The agreed answer to a question, which is put to the engines only once. A disagreement is an error.
    pub(super) fn ask(&mut self, question: Question) -> Checked<&mut Agreement> {
        let known = self.agreements.iter().position(|agreement| agreement.question == question);
        let place = known.unwrap_or(self.agreements.len());
        if known.is_none() {
            self.poll(question).map_err(|doubt| doubt.at(format_args!("`{question}`")))?;
        }
        Ok(&mut self.agreements[place])
    }

    /// Asks `auto`, and then requires the same answer of each other engine that is chosen, or else that can give one.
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
        let mut finished = Vec::new();
        for judge in Judge::ALL.iter().copied().filter(|&judge| judge != Judge::Auto) {
            if let Some(other) = self.second_opinion(judge, question, answer, fewest)? {
                agree(judge, other)?;
                finished.push(judge);
            }
        }
        if let Some((solver, own_limit)) = self.outside {
            let like = if solver.engine == Engine::Ilp { Judge::Ilp } else { Judge::Sat };
            if finished.contains(&like) || question == Question::Mate(own_limit) {
                let other = question.put_outside(solver, line.first(), self.position, self.budget)?;
                other.into_iter().try_for_each(|other| agree(Judge::External, other))?;
            }
        }
        self.agreements.push(Agreement { question, answer, engines, expected: false });
        Ok(())
    }

    /// A judge's answer, unless it is left out. `answer` is that of `auto`.
    fn second_opinion(
        &mut self,
        judge: Judge,
        question: Question,
        answer: Answer,
        fewest: Option<u32>,
    ) -> Checked<Option<Answer>> {
        let is_chosen = self.chosen.contains(&judge);
        let is_wanted = is_chosen || (self.chosen.is_empty() && self.size.effort.allows(judge, question));
        if !is_wanted || (judge == Judge::Classes && question != Question::Mate(MoveLimit::Unlimited)) {
            return Ok(None);
        }
        let divisor = if self.omitted.contains_key(&judge) { LATER_DIVISOR } else { 1 };
        let allowance =
            ALLOWANCES.iter().find(|entry| entry.0 == judge && !is_chosen).map(|entry| entry.1 / divisor);
        let attempted = match judge {
            Judge::Brute if !is_chosen && !self.size.suits_brute_force(question, answer, fewest) => {
                Err(Omission::TooManyTurns)
            }
            _ => attempt(allowance, self.budget, |budget| question.put(judge, self.position, budget))?,
        };
        Ok(attempted
            .map_err(|omission| self.omitted.entry(judge).or_insert(omission))
            .ok()
            .map(|(answer, _)| answer))
    }
}
