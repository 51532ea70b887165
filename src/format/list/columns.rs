//! The heading and the fields of a list that is a table.

use crate::format::standard;

/// Titles of a first column, which a spreadsheet puts above the positions.
const HEADINGS: [&str; 7] = ["position", "positions", "index", "file", "board", "name", "path"];

pub(super) fn is_heading(line: &str) -> bool {
    PositionColumn::named_in(line).is_some()
        || HEADINGS.iter().any(|heading| heading.eq_ignore_ascii_case(first_field(line)))
}

/// A later column that the heading calls `position`. It is read in place of the first, whose row numbers would
/// otherwise be taken for indices.
#[derive(Clone, Copy)]
pub(super) struct PositionColumn {
    separator: char,
    index: usize,
}

impl PositionColumn {
    pub(super) fn named_in(heading: &str) -> Option<Self> {
        let separator = ['\t', ';', ',', ' '].into_iter().find(|&mark| heading.trim_end().contains(mark))?;
        let index = fields(heading, separator).position(|field| field.eq_ignore_ascii_case("position"))?;
        // A position with a remark after it is no heading.
        let first = first_field(heading);
        let is_entry = standard::is_index(first) || first.contains(['.', '/']);
        (index > 0 && !is_entry).then_some(Self { separator, index })
    }

    /// This column's field of a line, or the whole line if that is too short.
    pub(super) fn field(self, line: &str) -> &str {
        fields(line, self.separator).nth(self.index).unwrap_or(line.trim())
    }
}

pub(super) fn is_separator(letter: char) -> bool {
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

pub(super) fn first_field(line: &str) -> &str {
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
pub(super) fn is_grouped_number(text: &str) -> bool {
    text.split_once([',', ' ']).is_some_and(|(head, rest)| {
        let is_group = |group: &str| group.len() == 3 && standard::is_index(group);
        head.len() <= 3 && standard::is_index(head) && rest.split([',', ' ']).all(is_group)
    })
}
