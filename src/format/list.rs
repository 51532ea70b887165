//! Batch lists: the first field of each line is a position.

use std::path::Path;

use itertools::Itertools;

use super::{Instance, Source, standard};
use crate::runtime::Error;

/// Titles of a first column, which a spreadsheet puts above the positions.
const HEADINGS: [&str; 7] = ["position", "positions", "index", "file", "board", "name", "path"];

/// The positions' fields, without blank lines, comments that start with `#` or `;`, and a heading.
///
/// They are the first fields, unless the heading calls another column `position`: a first column of row numbers
/// would otherwise be read as indices.
pub(crate) fn entries(source: &Source) -> impl Iterator<Item = &str> {
    let has_content = |line: &&str| {
        !line.trim_start().starts_with(['#', ';']) && line.contains(|letter| !is_separator(letter))
    };
    let mut lines = source.text().lines().filter(has_content).peekable();
    lines.next_if(|line| line.trim().trim_matches('"').starts_with("sep="));
    let column = lines.peek().and_then(|heading| PositionColumn::named_in(heading));
    lines.next_if(|line| {
        column.is_some() || HEADINGS.iter().any(|heading| heading.eq_ignore_ascii_case(first_field(line)))
    });
    lines.map(move |line| match column {
        Some(PositionColumn { separator, index }) => {
            fields(line, separator).nth(index).unwrap_or(line.trim())
        }
        None => first_field(line),
    })
}

/// A column other than the first.
#[derive(Clone, Copy)]
struct PositionColumn {
    separator: char,
    index: usize,
}

impl PositionColumn {
    fn named_in(heading: &str) -> Option<Self> {
        let separator = ['\t', ';', ',', ' '].into_iter().find(|&mark| heading.trim_end().contains(mark))?;
        let index = fields(heading, separator).position(|field| field.eq_ignore_ascii_case("position"))?;
        // A position with a remark after it is no heading.
        let first = first_field(heading);
        let is_entry = standard::is_index(first) || first.contains(['.', '/']);
        (index > 0 && !is_entry).then_some(Self { separator, index })
    }
}

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, ',' | ';')
}

fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    let ends_field = move |letter| {
        quoted ^= letter == '"';
        letter == separator && !quoted
    };
    let fields = line.split(ends_field).filter(move |field| separator != ' ' || !field.is_empty());
    fields.map(|field| field.trim().trim_matches('"'))
}

fn first_field(line: &str) -> &str {
    let line = line.trim();
    if let Some((quoted, _)) = line.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        return quoted.trim();
    }
    let cell = line.split(['\t', ';']).next().unwrap_or(line);
    let word = cell.split(' ').next().unwrap_or(cell);
    let grouped = [cell, word].into_iter().find(|text| is_grouped_number(text));
    grouped.unwrap_or_else(|| line.split(is_separator).next().unwrap_or(line))
}

/// Whether this is a number like `4,504,149,922`, whose first field alone would be another position's index.
fn is_grouped_number(text: &str) -> bool {
    text.split_once([',', ' ']).is_some_and(|(head, rest)| {
        let is_group = |group: &str| group.len() == 3 && standard::is_index(group);
        head.len() <= 3 && standard::is_index(head) && rest.split([',', ' ']).all(is_group)
    })
}

/// Reads one entry of the list in `file`. A position's file is sought beside the list, and then in the current
/// folder.
pub(crate) fn read(source: &Source, entry: &str, file: &Path) -> Result<Instance, Error> {
    if is_grouped_number(entry) {
        return Err(source.error_at(entry, "write an index without marks between its thousands").into());
    }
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

/// A line of a table, between tabs, whose cells stay text in a spreadsheet.
///
/// Only a file's name can start as a formula or a quotation does. It gets `./` before it, so it still names the file.
pub(crate) fn row(cells: &[&str]) -> String {
    let cell = |text: &&str| {
        let is_active = text.trim_start().starts_with(['=', '+', '-', '@', '"', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_active { "./" } else { "" }, text.replace(char::is_control, " "))
    };
    cells.iter().map(cell).join("\t")
}
