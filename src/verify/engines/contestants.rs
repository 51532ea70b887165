//! Puts one question to every engine that suits it, and keeps who agreed.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::question::{Answer, Question};
use super::size::Size;
use crate::game::{Position, Turn};
use crate::runtime::Budget;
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
    /// Whether two sources that share no method give this answer. `auto` runs the other engines, so it counts
    /// only in their absence. Every mate is replayed by the plain rules, which proves a yes.
    pub(super) fn is_confirmed(&self) -> bool {
        let named = self.engines.iter().filter(|&&judge| judge != Judge::Auto);
        let by_brute_force = self.engines.contains(&Judge::Brute);
        named.count() >= 2 || by_brute_force || self.expected || self.answer == Answer::Mate(true)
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
    pub(super) budget: &'a Budget,
    pub(super) agreements: &'a mut Vec<Agreement>,
    /// The first turns that any answer came with.
    pub(super) line: &'a mut Vec<Turn>,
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
            *self.line = line;
        }
        let fewest =
            self.agreements.iter().map(|agreement| agreement.answer).chain([answer]).find_map(|answer| {
                match answer {
                    Answer::Fewest(moves) => moves,
                    _ => None,
                }
            });
        let mut engines = vec![Judge::Auto];
        for judge in Judge::ALL.into_iter().filter(|&judge| judge != Judge::Auto) {
            let suits = self.size.suits(judge, question, answer, fewest);
            let is_chosen = self.chosen.contains(&judge) && (suits || judge != Judge::Classes);
            if is_chosen || (suits && self.chosen.is_empty()) {
                let (other, _) = question.put(judge, self.position, self.budget)?;
                require(other == answer, || {
                    format!("{judge} says {other}, against {answer} from {}", itertools::join(&engines, ", "))
                })?;
                engines.push(judge);
            }
        }
        self.agreements.push(Agreement { question, answer, engines, expected: false });
        Ok(())
    }
}
