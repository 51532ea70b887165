//! Point sets, in the formats that people keep them in. The content says which format a file has.

mod decimal;
mod fields;
mod heading;
mod length;
mod marks;
mod nets;
mod stp;
mod table;
#[cfg(test)]
mod tests;
mod tsplib;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;

use itertools::Itertools;

use self::decimal::Decimal;
pub use self::decimal::Scale;
pub(crate) use self::length::Length;
use super::foreign::{self, Wanted};
use super::{Parsed, Source};
use crate::format::PointSet;
use crate::runtime::{Error, InputError, Remedy, limits};

/// A point's x and y as they are spelled, which are slices of the source.
type Pair<'a> = [&'a str; 2];

/// What a format's reader finds in a file.
#[derive(Default)]
struct Contents<'a> {
    problems: Vec<Vec<Pair<'a>>>,
    notes: Vec<InputError>,
}

/// Reads one problem, counted from 1. A file with several needs that number.
pub(crate) fn read(
    source: &Source,
    problem: Option<NonZeroUsize>,
    scale: Scale,
) -> Result<Parsed<PointSet>, Error> {
    let Contents { problems, notes } = contents(source)?;
    let count = problems.len();
    let chosen = match problem {
        None if count > 1 => Err(source
            .error(format!("the file holds {count} problems"))
            .with_remedy(Remedy::ChooseProblem(count))),
        None => Ok(0..1),
        Some(number) if number.get() <= count => Ok(number.get() - 1..number.get()),
        Some(number) => {
            Err(source.error(format!("there is no problem {number}: the file holds {count}, counted from 1")))
        }
    }?;
    let Parsed { mut value, notes } = point_sets(source, &problems[chosen], scale, notes)?;
    Ok(Parsed { value: value.swap_remove(0), notes })
}

/// Reads every problem of a file, of which there is at least one.
pub(crate) fn read_all(source: &Source, scale: Scale) -> Result<Parsed<Vec<PointSet>>, Error> {
    let Contents { problems, notes } = contents(source)?;
    point_sets(source, &problems, scale, notes)
}

/// The number of problems in a file.
pub(crate) fn count(source: &Source) -> Result<usize, Error> {
    contents(source).map(|contents| contents.problems.len())
}

/// Whether a file is in a format with sections, which is STP or TSPLIB.
pub(crate) fn has_sections(source: &Source) -> bool {
    stp::resembles(source) || tsplib::resembles(source)
}

fn contents(source: &Source) -> Result<Contents<'_>, Error> {
    if source.text().len() > limits::POINT_FILE_BYTES {
        let name = source.name();
        let limit = limits::POINT_FILE_BYTES;
        return Err(Error::Limit(format!("{name} is above the limit of {limit} bytes for a point file")));
    }
    let contents = if stp::resembles(source) {
        stp::read(source)
    } else if tsplib::resembles(source) {
        tsplib::read(source)
    } else {
        let table = table::read(source);
        // To the reader of tables, `Net 1` is a point whose x has yet to be parsed.
        let has_net =
            |contents: &Contents| contents.problems.iter().flatten().any(|[x, _]| nets::opens_net(x));
        if table.as_ref().ok().is_none_or(has_net) && nets::resembles(source) {
            nets::read(source)
        } else {
            table
        }
    };
    let contents = contents.map_err(|error| foreign::explain(source, Wanted::Points, error.into()))?;
    if contents.problems.is_empty() || contents.problems.iter().any(Vec::is_empty) {
        let error = source.error("there are no points: expected lines such as `3 4`");
        return Err(foreign::explain(source, Wanted::Points, error.into()));
    }
    Ok(contents)
}

fn point_sets(
    source: &Source,
    problems: &[Vec<Pair<'_>>],
    scale: Scale,
    mut notes: Vec<InputError>,
) -> Result<Parsed<Vec<PointSet>>, Error> {
    let numbers: Vec<(&str, Decimal)> = problems
        .iter()
        .flatten()
        .flatten()
        .map(|&text| source.parse(text).map(|number| (text, number)))
        .try_collect()?;
    let coordinates = scale
        .apply(&numbers)
        .map_err(|(text, cause, remedy)| source.error_at(text, cause).with_remedy(remedy))?;
    let mut points = coordinates.into_iter().tuples::<(i64, i64)>();
    let mut value = Vec::new();
    for (number, pairs) in (1..).zip(problems) {
        let set = PointSet::new(points.by_ref().take(pairs.len()))?;
        let listed = pairs.len();
        let distinct = set.points().len();
        if distinct < listed {
            let place = if problems.len() > 1 { format!("problem {number}: ") } else { String::new() };
            notes
                .push(source.error(format!(
                    "{place}repeated points count once, which leaves {distinct} of {listed}"
                )));
        }
        value.push(set);
    }
    Ok(Parsed { value, notes: notes.iter().map(InputError::headline).collect() })
}

/// Checks a count that the file states in the word `stated`.
fn check_count(source: &Source, stated: &str, found: usize, what: &str) -> Result<(), InputError> {
    if stated.parse() == Ok(found) {
        return Ok(());
    }
    let cause =
        format!("this should be the number of {what}, but the file has {found}; correct one or the other");
    Err(source.error_at(stated, cause))
}

/// A line without its comment, which starts at `#` or `//`.
fn uncommented(line: &str) -> &str {
    let hash = line.find('#').filter(|&place| !is_failed_cell(&line[place..]));
    let line = &line[..hash.unwrap_or(line.len())];
    line.split_once("//").map_or(line, |(content, _)| content).trim()
}

/// Whether the text starts with a spreadsheet's error value. That begins with `#`, but must not be skipped as a
/// comment.
fn is_failed_cell(text: &str) -> bool {
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
        .iter()
        .any(|cell| text.starts_with(cell))
}

impl PointSet {
    /// Reads a file in any point format, or standard input for `-`. A file with several problems needs the number
    /// of one, counted from 1.
    ///
    /// ```
    /// use pushfight::format::{PointSet, Scale};
    ///
    /// let scale = "0.5".parse::<Scale>()?.rounding();
    /// let parsed = PointSet::read("instances/steiner/pair.txt", None, scale)?;
    /// assert_eq!(parsed.value.points().len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(
        path: impl AsRef<Path>,
        problem: Option<NonZeroUsize>,
        scale: Scale,
    ) -> Result<Parsed<Self>, Error> {
        read(&Source::read(path.as_ref())?, problem, scale)
    }

    /// [`Self::read`], for a text.
    pub fn parse_with_notes(
        text: &str,
        problem: Option<NonZeroUsize>,
        scale: Scale,
    ) -> Result<Parsed<Self>, Error> {
        read(&Source::new("points", text), problem, scale)
    }

    /// Reads every problem of a file, of which there is at least one.
    pub fn read_all(path: impl AsRef<Path>, scale: Scale) -> Result<Parsed<Vec<Self>>, Error> {
        read_all(&Source::read(path.as_ref())?, scale)
    }
}

impl FromStr for PointSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse_with_notes(text, None, Scale::default()).map(|parsed| parsed.value)
    }
}

impl fmt::Display for PointSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.points().iter().try_for_each(|point| writeln!(f, "{} {}", point.x, point.y))
    }
}
