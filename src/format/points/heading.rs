//! The lines of a table that hold no points: comments, titles and the header.

use itertools::Itertools;

use super::decimal::Decimal;
use super::fields::{BRACKETS, Separator};
use super::{Pair, is_failed_cell};
use crate::format::Source;
use crate::runtime::InputError;

/// The text of a line that is all comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let is_prose = |text: &&str| !text.contains(';') && text.trim_start().starts_with(char::is_alphabetic);
    let marked = ["#", "//", "%", "```"]
        .iter()
        .find_map(|mark| line.strip_prefix(mark))
        .filter(|_| !is_failed_cell(line));
    marked.or(line.strip_prefix(';').filter(is_prose))
}

/// Whether a line above the points is prose. A row of numbers with a label or a typing error must not be skipped as a
/// title, so a title needs at least as many words as numbers.
pub(super) fn is_title(line: &str) -> bool {
    let tokens = line.split(|c: char| c.is_whitespace() || ",;\"".contains(c) || BRACKETS.contains(&c));
    let tokens = tokens.filter(|token| !token.is_empty()).collect_vec();
    let is_missing = |token: &str| {
        let token = token.trim_start_matches(['-', '+']);
        is_failed_cell(token)
            || ["nan", "inf", "na", "n/a", "null", "none"].iter().any(|word| token.eq_ignore_ascii_case(word))
    };
    let is_word = |token: &str| token.chars().filter(|c| c.is_alphabetic()).count() > 1 && !is_missing(token);
    let is_number = |token: &str| token.parse::<Decimal>().is_ok() || is_missing(token);
    let words = tokens.iter().filter(|token| is_word(token)).count();
    let numbers = tokens.iter().filter(|token| is_number(token)).count();
    let starts_like_number =
        line.trim_start_matches([' ', '\t', '-', '(', '"']).starts_with(|c: char| c.is_ascii_digit());
    words >= numbers && (words > 0 || !starts_like_number)
}

/// The axis that a column's name stands for, as in `X`, `x_coord`, `posX` or `x (mm)`; 0 is x.
fn axis(name: &str) -> Option<usize> {
    let name = name.trim_start_matches(BRACKETS).split(BRACKETS).next()?;
    let name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let fillers = ["", "coord", "coords", "coordinate", "pos", "position", "point", "value"];
    ["x", "y"].iter().position(|axis| {
        [name.strip_prefix(axis), name.strip_suffix(axis)].iter().flatten().any(|rest| fillers.contains(rest))
    })
}

/// A line that names the columns x and y.
pub(super) struct ColumnNames<'a> {
    pub(super) separator: Separator,
    pub(super) names: Vec<&'a str>,
    /// The places of x and y among the names.
    pub(super) axes: [usize; 2],
}

impl<'a> ColumnNames<'a> {
    /// The header that the line is, if it names both axes.
    pub(super) fn read(source: &Source, line: &'a str) -> Result<Option<Self>, InputError> {
        for separator in Separator::ALL {
            let names = separator.split(line);
            let places =
                [0, 1].map(|wanted| names.iter().positions(|name| axis(name) == Some(wanted)).collect_vec());
            match [&places[0][..], &places[1][..]] {
                [&[x], &[y]] => return Ok(Some(Self { separator, names, axes: [x, y] })),
                [&[_, second, ..], [_, ..]] | [[_, ..], &[_, second, ..]] => {
                    return Err(
                        source.error_at(names[second], "a second column has this axis; rename one of them")
                    );
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// Reads the line as the header of a data frame from pandas or R, if it and the row below have that form: an index
    /// with no name, and then two columns. A CSV file leaves the index's name empty, as in `,0,1`, and a printed frame
    /// leaves it out.
    pub(super) fn of_data_frame(line: &'a str, below: &str) -> Option<Self> {
        if line.trim().is_empty() {
            return None;
        }
        let row = below.lines().find(|row| !row.trim().is_empty())?;
        let indentation = |text: &str| text.len() - text.trim_start().len();
        let is_printed = indentation(line) > indentation(row) || row.trim_start().starts_with('"');
        Separator::ALL.into_iter().find_map(|separator| {
            let [first, second] = match separator.split(line)[..] {
                [first, second] if separator == Separator::Space && is_printed => [first, second],
                ["" | "index" | "Unnamed: 0", first, second] | ["", first, second, ""] => [first, second],
                _ => return None,
            };
            let is_name = |name: &str| name.starts_with(char::is_alphabetic);
            let are_names = [first, second] == ["0", "1"] || is_name(first) && is_name(second);
            let has_index = matches!(separator.split(row)[..], [index, x, y] | [index, x, y, ""]
                if !index.is_empty() && [x, y].iter().any(|field| field.parse::<Decimal>().is_ok()));
            let axes = match [axis(first), axis(second)] {
                [None, None] | [Some(0), Some(1)] => [1, 2],
                [Some(1), Some(0)] => [2, 1],
                _ => return None,
            };
            (are_names && has_index).then(|| Self { separator, names: vec!["", first, second], axes })
        })
    }

    /// Whether the line is the header of two columns of which only one is an axis, such as `id,x`.
    pub(super) fn lacks_an_axis(line: &str) -> bool {
        let names = Separator::of_numbers(line).split(line);
        names.len() == 2 && names.iter().filter(|name| axis(name).is_some()).count() == 1
    }

    /// The named columns other than x and y.
    pub(super) fn others(&self) -> impl Iterator<Item = &'a str> {
        let others = self
            .names
            .iter()
            .enumerate()
            .filter(|(place, name)| !self.axes.contains(place) && !name.is_empty());
        others.map(|(_, &name)| name)
    }

    /// The x and y of a row. It may leave out columns at its end, unless spaces separate them.
    pub(super) fn pair(&self, source: &Source, row: &'a str) -> Result<Pair<'a>, InputError> {
        let mut fields = self.separator.split(row);
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        let least = if self.separator == Separator::Space {
            self.names.len()
        } else {
            self.axes[0].max(self.axes[1]) + 1
        };
        let named = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        if !(least..=named).contains(&fields.len()) {
            let separator = self.separator;
            let found = fields.len();
            let cause = format!(
                "the header has {named} columns, separated by {separator}, and this row has {found}; \
                 a title or comment can start with `#`"
            );
            return Err(source.error_at(row.trim(), cause));
        }
        let is_summary = |field: &&&str| {
            ["total", "sum", "average", "mean"].iter().any(|word| field.eq_ignore_ascii_case(word))
        };
        if let Some(label) = fields.iter().find(is_summary) {
            return Err(
                source.error_at(label, "this row may be a summary and no point; remove it or rename it")
            );
        }
        Ok(self.axes.map(|place| fields[place]))
    }
}
