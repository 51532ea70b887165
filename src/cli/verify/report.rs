//! The results of a run, as a table or as JSON. They hold no timings.

use std::io::{self, Write};

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::cli::exit::Exit;
use crate::verify::{Doubt, Facts, Judge, Record};

pub(super) struct Row<F> {
    pub(super) name: String,
    pub(super) record: Record<F>,
    /// For a failure: why its shrunk input fails, that input's text and file, and the command that checks it.
    pub(super) shrunk: Option<Doubt>,
    pub(super) input: Option<String>,
    pub(super) file: Option<String>,
    pub(super) repeat: Option<String>,
}

impl<F> Row<F> {
    pub(super) fn new(name: String, record: Record<F>) -> Self {
        Self { name, record, shrunk: None, input: None, file: None, repeat: None }
    }

    fn agrees(&self) -> Option<bool> {
        match self.record.doubt {
            None => Some(true),
            Some(Doubt::Refuted(_)) => Some(false),
            Some(Doubt::Unknown(_)) => None,
        }
    }

    pub(super) fn result(&self) -> &'static str {
        self.agrees().map_or("unknown", |agrees| if agrees { "ok" } else { "FAILED" })
    }

    fn write_doubt(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(doubt) = &self.record.doubt else { return Ok(()) };
        writeln!(out, "\n{} {}: {}", self.result(), self.name, doubt.cause().trim_end())?;
        self.shrunk.iter().try_for_each(|doubt| writeln!(out, "  shrunk: {}", doubt.cause()))?;
        self.input.iter().flat_map(|text| text.lines()).try_for_each(|line| writeln!(out, "  | {line}"))?;
        self.repeat.iter().try_for_each(|command| writeln!(out, "  repeat: {command}"))
    }
}

#[derive(Serialize)]
struct JsonRow<'a, F> {
    name: &'a str,
    #[serde(flatten)]
    facts: &'a F,
    agree: Option<bool>,
    engines: &'a [Judge],
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<&'a str>,
}

impl<F: Serialize> Serialize for Row<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { name, record: Record { facts, engines, doubt, .. }, file, repeat, .. } = self;
        let (reason, file, repeat) = (doubt.as_ref().map(Doubt::cause), file.as_deref(), repeat.as_deref());
        JsonRow { name, facts, agree: self.agrees(), engines, reason, file, repeat }.serialize(serializer)
    }
}

#[derive(Serialize)]
pub(super) struct Report<F> {
    checked: usize,
    failed: usize,
    unknown: usize,
    /// The cases that an interruption left unstarted.
    skipped: u64,
    unread: u64,
    cases: Vec<Row<F>>,
    /// How reading and writing files went.
    #[serde(skip)]
    files: Exit,
}

impl<F: Facts> Report<F> {
    pub(super) fn new(cases: Vec<Row<F>>, planned: u64, unread: u64, files: Exit) -> Self {
        let count = |agrees| cases.iter().filter(|row| row.agrees() == agrees).count();
        let (checked, failed, unknown) = (cases.len(), count(Some(false)), count(None));
        Self { checked, failed, unknown, skipped: planned - checked as u64, unread, cases, files }
    }

    /// The report of a hunt, whose rows each stand for many boards.
    pub(super) fn counting(self, boards: u64) -> Self {
        Self { checked: boards as usize, ..self }
    }

    pub(super) fn exit(&self) -> Exit {
        self.files.max(match self {
            Self { failed: 1.., .. } => Exit::Failed,
            Self { unknown: 0, skipped: 0, .. } => Exit::Answered,
            _ => Exit::Unknown,
        })
    }

    pub(super) fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = ["case", "result"].iter().chain(F::COLUMNS).chain(&["engines"]).map(|x| x.to_string());
        let cells = |row: &Row<F>| {
            let first = [row.name.clone(), row.result().into()];
            first
                .into_iter()
                .chain(row.record.facts.cells())
                .chain([row.record.engines.iter().join(" ")])
                .collect()
        };
        let lines = || [heading.clone().collect_vec()].into_iter().chain(self.cases.iter().map(cells));
        let mut widths = vec![0; heading.clone().count()];
        for line in lines() {
            widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
        }
        for line in lines() {
            let mut padded = line.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}"));
            writeln!(out, "{}", padded.join("  ").trim_end())?;
        }
        self.cases.iter().try_for_each(|row| row.write_doubt(out))?;
        write!(out, "\n{} checked, {} failed, {} unknown", self.checked, self.failed, self.unknown)?;
        for (count, what) in [(self.skipped, "skipped"), (self.unread, "unread")] {
            if count > 0 {
                write!(out, ", {count} {what}")?;
            }
        }
        let passed = self.cases.iter().filter(|row| row.agrees() == Some(true));
        let counts = passed.flat_map(|row| &row.record.engines).counts();
        if self.checked > 1 && !counts.is_empty() {
            let mut counts = counts.iter().sorted().map(|(judge, count)| format!("{judge} {count}"));
            write!(out, "; confirmed by {}", counts.join(", "))?;
        }
        writeln!(out)
    }
}
