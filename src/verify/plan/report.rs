//! The results of a run, as a table, as JSON or as JUnit XML. Only the last holds timings.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::census::Census;
use super::finder::Found;
use super::junit::{self, Outcome, TestCase};
use crate::format::printable;
use crate::runtime::Error;
use crate::verify::allowance::Omission;
use crate::verify::{Doubt, Facts, Judge, Mismatch, Record, Rerun};

/// How a whole run went. Of several that apply, the greatest is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Every case passed.
    Passed,
    /// A case ran out of budget, or the run was interrupted.
    Unknown,
    /// A file could not be read or written.
    BadInput,
    /// A case failed, or a test found nothing to check.
    Failed,
}

pub(super) struct Row<F> {
    pub(super) name: String,
    pub(super) record: Record<F>,
    pub(super) time: Duration,
    /// The rest is for a failure. This says why its shrunk input fails.
    pub(super) shrunk: Option<Doubt>,
    /// The text of the input that is saved.
    pub(super) input: Option<String>,
    pub(super) rerun: Option<Rerun>,
    /// The caller's words for `rerun`.
    pub(super) repeat: Option<String>,
}

impl<F> Row<F> {
    pub(super) fn new(name: String, record: Record<F>) -> Self {
        Self { name, record, time: Duration::ZERO, shrunk: None, input: None, rerun: None, repeat: None }
    }

    fn agrees(&self) -> Option<bool> {
        match self.record.doubt {
            None => Some(true),
            Some(Doubt::Refuted(_)) => Some(false),
            Some(Doubt::Unknown(_) | Doubt::Unusable(_)) => None,
        }
    }

    fn write_doubt(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(doubt) = &self.record.doubt else { return Ok(()) };
        writeln!(out)?;
        if !self.record.fails_by_mismatches() {
            writeln!(
                out,
                "{} {}: {}",
                self.record.result(),
                printable(&self.name),
                doubt.cause().trim_end()
            )?;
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
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    omitted: &'a BTreeMap<Judge, Omission>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    mismatches: &'a [Mismatch],
    /// The text of a failure's smallest input.
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<&'a str>,
}

impl<F: Serialize> Serialize for Row<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            name,
            record: Record { facts, engines, omitted, doubt, mismatches, .. },
            rerun,
            repeat,
            ..
        } = self;
        let reason = doubt.as_ref().map(Doubt::cause);
        let file = if let Some(Rerun::Saved(file)) = rerun { Some(file.display().to_string()) } else { None };
        let (input, repeat) = (self.input.as_deref(), repeat.as_deref());
        JsonRow {
            name,
            facts,
            agree: self.agrees(),
            engines,
            omitted,
            reason,
            mismatches,
            input,
            file,
            repeat,
        }
        .serialize(serializer)
    }
}

/// A file that could not be read.
struct Unread {
    name: String,
    cause: String,
}

/// The results of a run. It serialises as `pushfight verify --json` prints it.
#[derive(Serialize)]
pub struct Report<F> {
    checked: usize,
    failed: usize,
    unknown: usize,
    /// The cases that are unstarted, and those that a reduction passed over.
    skipped: u64,
    /// The cases that an interruption left unstarted.
    #[serde(skip)]
    unstarted: u64,
    #[serde(flatten)]
    census: Option<Census>,
    #[serde(serialize_with = "length")]
    unread: Vec<Unread>,
    /// The files that are of no kind that the check takes.
    others: Vec<String>,
    /// For each engine, the passed cases that it has confirmed, and those that it was left out of for each reason.
    confirmed: BTreeMap<Judge, usize>,
    omitted: BTreeMap<Judge, BTreeMap<Omission, usize>>,
    cases: Vec<Row<F>>,
    /// Whether the run fails if it has no case.
    #[serde(skip)]
    needs_a_case: bool,
    /// Whether this is a hunt that ended before its time.
    #[serde(skip)]
    is_cut_short: bool,
    #[serde(skip)]
    unsaved: Vec<Error>,
}

fn length<S: Serializer>(unread: &[Unread], serializer: S) -> Result<S::Ok, S::Error> {
    unread.len().serialize(serializer)
}

impl<F: Facts> Report<F> {
    pub(super) fn new(cases: Vec<Row<F>>, planned: u64, unsaved: Vec<Error>) -> Self {
        let count = |agrees| cases.iter().filter(|row| row.agrees() == agrees).count();
        let checked = cases.len();
        let failed = count(Some(false));
        let unknown = count(None);
        let mut confirmed = BTreeMap::new();
        let mut omitted = BTreeMap::<_, BTreeMap<_, _>>::new();
        for record in cases.iter().map(|row| &row.record).filter(|record| record.passed()) {
            record.engines.iter().for_each(|&judge| *confirmed.entry(judge).or_default() += 1);
            for (&judge, omission) in &record.omitted {
                *omitted.entry(judge).or_default().entry(omission.clone()).or_default() += 1;
            }
        }
        Self {
            confirmed,
            omitted,
            checked,
            failed,
            unknown,
            skipped: planned - checked as u64,
            unstarted: planned - checked as u64,
            census: None,
            unread: Vec::new(),
            others: Vec::new(),
            cases,
            needs_a_case: false,
            is_cut_short: false,
            unsaved,
        }
    }

    /// The report, with the files that gave no case, and with a census if one is wanted.
    pub(super) fn with_files(mut self, found: Found) -> Self {
        if let Some(unit) = found.size_unit {
            let census =
                Census::new(unit, self.cases().map(|(name, record)| (name, record.facts.census_entry())));
            self.cases.retain(|row| !row.record.facts.census_entry().is_skipped);
            self.checked = self.cases.len();
            self.skipped += census.skipped_inputs.len() as u64;
            self.census = Some(census);
        }
        let unread = found.unread.into_iter().map(|(name, error)| Unread { name, cause: error.headline() });
        Self { unread: unread.collect(), others: found.others, needs_a_case: found.needs_a_case, ..self }
    }

    /// The report of a hunt, whose rows each stand for many boards.
    pub(super) fn of_hunt(self, boards: u64, is_cut_short: bool) -> Self {
        Self { checked: boards as usize, is_cut_short, ..self }
    }

    /// The name and the record of each case, in order.
    pub fn cases(&self) -> impl Iterator<Item = (&str, &Record<F>)> {
        self.cases.iter().map(|row| (row.name.as_str(), &row.record))
    }

    /// Why some failures could not be saved.
    pub fn unsaved(&self) -> &[Error] {
        &self.unsaved
    }

    /// Gives each failure a command that checks it again, which the table, the JSON and the XML then show. `word` is
    /// given the name of the case, and where its input is.
    pub fn set_repeat_commands(&mut self, mut word: impl FnMut(&str, &Rerun) -> String) {
        for row in &mut self.cases {
            row.repeat = row.rerun.as_ref().map(|rerun| word(&row.name, rerun));
        }
    }

    /// Why the run did not pass, if none of its cases shows the reason.
    pub fn shortfall(&self) -> Option<String> {
        if self.has_checked_nothing() {
            return Some(format!("no {} was checked", if self.census.is_some() { "input" } else { "file" }));
        }
        (self.is_cut_short && self.failed == 0)
            .then(|| format!("the hunt was cut short, after {} boards", self.checked))
    }

    /// Why a pass may show less than it seems to.
    pub fn warnings(&self) -> Vec<String> {
        let of_cases = self
            .cases
            .iter()
            .filter(|row| row.record.passed())
            .filter_map(|row| row.record.facts.warning())
            .unique()
            .map(String::from);
        of_cases.chain(self.census.as_ref().and_then(Census::warning)).collect()
    }

    fn has_checked_nothing(&self) -> bool {
        self.needs_a_case && self.cases.is_empty() && self.unread.is_empty() && self.unstarted == 0
    }

    /// How the whole run went.
    pub fn status(&self) -> Status {
        let has_bad_file = !self.unread.is_empty() || self.cases.iter().any(|row| row.record.is_unusable());
        if self.failed > 0 || self.has_checked_nothing() {
            Status::Failed
        } else if has_bad_file {
            Status::BadInput
        } else if self.unknown > 0 || self.unstarted > 0 || self.is_cut_short {
            Status::Unknown
        } else {
            Status::Passed
        }
    }

    fn remarks(&self) -> Vec<String> {
        self.others.iter().map(|name| format!("left out: {}", printable(name))).collect()
    }

    /// Writes JUnit XML, as a suite with this name. Whatever keeps the run from passing is a test that did not pass.
    pub fn write_junit(&self, suite: &str, out: &mut dyn Write) -> io::Result<()> {
        let case = |name, file, outcome| TestCase { name, file, line: None, time: Duration::ZERO, outcome };
        let mut cases = self.cases.iter().map(Row::test_case).collect_vec();
        for Unread { name, cause } in &self.unread {
            cases.push(case(name, Some(name), Outcome::Error(cause.clone())));
        }
        if self.unstarted > 0 {
            let cause = format!(
                "interrupted, with {} case{} left",
                self.unstarted,
                if self.unstarted == 1 { "" } else { "s" }
            );
            cases.push(case("the run", None, Outcome::Error(cause)));
        }
        if let Some(cause) = self.shortfall() {
            let outcome =
                if self.has_checked_nothing() { Outcome::Failed(cause) } else { Outcome::Error(cause) };
            cases.push(case("the run", None, outcome));
        }
        junit::write(out, suite, &cases, &self.remarks())
    }

    /// Writes a row for each case, then the reason for each that did not pass, and then the totals.
    pub fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = ["case", "result"].iter().chain(F::COLUMNS).chain(&["engines"]).map(|x| x.to_string());
        let cells = |row: &Row<F>| {
            let result = if row.record.facts.is_updated() { "updated" } else { row.record.result() };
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
        let omissions = self
            .omitted
            .iter()
            .flat_map(|(judge, reasons)| reasons.iter().map(move |reason| (judge, reason)));
        for (place, (judge, (omission, &count))) in omissions.enumerate() {
            let gap = if place == 0 { "\n" } else { "" };
            writeln!(
                out,
                "{gap}no answer from {judge} in {count} case{}: {omission}",
                if count == 1 { "" } else { "s" }
            )?;
        }
        self.census.iter().try_for_each(|census| census.write(out))?;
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
        if self.checked > 1 && !self.confirmed.is_empty() {
            let mut counts = self.confirmed.iter().map(|(judge, count)| format!("{judge} {count}"));
            write!(out, "; confirmed by {}", counts.join(", "))?;
        }
        writeln!(out)
    }
}
