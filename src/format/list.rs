//! Batch lists: the first field of each line is a position.

use std::path::Path;

use super::{Instance, Source, standard};
use crate::Error;

/// Titles of a first column, which a spreadsheet puts above the positions.
const HEADINGS: [&str; 7] = ["position", "positions", "index", "file", "board", "name", "path"];

/// The first fields, without blank lines, comments that start with `#` or `;`, and a heading.
pub(crate) fn entries(source: &Source) -> impl Iterator<Item = &str> {
    let lines = source.text().lines().map(str::trim).filter(|line| !line.starts_with(['#', ';']));
    let mut fields =
        lines.filter(|line| line.contains(|c: char| !is_separator(c))).map(first_field).peekable();
    fields.next_if(|field| HEADINGS.iter().any(|heading| heading.eq_ignore_ascii_case(field)));
    fields
}

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, ',' | ';')
}

fn first_field(line: &str) -> &str {
    let quoted = line.strip_prefix('"').and_then(|rest| rest.split_once('"')).map(|parts| parts.0);
    quoted.unwrap_or_else(|| &line[..line.find(is_separator).unwrap_or(line.len())])
}

/// Reads one entry of the list in `file`. A position's file is sought beside the list, and then in the current
/// folder.
pub(crate) fn read(source: &Source, entry: &str, file: &Path) -> Result<Instance, Error> {
    let short = standard::resembles(entry).then(|| standard::read(source, entry));
    if let Some(Ok(position)) = short {
        return Ok(position.into());
    }
    let places = [file.parent().unwrap_or(Path::new("")).join(entry), Path::new(".").join(entry)];
    match (places.iter().find(|path| path.is_file()), short) {
        (Some(path), _) => Instance::read(path),
        (None, Some(Err(error))) => Err(error.into()),
        (None, _) => Err(source
            .error_at(entry, "this is no file, and not the letters or index of a standard position")
            .into()),
    }
}
