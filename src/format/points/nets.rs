//! Lists of numbered pins, as tools for routing circuits write them. Each *net* is one problem.
//!
//! ```text
//! Net 0 clock 2     The net's number, its name and its number of pins.
//! 0 10 40           A pin's number, its x and its y.
//! 1 30 20
//! ```
//!
//! Without a `Net` line, three columns could mean anything, so they are read as pins only if the first numbers the
//! rows.

use itertools::Itertools;

use super::decimal::Decimal;
use super::fields::{self, Separator};
use super::{Contents, Pair, check_count, heading, marks, uncommented};
use crate::format::Source;
use crate::runtime::InputError;

/// Without a `Net` line, fewer rows than this could count up by chance.
const LEAST_BARE_ROWS: usize = 3;

#[derive(Default)]
struct Net<'a> {
    /// Its `Net` line.
    title: Option<&'a str>,
    count: Option<&'a str>,
    /// Each row's line, with its fields.
    rows: Vec<(&'a str, Vec<&'a str>)>,
}

fn lines(source: &Source) -> impl Iterator<Item = &str> {
    let lines = source.text().lines().filter(|line| heading::comment(line).is_none());
    lines.map(uncommented).filter(|line| !fields::is_blank(line))
}

fn split(line: &str) -> Vec<&str> {
    let mut fields = Separator::of_numbers(line).split(line);
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

fn is_numbers(fields: &[&str]) -> bool {
    fields.iter().all(|field| field.parse::<Decimal>().is_ok())
}

pub(super) fn opens_net(line: &str) -> bool {
    line.split([' ', '\t', ':', ',', ';']).next().is_some_and(|word| word.eq_ignore_ascii_case("net"))
}

/// The first row whose number does not count on from 0 or 1.
fn misnumbered<'a>(mut numbers: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let first = numbers.next()?;
    let Ok(start @ (0 | 1)) = first.parse::<u64>() else { return Some(first) };
    numbers
        .zip(start + 1..)
        .find(|&(number, expected)| number.parse() != Ok(expected))
        .map(|(number, _)| number)
}

/// Whether a file that is no plain table should be read as pins.
pub(super) fn resembles(source: &Source) -> bool {
    let is_row = |line: &&str| is_numbers(&split(line));
    let wide_rows =
        lines(source).map(split).filter(|fields| fields.len() > 2 && is_numbers(fields)).collect_vec();
    match lines(source).any(opens_net) {
        true => !wide_rows.is_empty() || lines(source).skip_while(|line| !is_row(line)).any(opens_net),
        false => {
            wide_rows.len() >= LEAST_BARE_ROWS
                && wide_rows.iter().all(|fields| fields.len() == 3)
                && misnumbered(wide_rows.iter().map(|fields| fields[0])).is_none()
        }
    }
}

pub(super) fn read(source: &Source) -> Result<Contents<'_>, InputError> {
    let mut nets = Vec::new();
    let mut net = Net::default();
    let mut notes = Vec::new();
    let has_nets = lines(source).any(opens_net);
    for line in lines(source) {
        let fields = split(line);
        match fields[..] {
            _ if opens_net(line) => {
                let count = fields.get(3).copied().filter(|count| count.parse::<usize>().is_ok());
                let done = std::mem::replace(&mut net, Net { title: Some(line), count, rows: Vec::new() });
                nets.extend((done.title.is_some() || !done.rows.is_empty()).then_some(done));
            }
            [count] if net.rows.is_empty() && is_numbers(&fields) => net.count = Some(count),
            // The parameters of a routing tool come before its nets.
            _ if has_nets && net.title.is_none() && !is_numbers(&fields) => {}
            _ if net.rows.is_empty() && !has_nets && heading::is_title(line) => {
                notes.push(source.error_at(line, "this line is taken for a title"));
            }
            _ => net.rows.push((line, fields)),
        }
    }
    nets.push(net);
    match nets.iter().flat_map(|net| &net.rows).map(|(_, fields)| fields.len()).max() {
        Some(3) => {
            notes.push(source.error("the first column numbers the points, and the others are x and y"))
        }
        Some(4) => {
            notes.push(source.error("the first column numbers the points, and the fourth is not read"))
        }
        _ => {}
    }
    let problems: Vec<Vec<Pair>> = nets.iter().map(|net| net.pairs(source)).try_collect()?;
    marks::check(source, problems.iter().flatten().flatten().copied(), source.text().contains(';'))?;
    Ok(Contents { problems, notes })
}

impl<'a> Net<'a> {
    fn pairs(&self, source: &Source) -> Result<Vec<Pair<'a>>, InputError> {
        let Some((_, first)) = self.rows.first() else {
            return Err(source.error_at(self.title.unwrap_or_default(), "this net has no pins"));
        };
        let pair =
            |(line, fields): &(&'a str, Vec<&'a str>)| match fields[..] {
                [x, y] | [_, x, y] | [_, x, y, _] if fields.len() == first.len() => Ok([x, y]),
                _ => Err(source
                    .error_at(line, "expected a pin's number, its x and its y, as in the net's other rows")),
            };
        let pairs: Vec<Pair> = self.rows.iter().map(pair).try_collect()?;
        if let Some(number) =
            misnumbered(self.rows.iter().map(|(_, fields)| fields[0])).filter(|_| first.len() > 2)
        {
            return Err(
                source.error_at(number, "the first column should number the pins in order, from 0 or 1")
            );
        }
        self.count.map_or(Ok(()), |count| check_count(source, count, pairs.len(), "pins that follow"))?;
        Ok(pairs)
    }
}
