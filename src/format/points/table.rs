//! Plain lists of points, CSV, and OR-Library's files, which are lists with counts between them.

use itertools::Itertools;

use super::decimal::Decimal;
use super::fields::{self, BRACKETS, Separator};
use super::heading::{self, ColumnNames};
use super::{Contents, Pair, check_count, marks, uncommented};
use crate::format::Source;
use crate::runtime::InputError;

pub(super) fn read(source: &Source) -> Result<Contents<'_>, InputError> {
    let mut table =
        PointTable { source, pairs: Vec::new(), counts: Vec::new(), separator: None, notes: Vec::new() };
    let (header, body) = table.preamble()?;
    match &header {
        Some(header) if header.names.len() > 2 => table.wide_rows(header, body)?,
        _ => table.plain_rows(header.as_ref(), body)?,
    }
    let dot_may_group = table.separator == Some(Separator::Semicolon);
    marks::check(source, table.pairs.iter().flatten().copied(), dot_may_group)?;
    if let (None, Some(Separator::Space), [[x, y]]) = (&header, table.separator, &table.pairs[..])
        && x.contains(',')
        && y.contains(',')
    {
        let cause =
            "this could be one point with decimal commas, or two points; use `.` or a line for each point";
        return Err(source.error_at(x, cause));
    }
    Ok(Contents { problems: table.problems()?, notes: table.notes })
}

struct PointTable<'a> {
    source: &'a Source,
    pairs: Vec<Pair<'a>>,
    /// Each line that is one whole number, with the number of pairs before it.
    counts: Vec<(&'a str, usize)>,
    separator: Option<Separator>,
    notes: Vec<InputError>,
}

impl<'a> PointTable<'a> {
    /// Reads what comes before the points. Returns the header, if there is one, and the rest of the text.
    fn preamble(&mut self) -> Result<(Option<ColumnNames<'a>>, &'a str), InputError> {
        let source = self.source;
        let mut rest = self.source.text();
        let mut commented = None;
        while !rest.is_empty() {
            let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
            let content = uncommented(line);
            if let Some(comment) = heading::comment(line) {
                commented = ColumnNames::read(source, comment).ok().flatten().or(commented);
            } else if let Some(count) = count(content) {
                self.counts.push((count, 0));
            } else if let Some(header) = ColumnNames::of_data_frame(line, after) {
                self.notes.push(source.error_at(
                    content,
                    "this is taken for a data frame's header, and the first column for its index",
                ));
                return Ok((Some(header), after));
            } else if let Some(header) = ColumnNames::read(source, line)? {
                let without_comment =
                    ColumnNames::read(source, content)?.filter(|header| header.names.len() == 2);
                return Ok((without_comment.or(Some(header)), after));
            } else if !fields::is_blank(content) {
                // A header in a comment, as NumPy writes it, counts if the first row fits it.
                let fits = |header: &ColumnNames<'a>| {
                    header.separator.split(content).len() == header.names.len()
                        && header.pair(source, content).is_ok_and(|[x, _]| x.parse::<Decimal>().is_ok())
                };
                if let Some(header) = commented.take_if(|header| fits(header)) {
                    return Ok((Some(header), rest));
                } else if !heading::is_title(content) {
                    if self.counts.is_empty()
                        && ["0,1", "0;1", "0\t1"].contains(&content.replace('"', "").as_str())
                    {
                        let doubt =
                            "this is taken for a point, but may be a data frame's header; if so, write `x,y`";
                        self.notes.push(source.error_at(content, doubt));
                    }
                    break;
                } else if ColumnNames::lacks_an_axis(content) {
                    return Err(source
                        .error_at(content, "a header must name both x and y; a title can start with `#`"));
                }
                self.notes.push(source.error_at(content, "this line is taken for a title"));
            }
            rest = after;
        }
        Ok((None, rest))
    }

    /// Reads rows that have more columns than x and y, in which any text may stand.
    fn wide_rows(&mut self, header: &ColumnNames<'a>, mut rest: &'a str) -> Result<(), InputError> {
        let source = self.source;
        self.separator = Some(header.separator);
        while !rest.is_empty() {
            let (line, after) = rest.split_once('\n').unwrap_or((rest, ""));
            if let Some(comment) = heading::comment(line) {
                let could_be_label = !header.axes.contains(&0) && !comment.starts_with(' ');
                if could_be_label && header.pair(source, line).is_ok() {
                    let cause =
                        "this could be a comment or a row; put a space after its mark, or quote the field";
                    return Err(source.error_at(line.trim(), cause));
                }
                rest = after;
                continue;
            }
            let (row, after) =
                fields::first_row(rest).ok_or_else(|| source.error_at(line, "a quote is never closed"))?;
            if let Some(count) = count(row).filter(|_| self.pairs.is_empty()) {
                self.counts.push((count, 0));
            } else if !fields::is_blank(row) {
                let pair = header.pair(source, row);
                self.pairs
                    .push(pair.or_else(|error| header.pair(source, uncommented(row)).map_err(|_| error))?);
            }
            rest = after;
        }
        if header.others().next().is_some() {
            self.notes
                .push(source.error(format!("only x and y are read, not {}", header.others().format(", "))));
        }
        Ok(())
    }

    /// Reads rows that hold nothing but numbers.
    fn plain_rows(&mut self, header: Option<&ColumnNames<'a>>, text: &'a str) -> Result<(), InputError> {
        let lines = text.lines().filter(|line| heading::comment(line).is_none()).map(uncommented);
        for line in lines.filter(|line| !fields::is_blank(line)) {
            // Under a header, a second number by itself is a row that lacks its y.
            let may_lead = self.pairs.is_empty() && (header.is_none() || self.counts.is_empty());
            if let Some(count) = count(line).filter(|_| may_lead || self.counts.len() > 1) {
                self.counts.push((count, self.pairs.len()));
            } else if line.contains(BRACKETS) {
                let stray = |text| self.source.error_at(text, "expected a point such as `(3, 4)`");
                fields::tuples(line)
                    .map_err(stray)?
                    .into_iter()
                    .try_for_each(|tuple| self.plain_row(tuple))?;
            } else {
                self.plain_row(line)?;
            }
        }
        if header.is_some_and(|header| header.axes == [1, 0]) {
            self.pairs.iter_mut().for_each(|pair| pair.reverse());
        }
        // Under `x;y`, a row `1,5` is one number.
        match (header.map(|header| header.separator), self.separator, self.pairs.first()) {
            (Some(Separator::Semicolon), Some(Separator::Comma), Some([first, _])) => {
                Err(self.source.error_at(first, "the header has semicolons, and the rows have commas"))
            }
            _ => Ok(()),
        }
    }

    fn plain_row(&mut self, row: &'a str) -> Result<(), InputError> {
        let separator = Separator::of_numbers(row);
        let all = separator.split(row);
        let filled = all.iter().copied().filter(|field| !field.is_empty()).collect_vec();
        let cause = match filled[..] {
            [x, y] if all.windows(2).any(|pair| pair == [x, y]) => match self.separator.replace(separator) {
                Some(earlier) if earlier != separator => {
                    format!(
                        "this row is separated by {separator}, and those above by {earlier}; use one kind"
                    )
                }
                _ => {
                    self.pairs.push([x, y]);
                    return Ok(());
                }
            },
            [] | [_] | [_, _] => "expected two numbers side by side, x and y".into(),
            _ => format!(
                "expected x and y, but this row has {} fields; name the columns in a header such as `id x y`, \
                 or start a comment with `#`",
                filled.len()
            ),
        };
        Err(self.source.error_at(row, cause))
    }

    /// Divides the points into problems, by the lines that hold one number. If there is one such line, it counts the
    /// points. If there are several, as in OR-Library, the first counts the problems, and each other one starts a
    /// problem and counts its points.
    fn problems(&self) -> Result<Vec<Vec<Pair<'a>>>, InputError> {
        let starts = match &self.counts[..] {
            [] => return Ok(vec![self.pairs.clone()]),
            [_] => &self.counts[..],
            [(problems, _), starts @ ..] => {
                check_count(self.source, problems, starts.len(), "problems")?;
                starts
            }
        };
        let ends = starts.iter().skip(1).map(|&(_, start)| start).chain([self.pairs.len()]);
        let problem = |(&(stated, start), end): (&(&str, usize), usize)| {
            check_count(self.source, stated, end - start, "points that follow")?;
            Ok(self.pairs[start..end].to_vec())
        };
        starts.iter().zip(ends).map(problem).collect()
    }
}

/// The whole number that is all of a line, apart from the empty fields that a spreadsheet adds.
fn count(line: &str) -> Option<&str> {
    let number = line.trim_start().trim_end_matches([',', ';', ' ', '\t']).trim_matches('"');
    (!number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())).then_some(number)
}
