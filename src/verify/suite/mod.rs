//! The check behind `pushfight test`: what a file of any kind states is true.

mod document;
mod kind;
mod revision;

use std::fmt;
use std::path::Path;

use serde::Serialize;
use serde_json::{Map, Value};

pub(crate) use self::document::{Content, Document, PointProblem, PositionFile, Reading, StatedFormula};
pub(crate) use self::kind::{Kind, is_other_json};
use super::claim::Stage;
use super::engines::Engines;
use super::q3sat::Q3sat;
use super::statements::{StatedInput, Statements, WithStatements};
use super::steiner::Steiner;
use super::{Checked, Claim, Doubt, Facts, Judge, Options, Record, cell};
use crate::certificate::{self, Validity};
use crate::direct::tablebase::{Extent, Table};
use crate::runtime::{Budget, Error};

/// A table with more placements than this is verified on a sample of so many, unless the check is thorough.
const TABLE_SAMPLE: u64 = 2_000;

/// How [`Plan::test`](super::Plan::test) checks files. The default confirms what each one states, and changes none.
#[derive(Clone, Debug, Default)]
pub struct Suite {
    engines: Engines,
    is_thorough: bool,
    updates: bool,
}

impl Suite {
    /// Uses this check for positions.
    pub fn new(engines: Engines) -> Self {
        Self { engines, ..Self::default() }
    }

    /// Whether each file gets the whole of its kind's check, and not only what confirms its statements.
    pub fn thorough(self, is_thorough: bool) -> Self {
        Self { is_thorough, ..self }
    }

    /// Whether missing and false statements are put right in the files.
    pub fn update(self, updates: bool) -> Self {
        Self { updates, ..self }
    }
}

/// What is tested: a file, or a simpler input that is tried while a failure is shrunk.
pub(crate) enum Subject {
    File(Box<Document>),
    Shrunk(Content),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(document) => document.source.iter().try_for_each(|source| f.write_str(source.text())),
            Self::Shrunk(content) => content.fmt(f),
        }
    }
}

/// What the test of a file found.
#[derive(Debug, Default, Serialize)]
pub struct Findings {
    kind: Option<Kind>,
    states: Vec<String>,
    updated: bool,
    /// The facts that `verify` reports for this kind of file.
    #[serde(flatten)]
    details: Map<String, Value>,
}

impl Facts for Findings {
    const COLUMNS: &[&str] = &["kind", "states"];

    fn cells(&self) -> Vec<String> {
        let states = match &self.states[..] {
            [] => cell(None::<&str>),
            [first, _, _, _, _, ..] => format!("{first}; and {} more", self.states.len() - 1),
            states => states.join("; "),
        };
        vec![cell(self.kind), states]
    }

    fn is_updated(&self) -> bool {
        self.updated
    }
}

impl Claim for Suite {
    type Input = Subject;
    type Facts = Findings;

    fn examine(&self, subject: &Subject, record: &mut Record<Findings>, budget: &Budget) -> Checked {
        let document = match subject {
            Subject::File(document) => document,
            Subject::Shrunk(content) => {
                return self.made_thorough().check_content(content, record, budget);
            }
        };
        let checked = self.check_document(document, record, budget);
        let has_wrong_statements =
            record.stage == Stage::Stating || (checked.is_ok() && !record.mismatches.is_empty());
        if !(self.updates && has_wrong_statements) {
            return checked;
        }
        let not_updated = |doubt: Doubt| doubt.at("not updated");
        let revision = revision::propose(document, &self.engines(), budget).map_err(not_updated)?;
        let mut second = Record::of(|second| self.check_document(&revision.document, second, budget));
        if let Some(doubt) = second.doubt.take() {
            return Err(not_updated(doubt));
        }
        revision.write()?;
        *record = second;
        record.facts.updated = true;
        Ok(())
    }

    fn simpler(&self, subject: &Subject) -> impl Iterator<Item = Subject> {
        let content = match subject {
            Subject::File(document) => &document.content,
            Subject::Shrunk(content) => content,
        };
        content.simpler(&self.engines).into_iter().map(Subject::Shrunk)
    }
}

impl Suite {
    fn engines(&self) -> Engines {
        if self.is_thorough { self.engines.clone() } else { self.engines.clone().only_statements() }
    }

    fn made_thorough(&self) -> Self {
        Self { is_thorough: true, ..self.clone() }
    }

    fn check_document(&self, document: &Document, record: &mut Record<Findings>, budget: &Budget) -> Checked {
        record.facts.kind = Some(document.content.kind());
        record.facts.states = document.content.statements();
        let states_nothing = record.facts.states.is_empty() && document.source.is_some();
        if self.is_thorough || !states_nothing {
            match self.check_content(&document.content, record, budget) {
                // A file without statements may well be unconfirmed.
                Err(Doubt::Unknown(_)) if states_nothing => {}
                checked => checked?,
            }
        }
        if states_nothing {
            record.stage = Stage::Stating;
            return Err(Doubt::Refuted("the file states nothing; --update records its answers".into()));
        }
        Ok(())
    }

    fn check_content(&self, content: &Content, record: &mut Record<Findings>, budget: &Budget) -> Checked {
        let options = |quick: Judge| match self.is_thorough {
            true => Options::default(),
            false => Options::default().engines([quick]).without_certificates(),
        };
        match content {
            Content::Position(file) => self.check_position(file, record, budget),
            Content::Points(problems) => {
                let steiner = WithStatements::new(Steiner::new(options(Judge::Auto)));
                problems.iter().try_for_each(|problem| adopt(record, steiner.check(problem, budget)))
            }
            Content::Formula(formula) => {
                let q3sat = WithStatements::new(Q3sat::new(options(Judge::Search)));
                adopt(record, q3sat.check(formula, budget))
            }
            Content::Certificate(file) => check_certificate(file.path(), record, budget),
            Content::Table(file) => self.check_table(file.path(), record, budget),
        }
    }

    fn check_position(&self, file: &PositionFile, record: &mut Record<Findings>, budget: &Budget) -> Checked {
        let StatedInput { input: instance, statements: gadget } = file;
        let mut answers = Ok(());
        if gadget.is_none() || !instance.expectations.is_empty() {
            answers = adopt(record, self.engines().check(instance, budget));
        }
        Doubt::worse(answers, gadget.check(record, budget))
    }

    fn check_table(&self, file: &Path, record: &mut Record<Findings>, budget: &Budget) -> Checked {
        // Whatever is wrong with a table, it does not hold the values that it should.
        let refuted = |error: Error| match error {
            Error::Input(damage) => Doubt::Refuted(damage.cause().into()),
            other => other.into(),
        };
        let table = Table::open(file).map_err(refuted)?;
        let is_whole = self.is_thorough || table.positions() <= TABLE_SAMPLE;
        let extent =
            if is_whole { Extent::Whole } else { Extent::Sample { positions: TABLE_SAMPLE, seed: 0 } };
        let sample = if is_whole { String::new() } else { format!(", of which {TABLE_SAMPLE} are tried") };
        record.facts.states = vec![format!("the values of {} positions{sample}", table.positions())];
        table.verify(extent, budget).map_err(refuted)?;
        record.confirmed_by([Judge::Brute]);
        Ok(())
    }
}

fn check_certificate(file: &Path, record: &mut Record<Findings>, budget: &Budget) -> Checked {
    let unreadable = |error: Error| Doubt::Unusable(error.headline());
    let inspection = certificate::check_file(file, budget).map_err(unreadable)?;
    let claim = inspection.statement.claim;
    record.facts.states = vec![claim.to_string()];
    record.show(&inspection.statement.position.into(), None);
    match inspection.validity {
        Validity::Valid(_) => Ok(()),
        Validity::Invalid(reason) => Err(Doubt::Refuted(format!("`{claim}` is not proved: {reason}"))),
        Validity::Unknown(stop) => Err(stop.into()),
    }
}

/// Takes over all that the check of one kind of file has found.
fn adopt<F: Facts>(record: &mut Record<Findings>, mut part: Record<F>) -> Checked {
    if let Ok(Value::Object(details)) = serde_json::to_value(&part.facts) {
        record.facts.details = details;
    }
    record.exhibit = part.exhibit.take();
    record.omitted.append(&mut part.omitted);
    record.confirmed_by(part.engines.clone());
    record.take_faults(part)
}
