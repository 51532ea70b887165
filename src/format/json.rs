//! The JSON format of positions: the parts of the text format as fields.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::rewrite::Edit;
use super::setup_area::SetupArea;
use super::stated::Locator;
use super::{Assertion, Instance, Mark, Source, Stated, grid, pf};
use crate::game::{Edge, MoveLimit};
use crate::runtime::{Error, InputError};

const VERSION: u32 = 1;

/// Values are kept as slices of the text, so that a fault in one has a line and column.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<'a> {
    #[serde(default)]
    version: Option<u32>,
    #[serde(default)]
    comments: Vec<String>,
    #[serde(borrow, default)]
    moves: Option<&'a RawValue>,
    #[serde(borrow, default)]
    winner: Option<&'a RawValue>,
    #[serde(borrow, default)]
    expect: Vec<&'a RawValue>,
    #[serde(borrow)]
    rows: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    rail: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    open: Vec<&'a RawValue>,
    #[serde(borrow, default)]
    area: Vec<&'a RawValue>,
    #[serde(default)]
    marks: Vec<String>,
    /// `id` and `name` label an entry of a list, and are allowed nowhere else.
    #[serde(borrow, default)]
    id: Option<&'a RawValue>,
    #[serde(borrow, default)]
    name: Option<&'a RawValue>,
}

#[derive(Serialize)]
struct ToStore<'a> {
    version: u32,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    comments: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    moves: Option<MoveLimit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    winner: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    expect: Vec<String>,
    rows: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rail: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    open: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    area: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    marks: Vec<String>,
}

pub(super) fn read(source: &Source) -> Result<Instance, Error> {
    let stored: Stored = parse(source, source.text())?;
    match stored.id.or(stored.name) {
        Some(label) => {
            Err(source.error_at(label.get(), "only an entry of a list has an `id` or a `name`").into())
        }
        None => instance(source, stored),
    }
}

/// Reads `text`, a slice of a list.
pub(super) fn read_entry(source: &Source, text: &str) -> Result<Instance, Error> {
    instance(source, parse(source, text)?)
}

fn instance(source: &Source, stored: Stored<'_>) -> Result<Instance, Error> {
    if let Some(version) = stored.version.filter(|&version| version != VERSION) {
        return Err(source.error(format!("this release reads version {VERSION}, not {version}")).into());
    }
    let [rows, rails, open] =
        [&stored.rows, &stored.rail, &stored.open].map(|values| strings(source, values));
    let rows = rows?;
    let rails = rails?;
    let open = open?;
    let rails = rails.iter().map(|side| (Edge::Rail, side.as_ref()));
    let overrides = rails.chain(open.iter().map(|side| (Edge::Open, side.as_ref()))).collect_vec();
    let board = pf::read_grid(source, &rows.iter().map(Cow::as_ref).collect_vec(), &overrides)?;
    let marks = stored.marks.iter().filter_map(|mark| Mark::from_comment(mark));
    let areas = strings(source, &stored.area)?;
    let areas = areas.iter().map(|area| SetupArea::read(source, area, board.position.board()));
    let moves = stored.moves.map(|moves| string(source, moves).unwrap_or(moves.get().into()));
    Ok(Instance {
        moves: moves.map(|moves| source.parse(&moves)).transpose()?,
        winner: stored.winner.map(|winner| source.parse(&string(source, winner)?)).transpose()?,
        comments: stored.comments,
        areas: areas.flatten_ok().try_collect()?,
        expectations: expectations(source, &stored.expect)?,
        marks: marks.filter(|mark| mark.fits(board.position.board())).collect(),
        ..board
    })
}

/// The text of a string, or the digits of a number.
pub(crate) fn scalar<'a>(source: &Source, text: &'a str) -> Result<Cow<'a, str>, InputError> {
    let is_number = text.starts_with(|first: char| first.is_ascii_digit() || first == '-');
    if is_number { Ok(text.into()) } else { string(source, parse(source, text)?) }
}

fn expectations(source: &Source, values: &[&RawValue]) -> Result<Vec<Stated<Assertion>>, InputError> {
    let mut locator = Locator::new(source);
    let stated = |value: &&RawValue| {
        let claim = source.parse(&string(source, value)?)?;
        Ok(locator.stated(claim, value.get().trim_matches('"').trim()))
    };
    values.iter().map(stated).collect()
}

/// The edit that gives these expected answers to a position that has none, if the source is a JSON object.
pub(crate) fn add_expectations(source: &Source, expectations: &[Assertion]) -> Option<Edit> {
    let text = source.text();
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let list = format!("[{}]", expectations.iter().map(|claim| format!("\"{claim}\"")).join(", "));
    if let Some(empty) = fields.get("expect") {
        return Some(Edit::Replace(Locator::new(source).span(empty.get())?.bytes, list));
    }
    // The new field comes first, and is indented as the field after it is.
    let brace = text.find('{')?;
    let indent = &text[brace + 1..text.find('"')?];
    Some(Edit::Replace(brace..brace + 1, format!("{{{indent}\"expect\": {list},")))
}

/// A string without escapes stays a slice of the source.
fn string<'a>(source: &Source, value: &'a RawValue) -> Result<Cow<'a, str>, InputError> {
    let text = value.get();
    let decoded =
        serde_json::from_str(text).map(Cow::Borrowed).or_else(|_| serde_json::from_str(text).map(Cow::Owned));
    decoded.map_err(|_| source.error_at(text, "expected a string"))
}

fn strings<'a>(source: &Source, values: &[&'a RawValue]) -> Result<Vec<Cow<'a, str>>, InputError> {
    values.iter().map(|value| string(source, value)).collect()
}

/// Parses `text`, a slice of the source, and puts a failure at its place.
pub(crate) fn parse<'a, T: Deserialize<'a>>(source: &Source, text: &'a str) -> Result<T, InputError> {
    serde_json::from_str(text).map_err(|error| locate(source, text, &error))
}

fn locate(source: &Source, text: &str, error: &serde_json::Error) -> InputError {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    match text.split('\n').nth(error.line().saturating_sub(1)) {
        Some(line) => {
            let at = line.floor_char_boundary(error.column().saturating_sub(1));
            source.error_at(&line[at..at], cause)
        }
        None => source.error(cause),
    }
}

pub(super) fn write(instance: &Instance) -> String {
    fn texts(items: &[impl ToString]) -> Vec<String> {
        items.iter().map(ToString::to_string).collect()
    }
    let written = grid::write(&instance.position);
    let stored = ToStore {
        version: VERSION,
        comments: &instance.comments,
        moves: instance.moves,
        winner: instance.winner.map(|winner| winner.to_string().to_ascii_lowercase()),
        expect: texts(&instance.expectations),
        rows: written.rows,
        rail: texts(&written.rails),
        open: texts(&written.open),
        area: texts(&instance.areas),
        marks: texts(&instance.marks),
    };
    serde_json::to_string_pretty(&stored).expect("strings and numbers always serialise") + "\n"
}
