//! The results of a run, as a table, as JSON or as JUnit XML. Only the last holds timings.

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::junit::{self, Outcome, TestCase};
use crate::cli::exit::Exit;
use crate::format::printable;
use crate::verify::{Doubt, Facts, Judge, Mismatch, Record};

pub(super) const NOTHING_CHECKED: &str = "no file was checked";

pub(super) struct Row<F> {
    pub(super) name: String,
    pub(super) record: Record<F>,
    pub(super) time: Duration,
    /// For a failure: why its shrunk input fails, that input's text and file, and the command that checks it.
    pub(super) shrunk: Option<Doubt>,
    pub(super) input: Option<String>,
    pub(super) file: Option<String>,
    pub(super) repeat: Option<String>,
}

impl<F> Row<F> {
    pub(super) fn new(name: String, record: Record<F>) -> Self {
        Self { name, record, time: Duration::ZERO, shrunk: None, input: None, file: None, repeat: None }
    }

    fn agrees(&self) -> Option<bool> {
        match self.record.doubt {
            None => Some(true),
            Some(Doubt::Refuted(_)) => Some(false),
            Some(Doubt::Unknown(_) | Doubt::Unusable(_)) => None,
        }
    }

    pub(super) fn result(&self) -> &'static str {
        self.agrees().map_or("unknown", |agrees| if agrees { "ok" } else { "FAILED" })
    }

    fn write_doubt(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(doubt) = &self.record.doubt else { return Ok(()) };
        writeln!(out)?;
        if !self.record.fails_by_mismatches() {
            writeln!(out, "{} {}: {}", self.result(), printable(&self.name), doubt.cause().trim_end())?;
        }
        let mismatches = self.record.mismatches.iter().map(|mismatch| printable(&mismatch.to_string()));
        mismatches.into_iter().try_for_each(|mismatch| writeln!(out, "FAILED {mismatch}"))?;
        self.shrunk.iter().try_for_each(|doubt| writeln!(out, "  shrunk: {}", doubt.cause()))?;
        self.input.iter().flat_map(|text| text.lines()).try_for_each(|line| writeln!(out, "  | {line}"))?;
        self.repeat.iter().try_for_each(|command| writeln!(out, "  repeat: {command}"))
    }

    fn test_case(&self) -> TestCase<'_> {
        let details = self.repeat.iter().map(|command| format!("repeat: {command}"));
        let outcome = match &self.record.doubt {
            None => Outcome::Passed,
            Some(Doubt::Refuted(cause)) => {
                Outcome::Failed([cause.clone()].into_iter().chain(details).join("\n"))
            }
            Some(unfinished) => Outcome::Error(format!("unknown: {}", unfinished.cause())),
        };
        let mismatch = self.record.mismatches.first();
        let file = mismatch.and_then(|mismatch| mismatch.file.as_deref());
        let file = file.or(Some(self.name.as_str()).filter(|name| std::path::Path::new(name).is_file()));
        TestCase {
            name: &self.name,
            file,
            line: mismatch.and_then(|mismatch| mismatch.line),
            time: self.time,
            outcome,
        }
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
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    mismatches: &'a [Mismatch],
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<&'a str>,
}

impl<F: Serialize> Serialize for Row<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { name, record: Record { facts, engines, doubt, mismatches, .. }, file, repeat, .. } = self;
        let reason = doubt.as_ref().map(Doubt::cause);
        let file = file.as_deref();
        let repeat = repeat.as_deref();
        JsonRow { name, facts, agree: self.agrees(), engines, reason, mismatches, file, repeat }
            .serialize(serializer)
    }
}

/// A file that could not be read. It has been reported.
pub(super) struct Unread {
    pub(super) name: String,
    pub(super) cause: String,
}

#[derive(Serialize)]
pub(super) struct Report<F> {
    checked: usize,
    failed: usize,
    unknown: usize,
    /// The cases that an interruption left unstarted.
    skipped: u64,
    #[serde(serialize_with = "length")]
    unread: Vec<Unread>,
    /// The files that are of no kind that the command checks.
    others: Vec<String>,
    cases: Vec<Row<F>>,
    #[serde(skip)]
    command: String,
    /// Whether the run fails if it has no case.
    #[serde(skip)]
    needs_a_case: bool,
    /// How reading and writing files went.
    #[serde(skip)]
    files: Exit,
}

fn length<S: Serializer>(unread: &[Unread], serializer: S) -> Result<S::Ok, S::Error> {
    unread.len().serialize(serializer)
}

impl<F: Facts> Report<F> {
    pub(super) fn new(command: &str, cases: Vec<Row<F>>, planned: u64, files: Exit) -> Self {
        let count = |agrees| cases.iter().filter(|row| row.agrees() == agrees).count();
        let checked = cases.len();
        let failed = count(Some(false));
        let unknown = count(None);
        Self {
            checked,
            failed,
            unknown,
            skipped: planned - checked as u64,
            unread: Vec::new(),
            others: Vec::new(),
            cases,
            command: command.into(),
            needs_a_case: false,
            files,
        }
    }

    /// The report, with the files that gave no case.
    pub(super) fn beside(self, unread: Vec<Unread>, others: Vec<String>) -> Self {
        Self { unread, others, ..self }
    }

    pub(super) fn needing_a_case(self) -> Self {
        Self { needs_a_case: true, ..self }
    }

    /// Whether the run fails for that alone.
    pub(super) fn has_checked_nothing(&self) -> bool {
        self.needs_a_case && self.cases.is_empty() && self.unread.is_empty() && self.skipped == 0
    }

    /// The report of a hunt, whose rows each stand for many boards.
    pub(super) fn counting(self, boards: u64) -> Self {
        Self { checked: boards as usize, ..self }
    }

    pub(super) fn exit(&self) -> Exit {
        let outcome = if self.failed > 0 || self.has_checked_nothing() {
            Exit::Failed
        } else if !self.unread.is_empty() || self.cases.iter().any(|row| row.record.is_unusable()) {
            Exit::BadInput
        } else if self.unknown > 0 || self.skipped > 0 {
            Exit::Unknown
        } else {
            Exit::Answered
        };
        outcome.max(self.files)
    }

    fn remarks(&self) -> Vec<String> {
        self.others.iter().map(|name| format!("left out: {}", printable(name))).collect()
    }

    /// Whatever keeps the exit code from 0 is a test that did not pass.
    pub(super) fn write_junit(&self, out: &mut dyn Write) -> io::Result<()> {
        let case = |name, file, outcome| TestCase { name, file, line: None, time: Duration::ZERO, outcome };
        let mut cases = self.cases.iter().map(Row::test_case).collect_vec();
        for Unread { name, cause } in &self.unread {
            cases.push(case(name, Some(name), Outcome::Error(cause.clone())));
        }
        if self.skipped > 0 {
            cases.push(case(
                "the run",
                None,
                Outcome::Error(format!("interrupted, with {} left", crate::cli::count(self.skipped, "case"))),
            ));
        }
        if self.has_checked_nothing() {
            cases.push(case("the run", None, Outcome::Failed(NOTHING_CHECKED.into())));
        }
        junit::write(out, &format!("pushfight {}", self.command), &cases, &self.remarks())
    }

    pub(super) fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = ["case", "result"].iter().chain(F::COLUMNS).chain(&["engines"]).map(|x| x.to_string());
        let cells = |row: &Row<F>| {
            let result = if row.record.facts.is_updated() { "updated" } else { row.result() };
            let first = [printable(&row.name), result.into()];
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
        if !self.others.is_empty() {
            writeln!(out, "\n{}", self.remarks().join("\n"))?;
        }
        write!(out, "\n{} checked, {} failed, {} unknown", self.checked, self.failed, self.unknown)?;
        let updated = self.cases.iter().filter(|row| row.record.facts.is_updated()).count();
        let counts = [
            (updated, "updated"),
            (self.skipped as usize, "skipped"),
            (self.unread.len(), "unread"),
            (self.others.len(), "left out"),
        ];
        for (count, what) in counts {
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
